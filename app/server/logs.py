"""Logs that hold no quotes.

The project logs no data itself, but the text of an exception or a warning often repeats the value at fault. So every
record keeps only the kind of exception and the lines that it passed through, whichever library made the record.
"""

import logging
import traceback
import warnings

_log = logging.getLogger(__name__)


class _DiscreetRecord(logging.LogRecord):
    def __init__(self, *args: object, **kwargs: object) -> None:
        super().__init__(*args, **kwargs)  # type: ignore[arg-type]  # passed on as they came
        if self.exc_info and self.exc_info[1]:
            self.exc_text = _outline(self.exc_info[1])
        self.exc_info = None
        if isinstance(self.args, tuple):
            self.args = tuple(type(value).__name__ if isinstance(value, Exception) else value for value in self.args)
        if isinstance(self.msg, Exception):
            self.msg = type(self.msg).__name__


def configure_logs() -> None:
    """For the whole process."""
    logging.setLogRecordFactory(_DiscreetRecord)
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    logging.getLogger("app.server").setLevel(logging.INFO)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    warnings.showwarning = _log_warning


def _log_warning(
    message: Warning | str,
    category: type[Warning],
    filename: str,
    lineno: int,
    file: object = None,
    line: object = None,
) -> None:
    _log.warning("%s at %s, line %d", category.__name__, filename, lineno)


def _outline(error: BaseException) -> str:
    chain = [error]
    while (cause := chain[-1].__cause__ or chain[-1].__context__) and cause not in chain:
        chain.append(cause)
    return "\nwhich led to\n".join(
        "".join(traceback.format_tb(link.__traceback__)) + f"{type(link).__name__} (its text is withheld)"
        for link in reversed(chain)
    )
