# The scaled-out server, behind HTTPS. docs/operating.md says what .env must hold.
name: rsn

x-locked: &locked
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: { driver: local }

x-rsn: &rsn
  <<: *locked
  build: .
  init: true
  # Any other setting goes in .env too.
  env_file: [{ path: .env, required: false }]
  environment:
    DATABASE_URL: postgres://rsn:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}@postgres/rsn
    CELERY_BROKER_URL: redis://redis/0
    RSN_URL: https://${RSN_DOMAIN:?Set RSN_DOMAIN}
    RSN_ALLOWED_HOSTS: web,${RSN_ALLOWED_HOSTS:-} # Prometheus asks for web:8000/metrics.
    RSN_BEHIND_HTTPS: "true"
    RSN_LOG_FORMAT: json
  volumes:
    - data:/data
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
  healthcheck:
    test: [CMD, rsn, alive]
    interval: 60s
    start_period: 120s

services:
  proxy:
    <<: *locked
    build:
      dockerfile_inline: |
        FROM caddy:2
        RUN chown -R 1000 /data /config
        USER 1000
    # The image's binary asks for this capability, and will not start without it.
    cap_add: [NET_BIND_SERVICE]
    command: caddy run --config /etc/caddy/Caddyfile
    configs: [{ source: proxy, target: /etc/caddy/Caddyfile }]
    ports: ["80:80", "443:443"]
    volumes:
      - certificates:/data
    depends_on:
      web: { condition: service_healthy }
    healthcheck:
      test: nc -z 127.0.0.1 443
      interval: 15s

  web:
    <<: *rsn
    command: rsn serve --only web --host 0.0.0.0
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://localhost:8000/healthz')"]
      interval: 15s
      start_period: 120s

  live-worker:
    <<: *rsn
    command: rsn serve --only live
    deploy: { replicas: 2 }

  batch-worker:
    <<: *rsn
    command: rsn serve --only batch

  scheduler:
    <<: *rsn
    command: rsn serve --only scheduler

  postgres:
    <<: *locked
    image: postgres:17
    user: postgres
    # A busy web process holds up to 33.
    command: postgres -c max_connections=300
    shm_size: 256mb
    environment:
      POSTGRES_USER: rsn
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username rsn
      interval: 5s

  redis:
    <<: *locked
    image: redis:7
    user: redis
    # The database holds what is owed, so Redis need keep nothing.
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: redis-cli ping
      interval: 5s

configs:
  proxy:
    # RSN leaves compression to the proxy. Without it, a phone fetches megabytes for one chart.
    content: |
      {
        admin off
      }
      ${RSN_DOMAIN} {
        encode zstd gzip
        reverse_proxy web:8000
      }

volumes:
  certificates:
  data:
  postgres:
