"""Tasks that tests can watch and steer through the store. Also a Celery application that runs them."""

import os
import time

import billiard

from analytics.errors import InputError
from app.server.desk import create_worker

RAN = []


def held(store, arguments, progress):
    """Runs until the store has `release:NAME`, and gives its process id."""
    name = arguments["name"]
    store.put(f"starts:{name}", (store.get(f"starts:{name}") or b"") + b"%d " % os.getpid())
    try:
        for _ in range(6000):
            if store.get(f"release:{name}") is not None:
                break
            progress(0.25)
            time.sleep(0.01)
        return b"%d" % os.getpid()
    finally:
        store.put(f"ended:{name}", b"yes")


def double(store, arguments, progress):
    if arguments["quote"] < 0:
        raise InputError("The 5Y quote is negative.")
    return b"%d" % (2 * arguments["quote"])


def part(store, arguments, progress):
    """Notes that it ran, and waits until the store has `go`."""
    while store.get("go") is None:
        progress(0.0)
        time.sleep(0.005)
    RAN.append((arguments["user"], arguments["n"]))
    return b"%d" % arguments["n"]


def broken(store, arguments, progress):
    raise ValueError(f"cannot use {arguments['quote']}")


def starts(store, name):
    """The process id of each run of `held`."""
    return [int(pid) for pid in (store.get(f"starts:{name}") or b"").split()]


TASKS = {"held": held, "double": double, "part": part, "broken": broken}

if url := os.environ.get("QUANTO_BASIS_REDIS_URL"):
    billiard.set_start_method(os.environ["QUANTO_BASIS_TEST_START"], force=True)
    celery = create_worker(url, TASKS, __name__)
