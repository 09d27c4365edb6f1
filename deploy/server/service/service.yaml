apiVersion: v1
kind: Service
metadata:
  name: pawl
spec:
  selector: { app.kubernetes.io/name: pawl }
  ports:
    - { name: http, port: 8080, targetPort: http }
