# Postgres, a coordinator and workers on one machine. They speak plaintext on their private network.
name: evenload

x-evenload: &evenload
  image: evenload:0.3.0
  pull_policy: never
  restart: unless-stopped
  read_only: true
  # For archives on their way, and the scratch folders of declared solvers.
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 30s

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: evenload
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put POSTGRES_PASSWORD in deploy/.env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    networks: [database]
    healthcheck:
      # Over TCP, which the server that initialises the database does not answer.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, evenload]
      interval: 5s
      retries: 12

  coordinator:
    <<: *evenload
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    command: [coordinator]
    environment:
      EVENLOAD_LISTEN: 0.0.0.0:7466
      EVENLOAD_ALLOW_PLAINTEXT: "true"
      EVENLOAD_DATABASE_URL: postgres://evenload@postgres/evenload
      EVENLOAD_WORKER_TOKEN_FILE: /var/lib/evenload-workers/worker.token
      PGPASSWORD: ${POSTGRES_PASSWORD}
    volumes: ["coordinator:/var/lib/evenload", "workers:/var/lib/evenload-workers"]
    networks: [database, default]
    ports: ["127.0.0.1:7466:7466"]
    depends_on:
      postgres: {condition: service_healthy}
    healthcheck:
      test: [CMD, evenload, workers, --coordinator, "http://127.0.0.1:7466"]
      interval: 10s
      retries: 6

  worker:
    <<: *evenload
    command: [worker]
    environment:
      EVENLOAD_COORDINATOR: http://coordinator:7466
      EVENLOAD_ALLOW_PLAINTEXT: "true"
      EVENLOAD_TOKEN_FILE: /var/lib/evenload-workers/worker.token
    volumes: ["workers:/var/lib/evenload-workers:ro"]
    depends_on:
      coordinator: {condition: service_healthy}
    # A worker has a slot for each of its CPUs.
    cpus: 1

networks:
  database: {internal: true}

volumes:
  postgres:
  coordinator:
  workers:
