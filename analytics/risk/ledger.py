"""The slow results of a valuation as plain values, so that other processes can work out some batches each."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Ledger:
    """`entries` survive JSON. They hold for one set of data, and each is named by all else that it depends on."""

    entries: dict[str, Any] = field(default_factory=dict)
    heading: str = ""

    def under(self, *terms: object) -> "Ledger":
        """The same entries, for results that also depend on these `terms`."""
        words = repr([self.heading, *(each.tolist() if isinstance(each, np.ndarray) else each for each in terms)])
        return Ledger(self.entries, hashlib.blake2b(words.encode(), digest_size=16).hexdigest())

    def entry(self, compute: Callable[[], Any]) -> Any:
        if self.heading not in self.entries:
            self.entries[self.heading] = compute()
        return self.entries[self.heading]
