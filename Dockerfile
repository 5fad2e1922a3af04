FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-inter fonts-dejavu-core \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home castaff

COPY . /src
RUN pip install --no-cache-dir -c /src/constraints.txt /src && rm -r /src

USER castaff
WORKDIR /home/castaff
ENV PYTHONUNBUFFERED=1 CASTAFF_BIND=0.0.0.0:8000
EXPOSE 8000
CMD ["gunicorn", "-c", "python:castaff.config.gunicorn"]
