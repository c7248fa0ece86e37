FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/hedgewatt
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY engine engine
COPY worker worker
COPY backend backend
COPY frontend frontend
COPY cases cases
RUN /opt/hedgewatt/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --create-home hedgewatt && install -d -o hedgewatt -m 700 /data
COPY --from=build /opt/hedgewatt /opt/hedgewatt
ENV PATH=/opt/hedgewatt/bin:$PATH HEDGEWATT_DATA_DIR=/data
USER hedgewatt
WORKDIR /data
EXPOSE 8000
CMD ["hedgewatt", "serve", "--host", "0.0.0.0", "--port", "8000"]
