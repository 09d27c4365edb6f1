jobs:
  publish:
    image: node:20
    requires: [~commit]
    steps:
      - validate: template-validate
      - publish: template-publish
      - tag: template-tag --name examples/node --tag stable
