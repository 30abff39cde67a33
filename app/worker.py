"""The worker for long jobs, set up by environment variables: `celery -A app.worker worker`."""

import os

# The matrices are small: more threads only get in each other's way. This must precede NumPy's import.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from app.runtime.tasks import TASKS
from app.server.desk import create_worker
from app.server.settings import Settings

_url = Settings.from_environment(os.environ).redis_url
if not _url:
    raise SystemExit("A worker needs QUANTO_BASIS_REDIS_URL, set to the same Redis as the dashboard's.")

celery = create_worker(_url, TASKS, __name__)
