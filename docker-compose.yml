# The scaled-out server. It needs POSTGRES_PASSWORD (letters and digits), from .env or the shell.
name: rsn

x-rsn: &rsn
  build: .
  restart: unless-stopped
  init: true
  environment:
    DATABASE_URL: postgres://rsn:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}@postgres/rsn
    CELERY_BROKER_URL: redis://redis/0
    RSN_URL: ${RSN_URL:-}
    RSN_EMAIL_URL: ${RSN_EMAIL_URL:-}
    RSN_EMAIL_FROM: ${RSN_EMAIL_FROM:-}
    RSN_PRIVATE_ADDRESSES: ${RSN_PRIVATE_ADDRESSES:-}
    RSN_ALLOWED_HOSTS: ${RSN_ALLOWED_HOSTS:-}
    RSN_BEHIND_HTTPS: ${RSN_BEHIND_HTTPS:-false}
    RSN_TILE_URL: ${RSN_TILE_URL:-}
    RSN_TILE_CREDIT: ${RSN_TILE_CREDIT:-}
  volumes:
    - data:/data
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

services:
  web:
    <<: *rsn
    command: rsn serve --only web --host 0.0.0.0
    ports:
      - ${RSN_PUBLISH:-127.0.0.1:8000}:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://localhost:8000/healthz')"]
      interval: 15s
      start_period: 60s

  live-worker:
    <<: *rsn
    command: rsn serve --only live

  batch-worker:
    <<: *rsn
    command: rsn serve --only batch

  scheduler:
    <<: *rsn
    command: rsn serve --only scheduler

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: rsn
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username rsn
      interval: 5s

  redis:
    image: redis:7
    restart: unless-stopped
    # The database holds what is owed, so Redis need keep nothing.
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: redis-cli ping
      interval: 5s

volumes:
  data:
  postgres:
