"""`python -m benchmarks [NAME ...]` runs each module of this package that has a `run()`, and prints the ratios."""

import importlib
import pkgutil
import platform
import sys
from pathlib import Path

from benchmarks.timing import Ratio


def _line(ratio: Ratio) -> str:
    verdict = "ok" if ratio.value <= ratio.target else "SHORT"
    return (
        f"{verdict:5} {ratio.value:9.3g} (at most {ratio.target:g})  {ratio.name}: {ratio.ours:.3g} {ratio.unit}"
        f" against {ratio.peer_name}: {ratio.peer:.3g} {ratio.unit}"
    )


def main(names: list[str]) -> None:
    found = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]) if module.name != "__main__"]
    if unknown := set(names) - set(found):
        sys.exit(f"No benchmark is named {', '.join(sorted(unknown))}.")
    print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}")
    for name in names or found:
        if run := getattr(importlib.import_module(f"benchmarks.{name}"), "run", None):
            for ratio in run():
                print(_line(ratio), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
