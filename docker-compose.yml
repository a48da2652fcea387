# A gateway, two workers, Postgres and Redis. docs/operations.md describes it and its profiles.
#
#   ops/create-env.sh && docker compose up --detach --build

x-service: &service
  restart: unless-stopped
  security_opt: ['no-new-privileges:true']
  logging:
    driver: local

x-valija: &valija
  <<: *service
  build:
    context: .
    dockerfile: ops/Dockerfile
    target: valija
  # Any other setting goes there.
  env_file: .env
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  networks: [default, storage]
  # Longer than VALIJA_DRAIN_SECONDS and the 10 s for closing.
  stop_grace_period: 30s
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:8480/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
    interval: 15s
    timeout: 5s
    start_period: 60s

x-settings: &settings
  DATABASE_URL: postgresql://valija:${POSTGRES_PASSWORD:?run ops/create-env.sh}@postgres:5432/valija
  REDIS_URL: redis://:${REDIS_PASSWORD:?run ops/create-env.sh}@redis:6379
  VALIJA_MASTER_KEY: ${VALIJA_MASTER_KEY:?run ops/create-env.sh}
  VALIJA_ADMIN_TOKEN: ${VALIJA_ADMIN_TOKEN:?run ops/create-env.sh}
  VALIJA_HTTP_ADDRESS: 0.0.0.0:8480
  VALIJA_PUBLIC_URL: ${VALIJA_PUBLIC_URL:-http://127.0.0.1:8480}

x-network-server: &network-server
  <<: *service
  profiles: [network]
  build:
    context: .
    dockerfile: ops/Dockerfile
    target: network-servers
  read_only: true
  cap_drop: [ALL]
  # They face the internet, and need no other service.
  networks: [network-servers]

services:
  gateway:
    <<: *valija
    command: [serve, --role, gateway]
    environment: *settings
    # With VALIJA_PARTNER_ADDRESS=0.0.0.0:8481 in .env, add '127.0.0.1:8481:8481' for a proxy that faces strangers.
    ports: ['127.0.0.1:8480:8480']

  # A worker announces the port that it listens on, so each is published under its own number.
  worker-1:
    <<: *valija
    command: [serve, --role, worker, --listen, 'tcp://0.0.0.0:22000']
    environment: *settings
    ports: ['22000:22000']
    # For VALIJA_BACKUP_DIR. Either worker may make a backup, so they share it.
    volumes: ['backups:/var/backups/valija']

  worker-2:
    <<: *valija
    command: [serve, --role, worker, --listen, 'tcp://0.0.0.0:22100']
    environment: *settings
    ports: ['22100:22100']
    volumes: ['backups:/var/backups/valija']

  postgres:
    <<: *service
    image: postgres:17-bookworm
    # Each Valija process opens up to 23 connections.
    command: [postgres, -c, max_connections=200]
    environment:
      POSTGRES_USER: valija
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run ops/create-env.sh}
      POSTGRES_DB: valija
      POSTGRES_INITDB_ARGS: --data-checksums
    shm_size: 256mb
    stop_grace_period: 60s
    networks: [storage]
    volumes: ['postgres:/var/lib/postgresql/data']
    healthcheck:
      # Over TCP, because the server that creates the database at the first start answers on the socket.
      test: [CMD, pg_isready, --username, valija, --dbname, 'postgresql://127.0.0.1:5432/valija']
      interval: 5s
      timeout: 5s
      start_period: 60s

  # It holds nothing that Postgres cannot rebuild, so it saves nothing.
  redis:
    <<: *service
    image: redis:7.4-alpine
    command:
      - redis-server
      - --requirepass
      - ${REDIS_PASSWORD:?run ops/create-env.sh}
      - --maxmemory-policy
      - noeviction
      - --save
      - ''
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?run ops/create-env.sh}
    networks: [storage]
    healthcheck:
      test: [CMD, redis-cli, -e, -u, 'redis://127.0.0.1:6379', ping]
      interval: 5s
      timeout: 5s

  discovery:
    <<: *network-server
    command: [stdiscosrv, -listen, ':8443', -cert, cert.pem, -key, key.pem, -db-dir, discovery.db]
    ports: ['8443:8443']
    volumes: ['discovery:/data']
    healthcheck:
      test: [CMD, bash, -c, ': </dev/tcp/127.0.0.1/8443']
      interval: 60s
      timeout: 5s

  relay:
    <<: *network-server
    # Without -pools= it would join the public pool.
    command: [strelaysrv, -listen, ':22067', -keys, ., -pools=, -status-srv=]
    ports: ['22067:22067']
    volumes: ['relay:/data']
    healthcheck:
      test: [CMD, bash, -c, ': </dev/tcp/127.0.0.1/22067']
      interval: 60s
      timeout: 5s

  prometheus:
    <<: *service
    profiles: [monitoring]
    image: prom/prometheus:v3.5.0
    # Its configuration can take a token from a file, but not from the environment.
    entrypoint:
      - sh
      - -c
      - umask 077 && printenv VALIJA_ADMIN_TOKEN >/tmp/valija-admin-token && exec prometheus "$$@"
      - prometheus
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --web.listen-address=0.0.0.0:9090
    environment:
      VALIJA_ADMIN_TOKEN: ${VALIJA_ADMIN_TOKEN:?run ops/create-env.sh}
    tmpfs: ['/tmp:mode=1777']
    cap_drop: [ALL]
    ports: ['127.0.0.1:9090:9090']
    volumes: ['./ops/prometheus:/etc/prometheus:ro', 'prometheus:/prometheus']
    healthcheck:
      test: [CMD, wget, -q, --spider, 'http://127.0.0.1:9090/-/ready']
      interval: 15s
      timeout: 5s

  grafana:
    <<: *service
    profiles: [monitoring]
    image: grafana/grafana:12.3.1
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run ops/create-env.sh}
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
      GF_ANALYTICS_CHECK_FOR_UPDATES: 'false'
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: 'false'
      GF_NEWS_NEWS_FEED_ENABLED: 'false'
      GF_PLUGINS_PREINSTALL_DISABLED: 'true'
    cap_drop: [ALL]
    ports: ['127.0.0.1:3000:3000']
    volumes:
      - ./ops/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./ops/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    healthcheck:
      test: [CMD, wget, -q, --spider, 'http://127.0.0.1:3000/api/health']
      interval: 15s
      timeout: 5s
      start_period: 60s

networks:
  storage:
    internal: true
  network-servers:

volumes:
  postgres:
  backups:
  discovery:
  relay:
  prometheus:
  grafana:
