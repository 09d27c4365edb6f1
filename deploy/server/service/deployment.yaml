apiVersion: apps/v1
kind: Deployment
metadata:
  name: pawl
spec:
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: { app.kubernetes.io/name: pawl }
  template:
    metadata:
      labels: { app.kubernetes.io/name: pawl }
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '9090'
    spec:
      automountServiceAccountToken: false
      # Kubernetes would add variables that begin with PAWL_.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 1000
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: pawl }
      containers:
        - name: pawl
          image: pawl
          args: [serve, $(SERVICE)]
          envFrom:
            - configMapRef: { name: pawl }
            - secretRef: { name: pawl }
          env:
            - name: SERVICE
              valueFrom:
                fieldRef: { fieldPath: "metadata.labels['app.kubernetes.io/component']" }
            - { name: PAWL_CACHE_DIR, value: /tmp/cache }
          ports:
            - { name: http, containerPort: 8080 }
            - { name: monitor, containerPort: 9090 }
          startupProbe:
            httpGet: { path: /livez, port: monitor }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /livez, port: monitor }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: monitor }
            periodSeconds: 3
            timeoutSeconds: 3
          lifecycle:
            # New connections keep coming until every node has heard that the pod is leaving.
            preStop:
              exec: { command: [sleep, '5'] }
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
