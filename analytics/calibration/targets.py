"""The quotes that a calibration aims at: contract-currency spreads, quoted quanto spreads, or both."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from analytics.arrays import Bools, Floats, Ints, join
from analytics.errors import InputError
from analytics.market.market import Market

Use: TypeAlias = Literal["both", "contract", "quanto"]
USES: tuple[Use, ...] = ("both", "contract", "quanto")


@dataclass(frozen=True, eq=False)
class Targets:
    """Quotes along the last axis: contract spreads first, then quoted bases. `at` indexes `tenors`."""

    tenors: Floats
    at: Ints
    is_basis: Bools
    mid: Floats
    error: Floats
    two_sided: Bools

    @classmethod
    def of(cls, market: Market, use: Use = "both", tenors: Sequence[float] | None = None) -> "Targets":
        if use not in USES:
            raise InputError(f"'{use}' is not a kind of quote to fit. Choose from {', '.join(USES)}.")
        count = len(market.tenors)
        strips = market.contract_quotes, market.quanto_quotes
        mid = join(*(strip.mid for strip in strips))
        is_basis, position = np.repeat([False, True], count), np.tile(np.arange(count), 2)
        wanted = np.isfinite(mid).any(axis=tuple(range(mid.ndim - 1)))
        if use != "both":
            wanted &= is_basis == (use == "quanto")
        if tenors is not None:
            wanted &= np.isin(np.rint(market.tenors * 12), np.rint(np.multiply(tenors, 12)))[position]
        used, at = np.unique(position[wanted], return_inverse=True)
        error = join(*(strip.error(market.quote_error) for strip in strips))
        two_sided = join(*(strip.two_sided for strip in strips))
        return cls(
            market.tenors[used], at, is_basis[wanted], mid[..., wanted], error[..., wanted], two_sided[..., wanted]
        )

    @property
    def quoted(self) -> Bools:
        return np.isfinite(self.mid)

    @property
    def tenor_count(self) -> Ints:
        """How many different tenors each row has a quote for."""
        by_tenor = self.quoted[..., None] & (self.at[:, None] == np.arange(len(self.tenors)))
        return np.asarray(by_tenor.any(axis=-2).sum(axis=-1))

    def implied_contract(self, liquid: Floats) -> Floats:
        """The contract spread that each quote stands for, given the model's liquid spreads at `tenors`."""
        return np.where(self.is_basis, liquid[..., self.at] - self.mid, self.mid)

    def scores(self, liquid: Floats, contract: Floats) -> Floats:
        """The model's contract spread less each quote's, in standard errors; 0 where there is no quote."""
        return np.where(self.quoted, (contract[..., self.at] - self.implied_contract(liquid)) / self.error, 0.0)
