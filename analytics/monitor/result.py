"""The Monitor's tables."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from analytics.errors import InputError
from analytics.market.clauses import prices_both_events
from analytics.market.tenors import tenor_label
from analytics.monitor.headline import headline
from analytics.monitor.piece import Past, Piece
from analytics.monitor.rows import Row, rows_of
from analytics.notes import Note, counted, listing
from analytics.origins import Input, Inputs, joined
from analytics.readers import entity_key
from analytics.results import Result, short_table

KEY = ["date", "entity", "seniority", "liquid", "contract"]
_TEXTS = ["liquid", "contract", "clause", "spreads_from"]
_COLUMNS = [
    *KEY, "clause", "tenor_years", "liquid_bp", "contract_bp", "basis_bp", "relative_basis", "spreads_from",
    "gamma", "gamma_se", "gamma_any_rho_low", "gamma_any_rho_high", "rho", "rho_se", "rms_error_bp", "state", "status",
    "trend_tenor_years", "basis_day_change_bp", "basis_month_change_bp", "gamma_day_change", "gamma_month_change",
    "z_score", "percentile", "stale_days",
    "contract_low_bp", "contract_high_bp", "gamma_borrowed_low", "gamma_borrowed_high", "simulated",
]  # fmt: skip
_OF_A_QUOTE = [
    "tenor_years", "quote", "market_bp", "model_bp", "error_bp", "error_assumed", "half_spreads", "outside", "is_tested"
]  # fmt: skip


@dataclass(frozen=True, eq=False, repr=False)
class Monitor(Result):
    """Every name in each of its pairs, on its latest day. `tenor` is that of the spreads, in years.

    `notes` say how the quotes were taken, and which names could not be fitted.
    """

    tenor: float
    notes: tuple[Note, ...]
    _frame: pd.DataFrame = field(repr=False)
    """Sorted by name, and indexed by the place in `_pasts`."""
    _misses: pd.DataFrame = field(repr=False)
    _pasts: Sequence[Past] = field(repr=False)
    _given: Sequence[Callable[[], Iterable[Input]]] = field(repr=False)
    _has_jump: bool = field(repr=False)

    @classmethod
    def of_pieces(cls, pieces: Sequence[Piece], tenor: float, has_jump: bool, more: Sequence[Note]) -> "Monitor":
        """With `more` notes, which are about all the names."""
        placed = list(zip(pieces, accumulate((len(piece.pasts) for piece in pieces), initial=0), strict=False))
        frame = pd.concat([piece.rows for piece in pieces], ignore_index=True).reindex(columns=_COLUMNS)
        missed = [piece.misses.set_axis(piece.misses.index + first) for piece, first in placed if len(piece.misses)]
        misses = (pd.concat(missed) if missed else pd.DataFrame()).reindex(columns=_OF_A_QUOTE)
        for name in _TEXTS:
            if frame[name].hasnans:
                frame[name] = frame[name].astype("str").fillna("")
        liquid, contract = frame["liquid_bp"].to_numpy(), frame["contract_bp"].to_numpy()
        frame["tenor_years"], frame["basis_bp"] = tenor, (liquid - contract).round(9)
        frame["relative_basis"] = contract / np.where(liquid > 0, liquid, np.nan) - 1
        rows = rows_of(frame, "entity", "seniority", "contract", "clause", "state", "simulated")
        order = sorted(
            range(len(rows)), key=lambda at: (rows[at]["entity"], rows[at]["seniority"], rows[at]["contract"])
        )
        frame, rows = frame.take(order), [rows[at] for at in order]
        notes = [*(note for piece in pieces for note in piece.notes), *more, *_blends(rows)]
        if simulated := list(dict.fromkeys(row["entity"] for row in rows if row["simulated"])):
            notes = [Note(f"The quotes for {listing(simulated)} are simulated.", "simulated"), *notes]
        if failed := list(dict.fromkeys(row["entity"] for row in rows if row["state"] == "failed")):
            text = f"{listing(failed)} could not be fitted. The status says why."
            notes = [*notes, Note(text, "rows-failed", "warning")]
        pasts, given = [past for piece in pieces for past in piece.pasts], [piece.given for piece in pieces]
        return cls(tenor, tuple(dict.fromkeys(notes)), frame, misses, pasts, given, has_jump)

    @property
    def headline(self) -> str:
        """Where the market prices the deepest fall, and what moved most."""
        return " ".join(filter(None, headline(self._frame, self.has_jump)))

    @property
    def has_jump(self) -> bool:
        """Whether the model has a γ. Without one, only ρ is fitted."""
        return self._has_jump

    @cached_property
    def inputs(self) -> Inputs:
        """Each value that the fits rest on, with its owner and its origin."""
        found = []
        rows = rows_of(self._frame, "entity", "state", "status", "gamma", "gamma_se", "rho", "rho_se")
        fits = [row for row in rows if not np.isnan(row["gamma"])]
        for row in fits:
            for name in ("gamma", "rho"):
                if row["state"] == "borrowed":
                    found.append(Input(name, row[name], row["entity"], "borrowed", row["status"]))
                elif not np.isnan(row[f"{name}_se"]):
                    found.append(Input(name, row[name], row["entity"], "fitted"))
        settled = {(each.name, each.owner) for each in found}
        has_fit = {row["entity"] for row in fits}
        given = [
            each
            for listed in self._given
            for each in listed()
            if each.name not in ("gamma", "rho")
            or (each.owner in has_fit and (each.name, each.owner) not in settled)
            or each.origin == "typed"
        ]
        return joined([given, found])

    def to_frame(self) -> pd.DataFrame:
        """One row for each name, seniority and pair.

        `spreads_from` says whether the spreads are "quoted", from the "fitted curve", "extrapolated" or "borrowed".
        `state` is the gravest thing in `status`, in a word or two. The changes are of the quotes at
        `trend_tenor_years`, the nearest that is quoted. `z_score` and `percentile` set the relative basis against its
        own past year, and `stale_days` counts the days for which the contract quote has not moved.
        """
        return self._frame.reset_index(drop=True)

    def rich_and_cheap(self) -> pd.DataFrame:
        """One row for each contract or quanto quote, against its name's fitted curve.

        `half_spreads` is the quote less the curve, in half bid/asks: above zero, contract protection is rich. Beyond
        ±1 it is `outside`. A name with no more quotes than fitted parameters can miss none, and is not `is_tested`.
        """
        return self._frame[KEY].join(self._misses, how="inner").reset_index(drop=True)

    def against(self, benchmark: str) -> pd.DataFrame:
        """Each name's basis less that of the `benchmark` name, on the same day and in the same pair.

        This is De Santis's measure of redenomination risk. Where `excess_basis_bp` is missing, `remark` says why.
        """
        frame = self._frame
        names = {entity_key(name): name for name in frame["entity"].unique()}
        if (name := names.get(entity_key(benchmark))) is None:
            raise InputError(
                f"The benchmark '{benchmark[:60]}' has no quotes. There are for {listing([*names.values()])}."
            )
        has_basis = frame["basis_bp"].notna() & (frame["state"] != "borrowed")
        own = frame[has_basis & (frame["entity"] == name)]
        if own.empty:
            raise InputError(f"The benchmark {name} has no {tenor_label(self.tenor)} basis.")
        rows = frame[has_basis & (frame["entity"] != name)].filter([*KEY, "clause", "tenor_years", "basis_bp"])
        rows = rows.assign(benchmark=name, benchmark_basis_bp=np.nan, remark=f"{name} is not quoted in this pair")
        # Of its seniorities in one pair, the senior one comes last and stands.
        for index, theirs in own.sort_values("seniority", key=lambda tiers: tiers == "senior").iterrows():
            dates, basis, _ = self._pasts[int(str(index))]
            by_day = pd.Series(basis, pd.DatetimeIndex(dates))
            by_day[theirs["date"]] = theirs["basis_bp"]
            alike = (rows["liquid"] == theirs["liquid"]) & (rows["contract"] == theirs["contract"])
            found = by_day.reindex(rows["date"]).to_numpy()
            differs = (rows["clause"] != theirs["clause"]) & (rows["clause"] != "") & (theirs["clause"] != "")
            remarks = np.where(differs, f"{name} is quoted under another clause, {theirs['clause']}", "")
            remarks = np.where(np.isnan(found), f"{name} has no basis on that day", remarks)
            rows.loc[alike, "benchmark_basis_bp"], rows.loc[alike, "remark"] = found[alike], remarks[alike]
        is_unlike = frame["state"] == "clauses differ"
        is_tainted = rows["benchmark_basis_bp"].notna() & (is_unlike[rows.index] | is_unlike[own.index].any())
        rows.loc[is_tainted, "remark"] = "part of the gap is from clauses that differ between the currencies"
        rows.insert(len(rows.columns) - 1, "excess_basis_bp", (rows["basis_bp"] - rows["benchmark_basis_bp"]).round(9))
        return pd.DataFrame(rows).reset_index(drop=True)

    def sparklines(self) -> list[Floats]:
        """For each row of `to_frame`, its quoted basis in bp over the past year; empty where it has no past."""
        return [self._pasts[index].last_year for index in self._frame.index]

    def summary(self) -> str:
        shown = self._frame[["date", "entity", "contract", "liquid_bp", "basis_bp", "gamma", "gamma_se", "state"]]
        heading = f"Monitor: {counted(self._frame['entity'].nunique(), 'name')} at {tenor_label(self.tenor)}"
        return "\n".join(
            [heading, self.headline, short_table(shown), *(f"  {each.level}: {each}" for each in self.notes[:6])]
        )


def _blends(rows: list[Row]) -> list[Note]:
    names = sorted(
        {row["entity"] for row in rows if prices_both_events(row["entity"], row["clause"], row["simulated"])}
    )
    text = f"For {listing(names)}, γ is fitted to CR14 quotes, and blends default with redenomination."
    return [Note(text, "gamma-is-a-blend")] if names else []
