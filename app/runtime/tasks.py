"""The long jobs, by name.

A task is a function `(store, arguments, progress) -> bytes` whose result depends on its arguments alone. It calls
`progress(fraction)` often, which raises when nobody wants the result any more. An `InputError` reaches the user.
"""

from collections.abc import Mapping
from functools import partial

from app.jobs.runner import Task
from app.pages import redenomination_job
from app.pages.history import job as history_job
from app.pages.monitor import work as monitor_work
from app.pages.risk import jobs as risk_jobs
from app.runtime import report_job

_OF_PAGES: Mapping[str, Task] = {
    history_job.TASK: history_job.calibrate_days,
    monitor_work.TASK: monitor_work.fit_names,
    redenomination_job.TASK: redenomination_job.split_days,
    **risk_jobs.TASKS,
}
TASKS: Mapping[str, Task] = {**_OF_PAGES, report_job.TASK: partial(report_job.make_report, _OF_PAGES)}
