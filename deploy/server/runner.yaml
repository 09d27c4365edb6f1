apiVersion: v1
kind: ServiceAccount
metadata:
  name: pawl-runner
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: pawl-runner
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: pawl-runner }
  template:
    metadata:
      labels: { app.kubernetes.io/name: pawl-runner }
    spec:
      serviceAccountName: pawl-runner
      enableServiceLinks: false
      # A runner that is told to stop finishes its builds.
      terminationGracePeriodSeconds: 7200
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: pawl
          image: pawl
          args: [runner]
          env:
            - { name: PAWL_URL, value: 'http://pawl-gateway.pawl:8080' }
            - name: PAWL_TOKEN
              valueFrom:
                secretKeyRef: { name: pawl, key: PAWL_RUNNER_TOKEN }
            - { name: PAWL_EXECUTOR, value: kubernetes }
            - { name: PAWL_CONCURRENCY, value: '10' }
            - { name: PAWL_WORK_DIR, value: /tmp/work }
            - { name: PAWL_KUBERNETES_NAMESPACE, value: pawl-builds }
            - { name: PAWL_KUBERNETES_TOOLS_IMAGE, value: pawl }
          resources:
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: pawl-runner
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: pawl-runner }
