apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../service]
nameSuffix: -templates
labels:
  - { pairs: { app.kubernetes.io/component: templates }, includeSelectors: true }
