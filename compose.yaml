# Put POSTGRES_PASSWORD and AGENTHUB_MASTER_KEY in .env first; see docs/deployment.md.
# Then: docker compose up -d
# With NATS: NATS_URL=nats://nats:4222 docker compose --profile nats up -d
services:
  hub:
    build: .
    restart: unless-stopped
    ports: ["127.0.0.1:${PORT:-3000}:${PORT:-3000}"]
    env_file: .env # every setting in it reaches the hub
    environment:
      PORT: ${PORT:-3000}
      DATABASE_URL: ${DATABASE_URL:-postgres://agenthub@postgres/agenthub}
      PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      NATS_URL: ${NATS_URL:-}
      AGENTHUB_MASTER_KEY: ${AGENTHUB_MASTER_KEY:?set it in .env, 32 characters or more}
      AGENTHUB_PUBLIC_URL: ${AGENTHUB_PUBLIC_URL:-}
      GOMEMLIMIT: ${GOMEMLIMIT:-400MiB}
    mem_limit: 512m
    read_only: true
    cap_drop: [ALL]
    stop_grace_period: 30s
    depends_on:
      postgres: { condition: service_healthy }

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: agenthub
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, which the server that only initializes the database does not listen on.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=agenthub]
      interval: 2s
      retries: 30

  nats:
    image: nats:2
    restart: unless-stopped
    profiles: [nats]

volumes:
  postgres:
