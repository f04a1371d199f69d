# Postgres, a coordinator and two workers on one machine. From this folder:
#
#   takeover credentials -o cluster.toml
#   export PGPASSWORD=... TAKEOVER_USER="$(id -u)"
#   docker compose up --build
#   takeover submit quick --wait --credentials cluster.toml
name: takeover

x-takeover: &takeover
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  # The credentials keep their owner and mode inside the container.
  user: ${TAKEOVER_USER:?set it to the numeric id of the owner of cluster.toml}
  secrets: [credentials]
  restart: unless-stopped

services:
  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: takeover
      POSTGRES_PASSWORD: ${PGPASSWORD:?choose a password for the database}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=takeover]
      interval: 2s
      retries: 30
    restart: unless-stopped

  coordinator:
    <<: *takeover
    command: [serve, --listen=0.0.0.0:7433, --credentials=/run/secrets/credentials]
    environment:
      TAKEOVER_DB: postgres://takeover@postgres/takeover
      PGPASSWORD: ${PGPASSWORD}
    ports: ["127.0.0.1:7433:7433"]
    depends_on:
      postgres:
        condition: service_healthy

  worker:
    <<: *takeover
    command: [worker, --server=https://coordinator:7433, --credentials=/run/secrets/credentials]
    stop_grace_period: 30s
    deploy:
      replicas: 2
      resources:
        limits:
          cpus: "2"
          memory: 4G

secrets:
  credentials:
    file: cluster.toml

volumes:
  database:
