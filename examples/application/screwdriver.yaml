shared:
  image: node:20

jobs:
  main:
    requires: [~commit, ~pr]
    template: examples/node@1
    steps:
      - posttest: meta set app.version "v1.0.$SD_EVENT_ID"

  measure:
    requires: [main]
    steps:
      - size: meta set app.bytes $(wc -c < greet.mjs)

  smoke:
    requires: [main]
    steps:
      - greet: meta set app.greeting "$(node -e 'import("./greet.mjs").then(({ greet }) => console.log(greet("Pawl")))')"

  release:
    requires: [measure, smoke]
    steps:
      - announce: echo "Releasing $(meta get app.version), $(meta get app.bytes) bytes, which says $(meta get app.greeting)"
