"""A bounded memory of recent results. Anything in it can be worked out again."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from analytics.errors import InputError
from app.jobs.store import PassingError

T = TypeVar("T")


class Memo:
    """Keeps the `size` results used last. It remembers an `InputError` too, so a bad file is not read on every drag."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._lock = threading.Lock()
        self._results: OrderedDict[Hashable, Any] = OrderedDict()

    def __contains__(self, key: Hashable) -> bool:
        return key in self._results

    def peek(self, key: Hashable) -> Any:
        """The result if it is kept, or else None."""
        result = self._results.get(key)
        return None if isinstance(result, InputError) else result

    def forget(self, key: Hashable) -> None:
        with self._lock:
            self._results.pop(key, None)

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        result: T | InputError
        try:
            with self._lock:
                self._results.move_to_end(key)
                result = self._results[key]
        except KeyError:
            result = self._compute(key, compute)
        if isinstance(result, InputError):
            raise result.with_traceback(None)
        return result

    def _compute(self, key: Hashable, compute: Callable[[], T]) -> T | InputError:
        result: T | InputError
        try:
            result = compute()
        except PassingError:
            raise
        except InputError as error:
            result = error
        with self._lock:
            self._results[key] = result
            while len(self._results) > self._size:
                self._results.popitem(last=False)
        return result
