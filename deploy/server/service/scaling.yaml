apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: pawl
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: pawl }
  minReplicas: 2
  maxReplicas: 4
  metrics:
    - type: Resource
      resource:
        name: cpu
        # One process uses about one core at most.
        target: { type: AverageValue, averageValue: 600m }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: pawl
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: pawl }
