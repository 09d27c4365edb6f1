# kubectl apply --kustomize deploy. Read docs/deployment.md first.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [server, builds]

images:
  - { name: pawl, newName: registry.example.com/pawl, newTag: 0.1.0 }

# A build's pod takes its commands from the image of the runner that starts it.
replacements:
  - source: { kind: Deployment, name: pawl-runner, fieldPath: spec.template.spec.containers.0.image }
    targets:
      - select: { kind: Deployment, name: pawl-runner }
        fieldPaths: ['spec.template.spec.containers.0.env.[name=PAWL_KUBERNETES_TOOLS_IMAGE].value']
