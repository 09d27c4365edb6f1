apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: pawl
resources:
  - namespace.yaml
  - gateway
  - templates
  - config-parser
  - workflow
  - metadata
  - notifications
  - runner.yaml
  - ingress.yaml
  - network-policies.yaml

configMapGenerator:
  - { name: pawl, envs: [settings.env] }
