# PostgreSQL, two silos and a gateway on http://127.0.0.1:8080. See docs/reference/operations.md.
#
#   docker compose up --build --wait
#   docker compose exec gateway cat /secrets/operator-key

x-image: &image
  build:
    context: .
    dockerfile: infra/Dockerfile
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-node: &node
  <<: *image
  environment:
    AUCTION_DATABASE: Host=postgres;Username=auction;Database=auction;Gss Encryption Mode=Disable
  volumes: ["secrets:/secrets:ro"]
  depends_on:
    postgres:
      condition: service_healthy
  # A silo that the others declare dead exits, and rejoins by starting again.
  restart: unless-stopped
  stop_grace_period: 60s
  healthcheck:
    test: [CMD, auction-ready]
    interval: 5s
    timeout: 5s
    retries: 3
    start_period: 60s

x-silo: &silo
  <<: *node
  command: [serve, --role, silo, --urls, "http://0.0.0.0:8080", --silo-port, "11111", --gateway-port, "30000"]

services:
  secrets:
    <<: *image
    entrypoint: [auction-secrets, /secrets]
    volumes: ["secrets:/secrets"]
    network_mode: none

  postgres:
    image: postgres:18
    command: [postgres, -c, max_connections=300, -c, shared_buffers=256MB, -c, max_wal_size=2GB, -c, jit=off]
    environment:
      POSTGRES_USER: auction
      POSTGRES_PASSWORD_FILE: /secrets/database-password
    volumes: ["database:/var/lib/postgresql", "secrets:/secrets:ro"]
    shm_size: 256m
    depends_on:
      secrets:
        condition: service_completed_successfully
    restart: unless-stopped
    healthcheck:
      # Over TCP, because the image's first, temporary server answers on its socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, auction]
      interval: 2s
      timeout: 5s
      retries: 30

  silo-1: *silo

  silo-2: *silo

  gateway:
    <<: *node
    command: [serve, --role, gateway, --urls, "http://0.0.0.0:8080"]
    ports: ["127.0.0.1:8080:8080"]

volumes:
  database: {}
  secrets: {}
