"""The running account of a reading: notes, warnings, and what was left out."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from analytics.arrays import Ints
from analytics.errors import Question
from analytics.notes import Note, counted
from analytics.readers.results import BadRows, Skipped, Understood, place

MOST_LISTED = 500


class Mark(NamedTuple):
    """Rows that were left out: "faulty", "unaccounted" or "unneeded". `listed` gives the reasons of the first few."""

    rows: Ints
    state: str
    listed: list[Skipped]


@dataclass
class Log:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    understood: list[Understood] = field(default_factory=list)
    supplied: set[str] = field(default_factory=set)  # the options that gave some file what it lacked
    marks: list[Mark] = field(default_factory=list)  # may be shared between logs, to outlive one that is given up
    questions: list[Question] = field(default_factory=list)  # what was assumed, and may still be answered
    _faults: list[Skipped] = field(default_factory=list)
    fault_count: int = 0

    def note(self, text: str, code: str, place: str = "") -> None:
        self.notes.append(Note(text, code, "note", place))

    def warn(self, text: str, code: str, place: str = "") -> None:
        self.warnings.append(Note(text, code, "warning", place))

    def skip_rows(
        self,
        file: str,
        sheet: str,
        rows: Ints,
        column: str,
        reason: Callable[[int], str],
        faulty: bool = False,
        is_unaccounted: bool = False,
    ) -> None:
        """Leave out the rows with these numbers. `reason` takes a position in `rows`.

        Rows that are neither faulty nor known to be of no use are `is_unaccounted`, and bring a warning.
        """
        if not len(rows):
            return
        listed = [Skipped(file, sheet, int(r), column, reason(i), faulty) for i, r in enumerate(rows[:MOST_LISTED])]
        if len(rows) > MOST_LISTED:
            more = f"{len(rows) - MOST_LISTED:,} more rows like those, up to row {np.max(rows)}."
            listed.append(Skipped(file, sheet, None, column, more, faulty))
        self.marks.append(Mark(rows, "faulty" if faulty else "unaccounted" if is_unaccounted else "unneeded", listed))
        if is_unaccounted:
            more = f" And {counted(len(rows) - 2, 'more row')}." if len(rows) > 2 else ""
            text = f"Some numbers were not used. {' '.join(map(str, listed[:2]))}{more}"
            self.warn(text, "unused-numbers", place(file, sheet))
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
        self.warn(f"Left out {counted(count, 'faulty value')}. {listed}", "faulty-rows", faults[0].file)

    def absorb(self, other: "Log") -> None:
        self.notes += other.notes
        self.warnings += other.warnings
        self.skipped += other.skipped
        self.understood += other.understood
        self.questions += other.questions
        self.supplied |= other.supplied
