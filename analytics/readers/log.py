"""The running account of a reading: notes, warnings, and what was left out."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from analytics.arrays import Ints
from analytics.readers.results import BadRows, Skipped, Understood, counted

MOST_LISTED = 500


@dataclass
class Log:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    understood: list[Understood] = field(default_factory=list)
    supplied: set[str] = field(default_factory=set)  # the options that gave some file what it lacked
    _faults: list[Skipped] = field(default_factory=list)
    fault_count: int = 0

    def skip_rows(
        self, file: str, sheet: str, rows: Ints, column: str, reason: Callable[[int], str], faulty: bool = False
    ) -> None:
        """Leave out the rows with these numbers. `reason` takes a position in `rows`."""
        listed = [Skipped(file, sheet, int(r), column, reason(i), faulty) for i, r in enumerate(rows[:MOST_LISTED])]
        if len(rows) > MOST_LISTED:
            more = f"{len(rows) - MOST_LISTED:,} more rows like those, up to row {np.max(rows)}."
            listed.append(Skipped(file, sheet, None, column, more, faulty))
        if faulty:
            self._faults += listed
            self.fault_count += len(rows)
        else:
            self.skipped += listed

    def settle(self, stop: bool) -> None:
        """Stop at the faults found since the last call, or go on without their rows and warn."""
        faults, count = sorted(self._faults, key=lambda fault: fault.row or np.inf), self.fault_count
        self._faults, self.fault_count = [], 0
        if not faults:
            return
        listed = " ".join(map(str, faults[:3])) + (f" And {count - 3:,} more." if count > 3 else "")
        if stop:
            raise BadRows(listed)
        self.skipped += faults
        self.warnings.append(f"Left out {counted(count, 'faulty value')}. {listed}")

    def absorb(self, other: "Log") -> None:
        self.notes += other.notes
        self.warnings += other.warnings
        self.skipped += other.skipped
        self.understood += other.understood
        self.supplied |= other.supplied
