name: examples/node
version: '1.0'
description: Checks and tests a Node.js project that has no dependencies.
maintainer: platform@example.com
config:
  image: node:20
  steps:
    - check: for file in *.mjs; do test ! -e "$file" || node --check "$file"; done
    - test: node --test
