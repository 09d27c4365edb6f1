/** The sample's repositories, in the order in which they run. Between them they use most kinds of event. */
export const REPOSITORIES: Record<string, Record<string, string>> = {
  templates: {
    'sd-template.yaml': `
name: platform/build
version: '1.0'
description: Builds something
maintainer: platform@example.com
config: { image: node:20, steps: [build: echo building] }
`,
    'pipeline.yaml': `
namespace: platform
name: flow
version: '1.0'
description: One job
maintainer: platform@example.com
config: { jobs: { main: { requires: [~commit], template: platform/build@stable } } }
`,
    'screwdriver.yaml': `
jobs:
  publish:
    image: node:20
    requires: [~commit]
    steps:
      - first: template-publish --tag stable
      - second: template-publish --tag stable
      - pipeline: SD_TEMPLATE_PATH=pipeline.yaml pipeline-template-publish
`,
  },
  application: {
    'screwdriver.yaml': `
parameters: { region: [north, south] }
shared: { image: node:20 }
stages: { checks: { requires: [main], jobs: [a, b] } }
jobs:
  main:
    requires: [~commit]
    template: platform/build@stable
    secrets: [DEPLOY_KEY]
    steps:
      - postbuild: meta set app.version v1; cimd add size 42; printf made > "$SD_ARTIFACTS_DIR/out.txt"
  a: { steps: [set: meta set from.a one] }
  b: { steps: [set: meta set from.b two] }
  join: { requires: [stage@checks], steps: [read: meta get from, fail: exit 3] }
`,
  },
  templated: { 'screwdriver.yaml': 'template: platform/flow@1\n' },
  cnb: { '.cnb.yml': 'main:\n  push:\n    - stages:\n        - echo pushed\n' },
  broken: { 'screwdriver.yaml': 'jobs: [\n' },
};
