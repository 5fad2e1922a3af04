# Set POSTGRES_PASSWORD and CASTAFF_SECRET_KEY in .env first. Neither has a default.
x-castaff: &castaff
  build: .
  environment:
    DATABASE_URL: postgres://castaff:${POSTGRES_PASSWORD:?set it in .env}@postgres/castaff
    REDIS_URL: redis://redis:6379/0
    CASTAFF_SECRET_KEY: ${CASTAFF_SECRET_KEY:?set it in .env}
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_started}

services:
  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: castaff
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck: {test: [CMD, pg_isready, -h, 127.0.0.1, -U, castaff], interval: 5s, retries: 12}
  redis:
    image: redis:7
  migrate:
    <<: *castaff
    command: castaff manage migrate
    depends_on:
      postgres: {condition: service_healthy}
  web:
    <<: *castaff
    ports: ["127.0.0.1:8000:8000"]
  worker:
    <<: *castaff
    command: celery -A castaff.config.celery worker --beat

volumes:
  postgres:
