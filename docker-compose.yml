# Needs POSTGRES_PASSWORD and REDIS_PASSWORD, for example in a .env file: see docs/deployment.md.
name: hedgewatt

x-hedgewatt: &hedgewatt
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

x-connections: &connections
  HEDGEWATT_DATABASE_URL: postgresql://hedgewatt:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/hedgewatt
  HEDGEWATT_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0

services:
  api:
    <<: *hedgewatt
    command: [hedgewatt, serve, --host, 0.0.0.0, --port, "8000", --no-worker]
    environment:
      <<: *connections
      HEDGEWATT_ALLOWED_HOSTS: ${HEDGEWATT_ALLOWED_HOSTS:-}
      HEDGEWATT_KEEP_RUNS_DAYS: ${HEDGEWATT_KEEP_RUNS_DAYS:-}
      FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1}
    # Loopback only: other machines should come through a proxy that speaks TLS.
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["backups:/data"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      timeout: 10s
      start_period: 60s

  worker:
    <<: *hedgewatt
    command: [hedgewatt, worker]
    environment:
      <<: *connections
      HEDGEWATT_CONCURRENCY: ${HEDGEWATT_CONCURRENCY:-1}
    deploy:
      replicas: 2
    healthcheck:
      test: [CMD, hedgewatt, worker, --check]
      interval: 60s
      timeout: 20s
      start_period: 60s

  redis:
    image: redis:7
    user: redis
    restart: unless-stopped
    # The queue is rebuilt from the database, so the broker keeps nothing on disk.
    command: [redis-server, --port, "6379", --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      test: [CMD-SHELL, "redis-cli -p 6379 ping | grep -q PONG"]
      interval: 5s
      timeout: 5s

  postgres:
    image: postgres:15
    user: postgres
    restart: unless-stopped
    environment:
      POSTGRES_USER: hedgewatt
      POSTGRES_DB: hedgewatt
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -p, "5432", -U, hedgewatt]
      interval: 5s
      timeout: 5s
      start_period: 30s

volumes:
  backups:
  database:
