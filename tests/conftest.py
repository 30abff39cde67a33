import os
import sys

import pytest

# The matrices are small, and the tests run side by side. This must precede NumPy's import.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Without stored bytecode, each worker and each server that a test starts would compile the whole program again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False


def pytest_collection_modifyitems(items):
    # The installations are long and share an environment. At the end they would be parted, or keep one worker late.
    items.sort(key=lambda item: item.path.name != "test_packaging.py")
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
