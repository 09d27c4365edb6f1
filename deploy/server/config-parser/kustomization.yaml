apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../service]
nameSuffix: -config-parser
labels:
  - { pairs: { app.kubernetes.io/component: config-parser }, includeSelectors: true }
