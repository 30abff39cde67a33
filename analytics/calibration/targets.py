"""The quotes that a calibration aims at: contract-currency spreads, quoted quanto spreads, or both."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from analytics.arrays import BP, Bools, Floats, Ints, join
from analytics.errors import InputError
from analytics.market.market import Market
from analytics.market.tenors import tenor_label
from analytics.notes import Note

Use: TypeAlias = Literal["both", "contract", "quanto"]
USES: tuple[Use, ...] = ("both", "contract", "quanto")


@dataclass(frozen=True, eq=False)
class Quotes:
    """Quotes along the last axis: contract spreads first, then quoted bases. `at` indexes `tenors`."""

    tenors: Floats
    at: Ints
    is_basis: Bools
    mid: Floats
    error: Floats
    two_sided: Bools

    @property
    def quoted(self) -> Bools:
        return np.isfinite(self.mid)

    @property
    def tenor_count(self) -> Ints:
        """How many different tenors each row has a quote for."""
        by_tenor = self.quoted[..., None] & (self.at[:, None] == np.arange(len(self.tenors)))
        return np.asarray(by_tenor.any(axis=-2).sum(axis=-1))

    @property
    def tolerance(self) -> str:
        """In words, where the model is when it fits a quote. A lone mid has no bid/ask to be inside."""
        return "inside bid/ask" if self.two_sided[self.quoted].all() else "within the error"

    def only(self, kept: Bools) -> "Quotes":
        """The quotes that are `kept` on each row, without the columns and tenors that no row then has."""
        wanted = kept.any(axis=tuple(range(kept.ndim - 1)))
        used, at = np.unique(self.at[wanted], return_inverse=True)
        return replace(
            self,
            tenors=self.tenors[used],
            at=at,
            is_basis=self.is_basis[wanted],
            mid=np.where(kept, self.mid, np.nan)[..., wanted],
            error=self.error[..., wanted],
            two_sided=self.two_sided[..., wanted],
        )

    def labels(self, contract: str) -> list[str]:
        """Such as "5Y EUR" and "5Y basis"."""
        kinds = np.where(self.is_basis, "basis", contract)
        return [f"{tenor_label(self.tenors[at])} {kind}" for at, kind in zip(self.at, kinds, strict=True)]

    def implied_contract(self, liquid: Floats) -> Floats:
        """The contract spread that each quote stands for, given the model's liquid spreads at `tenors`."""
        return np.where(self.is_basis, liquid[..., self.at] - self.mid, self.mid)

    def scores(self, liquid: Floats, contract: Floats) -> Floats:
        """The model's contract spread less each quote's, in standard errors; 0 where there is no quote."""
        return np.where(self.quoted, (contract[..., self.at] - self.implied_contract(liquid)) / self.error, 0.0)


@dataclass(frozen=True, eq=False)
class Targets(Quotes):
    """The quotes to fit.

    One outside its row's liquid tenors would measure how the liquid curve is extrapolated, and not γ. It is in
    `left_out` instead, unless the row has no other: then it is kept, and the row is `extrapolated`.
    """

    left_out: Quotes
    extrapolated: Bools
    shortest: Floats
    longest: Floats
    """Each row's shortest and longest liquid tenor."""

    @classmethod
    def of(cls, market: Market, use: Use = "both", tenors: Sequence[float] | None = None) -> "Targets":
        if use not in USES:
            raise InputError(f"'{use}' is not a kind of quote to fit. Choose from {', '.join(USES)}.")
        count, strips = len(market.tenors), (market.contract_quotes, market.quanto_quotes)
        every = Quotes(
            market.tenors,
            np.tile(np.arange(count), 2),
            np.repeat([False, True], count),
            join(*(strip.mid for strip in strips)),
            join(*(strip.error(market.quote_error) for strip in strips)),
            join(*(strip.two_sided for strip in strips)),
        )
        wanted, pillars = every.quoted, market.liquid_quotes.quoted
        if use != "both":
            wanted = wanted & (every.is_basis == (use == "quanto"))
        if tenors is not None:
            chosen = chosen_tenors(market, tenors)
            wanted = wanted & chosen[every.at]
            if market.mode == "parameter":
                # The paper's method fits its liquid curve at the chosen tenors alone.
                pillars = pillars & chosen
        shortest = np.where(pillars, market.tenors, np.inf).min(axis=-1, initial=np.inf)
        longest = np.where(pillars, market.tenors, -np.inf).max(axis=-1, initial=-np.inf)
        own = market.tenors[every.at]
        inside = (own >= shortest[..., None]) & (own <= longest[..., None])
        has_inside = (wanted & inside).any(axis=-1)
        left_out = wanted & ~inside & has_inside[..., None]
        return cls(
            **vars(every.only(wanted & ~left_out)),
            left_out=every.only(left_out),
            extrapolated=np.asarray(wanted.any(axis=-1) & pillars.any(axis=-1) & ~has_inside),
            shortest=shortest,
            longest=longest,
        )

    def left_out_frame(self, liquid: str) -> pd.DataFrame:
        """For one market: a row for each quote that is left out, with the reason. `liquid` is that currency."""
        quotes, tenors = self.left_out, self.left_out.tenors[self.left_out.at]
        reasons = [
            f"shorter than the first {liquid} quote, {tenor_label(float(self.shortest))}"
            if tenor < self.shortest
            else f"longer than the last {liquid} quote, {tenor_label(float(self.longest))}"
            for tenor in tenors
        ]
        return pd.DataFrame(
            {
                "tenor_years": tenors,
                "quote": np.where(quotes.is_basis, "basis", "contract"),
                "market_bp": quotes.mid / BP,
                "error_bp": quotes.error / BP,
                "error_assumed": ~quotes.two_sided,
                "reason": pd.Series(reasons, dtype="str"),
            }
        )

    def notes(self, market: Market) -> list[Note]:
        """For one market: which quotes are left out, or that the fit rests on an extrapolation."""
        if not (self.extrapolated or self.left_out.at.size):
            return []
        first, last = tenor_label(float(self.shortest)), tenor_label(float(self.longest))
        quoted = f"{market.liquid} is quoted " + (f"only at {first}" if first == last else f"from {first} to {last}")
        if self.extrapolated:
            text = (
                f"{quoted}, so the fit to {', '.join(self.labels(market.contract))} rests on an extrapolated "
                f"{market.liquid} curve. γ may be far off, and its standard error does not allow for that."
            )
            return [Note(text, "fit-extrapolated", "warning")]
        text = (
            f"Left out of the fit: {', '.join(self.left_out.labels(market.contract))}. {quoted}, and a quote outside "
            "that would measure how its curve is extrapolated, not γ."
        )
        return [Note(text, "quotes-left-out")]


def chosen_tenors(market: Market, tenors: Sequence[float]) -> Bools:
    """Which of the market's tenors are among `tenors`, in years."""
    return np.isin(np.rint(market.tenors * 12), np.rint(np.multiply(tenors, 12)))
