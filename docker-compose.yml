# Latchkey on Kafka, Redis and a schema registry, on one machine: see docs/operate/deploy.md.
# Only Latchkey's API asks for a login, so every port is published on loopback alone.
name: latchkey

services:
  latchkey:
    build:
      context: .
      dockerfile: deploy/Dockerfile
      args: {BASE: readers}
    environment:
      LATCHKEY_BROKERS: kafka:19092
      LATCHKEY_REDIS: redis://redis:6379
      LATCHKEY_SCHEMA_REGISTRY: http://schema-registry:8081
      LATCHKEY_LOG_FORMAT: json
      LATCHKEY_ID_IMAGES: /data/id-images
      # Passed on if it is set. Otherwise a key is made in the volume:
      #   docker compose cp latchkey:/data/api-key - | tar -xO
      LATCHKEY_API_KEY:
    ports:
      - 127.0.0.1:8080:8080
    volumes:
      - latchkey:/data
    depends_on:
      kafka: {condition: service_healthy}
      redis: {condition: service_healthy}
      schema-registry: {condition: service_healthy}
    # Compose restarts nothing for being unhealthy, so a long rebuild is safe.
    healthcheck:
      test: [CMD, latchkey, ready]
      interval: 10s
      timeout: 5s
      start_period: 10m
    read_only: true
    tmpfs: ["/tmp:mode=1777"]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s
    restart: unless-stopped

  kafka:
    image: apache/kafka:4.1.2
    environment:
      # It only ties the volume to this broker, and is no secret.
      CLUSTER_ID: bGF0Y2hrZXktY29tcG9zZQ
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      # A broker tells clients where to come back to, and that differs between
      # the containers and the host.
      KAFKA_LISTENERS: INTERNAL://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INTERNAL://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INTERNAL:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      # The defaults need three brokers; with one, no transaction could start.
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      # A topic made by an early producer would keep records for only a week.
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
    ports:
      - 127.0.0.1:9092:9092
    volumes:
      - kafka:/var/lib/kafka/data
    # Each check starts a JVM, hence the long interval.
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:19092", --list]
      interval: 30s
      timeout: 20s
      start_period: 2m
    stop_grace_period: 1m
    restart: unless-stopped

  redis:
    image: redis:7.4.7-alpine
    # An evicted key would be a wrong count. The append-only file only saves a rebuild.
    command: [redis-server, --maxmemory-policy, noeviction, --appendonly, "yes"]
    volumes:
      - redis:/data
    # While it loads its file, Redis answers with an error, and redis-cli still exits with 0.
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      timeout: 3s
      start_period: 2m
    restart: unless-stopped

  # It keeps its schemas in Kafka, and needs no volume.
  schema-registry:
    image: confluentinc/cp-schema-registry:7.9.7
    environment:
      SCHEMA_REGISTRY_HOST_NAME: schema-registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: PLAINTEXT://kafka:19092
      SCHEMA_REGISTRY_KAFKASTORE_TOPIC_REPLICATION_FACTOR: 1
    ports:
      - 127.0.0.1:8081:8081
    depends_on:
      kafka: {condition: service_healthy}
    # The image's own scripts need bash, but nothing promises curl.
    healthcheck:
      test:
        - CMD
        - bash
        - -c
        - >-
          exec 3<>/dev/tcp/127.0.0.1/8081 &&
          printf 'GET /subjects HTTP/1.0\r\nHost: schema-registry\r\n\r\n' >&3 &&
          read -r _ status _ <&3 && [ "$$status" = 200 ]
      interval: 10s
      timeout: 5s
      start_period: 2m
    restart: unless-stopped

  # It does not wait for Latchkey, which is most worth watching while it is not ready.
  prometheus:
    profiles: [monitoring]
    image: prom/prometheus:v3.5.2
    ports:
      - 127.0.0.1:9090:9090
    volumes:
      - ./deploy/prometheus/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./deploy/prometheus/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9090/-/ready"]
      interval: 10s
      timeout: 5s
      start_period: 1m
    restart: unless-stopped

  grafana:
    profiles: [monitoring]
    image: grafana/grafana:12.3.2
    environment:
      # Anyone who reaches the port may look, and there is no admin/admin to forget.
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/latchkey.json
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - ./deploy/grafana/datasource.yml:/etc/grafana/provisioning/datasources/latchkey.yml:ro
      - ./deploy/grafana/provider.yml:/etc/grafana/provisioning/dashboards/latchkey.yml:ro
      - ./deploy/grafana/dashboard.json:/etc/grafana/dashboards/latchkey.json:ro
      - grafana:/var/lib/grafana
    depends_on:
      prometheus: {condition: service_healthy}
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]
      interval: 10s
      timeout: 5s
      start_period: 2m
    restart: unless-stopped

volumes:
  latchkey:
  kafka:
  redis:
  prometheus:
  grafana:
