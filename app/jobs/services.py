"""What the dashboard is given to keep files and run long work."""

from dataclasses import dataclass

from app.jobs.jobs import Jobs
from app.jobs.store import Store


@dataclass(frozen=True)
class Services:
    store: Store
    jobs: Jobs
