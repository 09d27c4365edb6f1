apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: nothing-else
spec:
  podSelector: {}
  policyTypes: [Ingress]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: anyone-to-the-gateway
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/component: gateway }
  ingress:
    - ports: [{ port: http }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: services-and-monitoring
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: pawl }
  ingress:
    - ports: [{ port: http }]
      from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: pawl }
    - ports: [{ port: monitor }]
      from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: monitoring }
