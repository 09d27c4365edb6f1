# Builds get a namespace of their own, so that the runner's rights do not reach the services or their Secret.
apiVersion: v1
kind: Namespace
metadata:
  name: pawl-builds
  labels:
    pod-security.kubernetes.io/enforce: baseline
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: run-builds
rules:
  - { apiGroups: [''], resources: [pods], verbs: [create, get, list, patch, delete] }
  - { apiGroups: [''], resources: [pods/exec], verbs: [create, get] }
  - { apiGroups: [''], resources: [secrets], verbs: [create, delete] }
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: run-builds
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: Role, name: run-builds }
subjects:
  - { kind: ServiceAccount, name: pawl-runner, namespace: pawl }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: nothing-to-builds
spec:
  podSelector: {}
  policyTypes: [Ingress]
