# Runs a gateway in front of MinIO, with its state in PostgreSQL.
# It reads its secrets from .env: docs/deployment.md shows how to create that file.
name: rolegate

services:
  rolegate:
    build: {context: .., dockerfile: deploy/Dockerfile}
    environment:
      ROLEGATE_BACKEND: http://minio:9000
      ROLEGATE_BACKEND_ACCESS_KEY: rolegate
      ROLEGATE_BACKEND_SECRET_KEY: ${STORE_SECRET:?}
      ROLEGATE_DATABASE: jdbc:postgresql://postgres/rolegate?user=rolegate
      ROLEGATE_DATABASE_PASSWORD: ${DATABASE_PASSWORD:?}
      ROLEGATE_MASTER_KEY: ${MASTER_KEY:?}
    ports: ["127.0.0.1:9000:9000", "127.0.0.1:9001:9001"]
    volumes: ["gateway:/data"]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    depends_on:
      minio: {condition: service_healthy}
      postgres: {condition: service_healthy}
    restart: unless-stopped
    # Keep this 15 seconds longer than --shutdown-timeout.
    stop_grace_period: 75s

  # MinIO and PostgreSQL publish no ports, so clients can reach only the gateway.
  minio:
    image: ${MINIO_IMAGE:-quay.io/minio/minio:RELEASE.2025-09-07T16-13-09Z}
    command: server /data
    environment:
      MINIO_ROOT_USER: rolegate
      MINIO_ROOT_PASSWORD: ${STORE_SECRET:?}
    volumes: ["objects:/data"]
    healthcheck: {test: [CMD, mc, ready, local], interval: 2s, retries: 30}
    restart: unless-stopped

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: rolegate
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?}
    volumes: ["state:/var/lib/postgresql/data"]
    healthcheck: {test: [CMD, pg_isready, -h, 127.0.0.1, -U, rolegate], interval: 2s, retries: 30}
    restart: unless-stopped

volumes:
  gateway:
  objects:
  state:
