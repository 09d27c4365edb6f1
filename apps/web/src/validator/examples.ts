import type { InspectedKind } from '@pawl/contracts';

export const KIND_NAMES: Record<InspectedKind, string> = {
  screwdriver: 'Pipeline (screwdriver.yaml)',
  cnb: 'Pipeline (.cnb.yml)',
  'job-template': 'Job template',
  'pipeline-template': 'Pipeline template',
};

export const EXAMPLES: Record<InspectedKind, string> = {
  screwdriver: `shared:
  image: node:20

jobs:
  test:
    requires: [~commit, ~pr]
    steps:
      - install: npm ci
      - test: npm test

  lint:
    requires: [~commit, ~pr]
    steps:
      - lint: npm run lint

  publish:
    requires: [test, lint]
    secrets: [NPM_TOKEN]
    steps:
      - publish: npm publish
`,
  cnb: `main:
  push:
    - name: check
      docker:
        image: node:20
      stages:
        - name: install
          script: npm ci
        - name: test
          script: npm test
`,
  'job-template': `name: platform/node
version: '1.0'
description: Installs and tests a Node.js project.
maintainer: platform@example.com
config:
  image: node:20
  steps:
    - install: npm ci
    - test: npm test
`,
  'pipeline-template': `namespace: platform
name: library
version: '1.0'
description: Tests and publishes a library.
maintainer: platform@example.com
config:
  shared:
    image: node:20
  jobs:
    test:
      requires: [~commit, ~pr]
      steps:
        - test: npm ci && npm test
    publish:
      requires: [test]
      steps:
        - publish: npm publish
`,
};
