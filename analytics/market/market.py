"""Everything that the market gives a model: quotes in two currencies, rates, recovery, and the liquid curve."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import BP, Bools, Dates, Floats, Ints, Number
from analytics.errors import InputError
from analytics.market.bootstrap import Bootstrapped, Bootstrapper
from analytics.market.curves import Curve
from analytics.market.dates import DateLike
from analytics.market.quotes import Strip
from analytics.market.schedule import Convention
from analytics.market.severity import tilted_recovery
from analytics.market.tenors import tenor_label
from analytics.parameters import Mode


@dataclass(frozen=True, eq=False, kw_only=True)
class Market:
    """One entity on one day, from `from_quotes` or `without_quotes`; or many as rows of arrays, from `stack`.

    In market mode a model is fitted to `curve`. In parameter mode there is none, and its own parameters set it.
    """

    dates: Dates
    entities: NDArray[np.object_]
    liquid: str
    contract: str
    convention: Convention
    mode: Mode
    tenors: Floats
    liquid_quotes: Strip
    contract_quotes: Strip
    quanto_quotes: Strip
    discount: Curve
    discount_contract: Curve
    recovery: Number
    recovery_contract: Number
    recovery_sd: Number = 0.0
    quote_error: Number
    coupon: Number
    columns: Mapping[str, Floats] = field(default_factory=dict)
    """Parameters that the file gives for each row; NaN where it gives none."""
    flaws: NDArray[np.object_]
    """For each row, what is wrong with its inputs, or ''."""
    notes: tuple[str, ...] = ()

    @staticmethod
    def from_quotes(
        quotes: pd.DataFrame,
        liquid: str = "USD",
        contract: str | None = None,
        *,
        date: DateLike | None = None,
        entity: str | None = None,
        convention: str = "isda",
        rates: pd.DataFrame | None = None,
        **terms: float,
    ) -> "Market":
        """The market of one date and entity, with its liquid curve bootstrapped.

        `terms` are `recovery`, `recovery_contract`, `recovery_sd`, `rate`, `rate_contract`, `quote_error` and
        `coupon`, as decimals. One that is not given comes from a column of that name, or else is assumed. `rates`
        gives whole curves.
        """
        from analytics.market.assembly import assemble, choose_one

        return assemble(choose_one(quotes, date, entity), liquid, contract, convention, rates, terms)[0].checked()

    @staticmethod
    def stack(
        quotes: pd.DataFrame,
        liquid: str = "USD",
        contract: str | None = None,
        *,
        convention: str = "isda",
        rates: pd.DataFrame | None = None,
        **terms: float,
    ) -> "Market":
        """Every date and entity as one row. A bad row raises nothing: `problems` says what is wrong with it."""
        from analytics.market.assembly import assemble

        return assemble(quotes, liquid, contract, convention, rates, terms)

    @staticmethod
    def without_quotes(
        liquid: str = "USD",
        contract: str | None = None,
        *,
        date: DateLike | None = None,
        convention: str = "quarterly",
        rates: pd.DataFrame | None = None,
        **terms: float,
    ) -> "Market":
        """A market for parameter mode. The date, today unless given, matters only to `isda` and to dated rates."""
        from analytics.market.assembly import assemble_blank

        return assemble_blank(date or dt.date.today(), liquid, contract, convention, rates, terms)

    @property
    def date(self) -> dt.date:
        return dt.date.fromisoformat(str(self.dates))

    @property
    def entity(self) -> str:
        return str(self.entities)

    @property
    def curve(self) -> Curve | None:
        """The liquid hazard curve; None in parameter mode."""
        return self._bootstrapped.curve if self.mode == "market" else None

    @cached_property
    def problems(self) -> NDArray[np.object_]:
        """For each row, why it cannot be priced, or ''."""
        if self.mode == "parameter":
            return self.flaws
        fitted = self._bootstrapped
        problems = np.broadcast_to(self.flaws, fitted.failed.shape).copy()
        for row in map(tuple, np.argwhere((fitted.failed >= 0) & (problems == ""))):
            problems[row] = self._explain_failure(row)
        return problems

    def expected_recovery(self, gamma: Number) -> Number:
        """In the contract currency. An uncertain recovery falls with that currency, so harsh defaults count less."""
        return tilted_recovery(self.recovery_contract, self.recovery_sd, gamma)

    def checked(self) -> "Market":
        """This market, or an error for the first row that cannot be priced."""
        for problem in self.problems.flat:
            if problem:
                raise InputError(problem)
        return self

    def replace(self, **changes: Any) -> "Market":
        """A copy with other fields, such as `recovery` or `liquid_quotes`. Its curve is fitted afresh."""
        return replace(self, **changes)

    def __getitem__(self, rows: int | slice | Ints | Bools) -> "Market":
        """Some rows of a stack; an integer gives a plain market."""

        def pick(value: Any) -> Any:
            if isinstance(value, Curve):
                return Curve(value.knots, value.rates[rows]) if value.rates.ndim > 1 else value
            if isinstance(value, Mapping):
                return {name: pick(values) for name, values in value.items()}
            if isinstance(value, np.ndarray) and value.ndim:
                return value[rows, ...] if isinstance(rows, int) else value[rows]
            return value[rows] if isinstance(value, Strip) else value

        return replace(self, **{f.name: pick(getattr(self, f.name)) for f in fields(self) if f.name != "tenors"})

    @cached_property
    def _bootstrapped(self) -> Bootstrapped:
        pillar = self._is_pillar
        bootstrapper = Bootstrapper(self.convention, self.dates, self.tenors[pillar], self.discount, self.recovery)
        return bootstrapper.fit(self.liquid_quotes.mid[..., pillar])

    @property
    def _is_pillar(self) -> Bools:
        quoted = self.liquid_quotes.quoted.reshape(-1, len(self.tenors)).any(axis=0)
        return np.asarray(quoted if quoted.any() else ~quoted)

    def _explain_failure(self, row: tuple[int, ...]) -> str:
        fitted, pillar = self._bootstrapped, self._is_pillar
        shape = fitted.legs.annuity.shape
        mids = np.broadcast_to(self.liquid_quotes.mid[..., pillar], shape)[row] / BP
        lines = np.broadcast_to(self.liquid_quotes.row[..., pillar], shape)[row]
        labels = [tenor_label(tenor) for tenor in self.tenors[pillar]]
        at = int(fitted.failed[row])
        nearest = fitted.legs.protection[row][at] / max(fitted.legs.annuity[row][at], 1e-12) / BP
        earlier = np.flatnonzero(np.isfinite(mids[:at]))
        quote = f"The {labels[at]} {self.liquid} quote ({mids[at]:.6g} bp{f', row {lines[at]}' if lines[at] else ''})"
        after = f" after {labels[earlier[-1]]} at {mids[earlier[-1]]:.6g} bp" if earlier.size else ""
        if nearest > mids[at]:
            lowest = np.ceil(nearest * 10) / 10
            return (
                f"{quote} is too low{after}: it needs a negative hazard. "
                f"The lowest {labels[at]} quote that fits is {lowest:.1f} bp."
            )
        return (
            f"{quote} is too high{after}: even certain default is worth less at this recovery. "
            f"The highest {labels[at]} quote that fits is {np.floor(nearest * 10) / 10:.1f} bp."
        )
