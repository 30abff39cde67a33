"""The dashboard for a WSGI server, set up by environment variables: `gunicorn app.wsgi:application`."""

import os

# The matrices are small: more threads only get in each other's way. This must precede NumPy's import.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from app.server.application import create_application
from app.server.settings import Settings

application = create_application(Settings.from_environment(os.environ))
