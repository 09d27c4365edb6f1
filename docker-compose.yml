# The cluster shape on one machine. It needs four random values in .env: see docs/deployment.md.

x-settings: &settings
  PAWL_SECRET: ${PAWL_SECRET:?}
  PAWL_PUBLIC_URL: http://localhost:8080
  PAWL_DATABASE_URL: postgresql://pawl:${POSTGRES_PASSWORD:?}@postgresql/pawl
  PAWL_KAFKA_BROKERS: kafka:9092
  PAWL_GATEWAY_URL: http://gateway:8080
  PAWL_TEMPLATES_URL: http://templates:8080
  PAWL_CONFIG_PARSER_URL: http://config-parser:8080
  PAWL_WORKFLOW_URL: http://workflow:8080
  PAWL_METADATA_URL: http://metadata:8080
  PAWL_NOTIFICATIONS_URL: http://notifications:8080

x-service: &service
  build: .
  restart: unless-stopped
  stop_grace_period: 30s
  environment: *settings
  networks: [services]
  depends_on: [postgresql, kafka]
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:9090/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
    interval: 10s
    start_period: 60s

services:
  gateway:
    <<: *service
    command: [serve, gateway]
    environment:
      <<: *settings
      PAWL_ADMIN_TOKEN: ${PAWL_ADMIN_TOKEN:?}
      PAWL_RUNNER_TOKEN: ${PAWL_RUNNER_TOKEN:?}
    networks: [services, builds]
    ports: ['127.0.0.1:8080:8080']
  templates:
    <<: *service
    command: [serve, templates]
  config-parser:
    <<: *service
    command: [serve, config-parser]
  workflow:
    <<: *service
    command: [serve, workflow]
  metadata:
    <<: *service
    command: [serve, metadata]
    volumes: ['blobs:/data']
  notifications:
    <<: *service
    command: [serve, notifications]

  # Builds run inside this container, which reaches the gateway and no other part.
  runner:
    build: .
    restart: unless-stopped
    stop_grace_period: 10m
    command: [runner]
    environment:
      PAWL_URL: http://gateway:8080
      PAWL_TOKEN: ${PAWL_RUNNER_TOKEN:?}
      PAWL_EXECUTOR: host
    networks: [builds]
    depends_on: [gateway]

  postgresql:
    image: postgres:15
    restart: unless-stopped
    command: [postgres, -c, max_connections=300]
    environment:
      POSTGRES_USER: pawl
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    networks: [services]
    volumes: ['postgresql:/var/lib/postgresql/data']

  # It carries copies only, so it needs no volume.
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
    networks: [services]

networks:
  services:
  builds:

volumes:
  blobs:
  postgresql:
