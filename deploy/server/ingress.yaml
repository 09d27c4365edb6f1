apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: pawl
spec:
  tls:
    - { hosts: [pawl.example.com], secretName: pawl-tls }
  rules:
    - host: pawl.example.com
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service: { name: pawl-gateway, port: { name: http } }
