apiVersion: v1
kind: Namespace
metadata:
  name: pawl
  labels:
    pod-security.kubernetes.io/enforce: restricted
