import gc
import os
import sys

import pytest

# The matrices are small, and the tests run side by side. This must precede NumPy's import.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Without stored bytecode, each worker and each server that a test starts would compile the whole program again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

# The long tests, in teams that each share what is slow to set up, and within a team the longest first.
TEAMS = (
    ("browser/test_access.py", "browser/test_restart.py", "browser/test_sharing.py", "browser/"),
    ("app/test_pages.py",),
    ("test_packaging.py", "app/server/test_desk.py", "app/server/test_celery.py"),
)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """The modules and the tests themselves last until the end, so the garbage collector need never walk them."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
    yield  # Tests are deselected here, by these marks too.
    items[:] = long_ones_first(items, getattr(config, "workerinput", {}).get("workercount", 1))


def long_ones_first(items, workers):
    """Each worker is dealt an equal stretch of the list, and takes from the end of another's once it is idle.

    So each stretch starts with a team and ends with short tests, which even out the end of the run.
    """
    stretches, short = [[] for _ in range(workers)], list(items)
    for number, team in enumerate(TEAMS):
        for start in (f"tests/{path}" for path in team):
            stretches[min(number, workers - 1)] += [item for item in short if item.nodeid.startswith(start)]
            short = [item for item in short if not item.nodeid.startswith(start)]
    ordered = []
    for number, stretch in enumerate(stretches):
        room = max((len(items) - len(ordered)) // (workers - number) - len(stretch), 0)
        ordered += stretch + short[:room]
        short = short[room:]
    return ordered + short
