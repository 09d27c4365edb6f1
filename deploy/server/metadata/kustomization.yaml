apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../service, blobs.yaml]
nameSuffix: -metadata
labels:
  - { pairs: { app.kubernetes.io/component: metadata }, includeSelectors: true }

patches:
  - target: { kind: Deployment }
    patch: |
      - op: add
        path: /spec/template/spec/volumes/-
        value: { name: blobs, persistentVolumeClaim: { claimName: pawl-blobs } }
      - op: add
        path: /spec/template/spec/containers/0/volumeMounts/-
        value: { name: blobs, mountPath: /data }
