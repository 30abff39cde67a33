"""The long jobs, by name.

A task is a function `(store, arguments, progress) -> bytes` whose result depends on its arguments alone. It calls
`progress(fraction)` often, which raises when nobody wants the result any more. An `InputError` reaches the user.
"""

from collections.abc import Mapping

from app.pages import history_job, risk_ranges
from app.server.jobs import Task

TASKS: Mapping[str, Task] = {history_job.TASK: history_job.calibrate_days, risk_ranges.TASK: risk_ranges.ranges_task}
