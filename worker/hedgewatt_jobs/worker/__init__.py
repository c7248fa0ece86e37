"""A worker: one supervisor, and for each lane some Celery processes that run one job at a time."""
