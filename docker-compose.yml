# Elnota with Kafka, KurrentDB and PostgreSQL on one machine, to try it out: see docs/guides/deployment.md.
# There is no TLS and no replication, so every port is on loopback.
#
#   docker compose run --build --rm elnota tokens create admin --role admin
#   docker compose up --wait
name: elnota

services:
  elnota:
    build: .
    environment:
      # For the log on PostgreSQL too, set ELNOTA_LOG=postgres://elnota@postgres/elnota before the first start.
      ELNOTA_STORE: ${ELNOTA_LOG:-kurrentdb://kurrentdb:2113?tls=false}
      ELNOTA_READ_MODELS: postgres://elnota@postgres/elnota
      PGPASSWORD: &password ${POSTGRES_PASSWORD:-for-trying-out}
      ELNOTA_KAFKA_BROKERS: kafka:19092
    ports: ['127.0.0.1:8080:8080']
    depends_on:
      kafka: { condition: service_healthy }
      kurrentdb: { condition: service_healthy }
      postgres: { condition: service_healthy }
    # The health check is the image's own.
    init: true
    cap_drop: [ALL]
    restart: unless-stopped
    stop_grace_period: 30s

  kafka:
    image: apache/kafka:4.1.0
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      KAFKA_LISTENERS: CONTROLLER://localhost:9093,CONTAINERS://:19092,HOST://:9092
      KAFKA_ADVERTISED_LISTENERS: CONTAINERS://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTROLLER:PLAINTEXT,CONTAINERS:PLAINTEXT,HOST:PLAINTEXT
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    ports: ['127.0.0.1:9092:9092']
    volumes: ['kafka:/var/lib/kafka/data']
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, 'kafka:19092']
      interval: 15s
      timeout: 15s
      start_period: 60s
    restart: unless-stopped

  kurrentdb:
    image: kurrentplatform/kurrentdb:${KURRENTDB_TAG:-26.0.3}
    environment:
      KURRENTDB_INSECURE: 'true'
      KURRENTDB_RUN_PROJECTIONS: None
      KURRENTDB_TELEMETRY_OPTOUT: 'true'
    ports: ['127.0.0.1:2113:2113']
    volumes: ['kurrentdb:/var/lib/kurrentdb']
    healthcheck:
      test: [CMD, curl, --fail, --silent, 'http://localhost:2113/health/live']
      interval: 5s
      timeout: 5s
      start_period: 60s
    restart: unless-stopped

  postgres:
    image: postgres:15.14-bookworm
    environment:
      POSTGRES_USER: elnota
      POSTGRES_PASSWORD: *password
    ports: ['127.0.0.1:5432:5432']
    volumes: ['postgres:/var/lib/postgresql/data']
    shm_size: 256mb
    healthcheck:
      # Over TCP, since the server that sets up a new volume listens only on its socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, elnota]
      interval: 5s
      timeout: 5s
      start_period: 30s
    restart: unless-stopped

volumes:
  kafka:
  kurrentdb:
  postgres:
