"""What a basis is made of (Ehlers and Schönbucher, section 4.3), and how much of it correlation alone can give."""

from dataclasses import dataclass
from itertools import product
from math import factorial

import numpy as np
import pandas as pd

from analytics.arrays import BP, Floats, floats
from analytics.file_values import with_file_values
from analytics.market.cds import Pricer
from analytics.market.market import Market
from analytics.models.base import Model
from analytics.pricing import Engine, Tenors, tenor_array

DRIVERS = ("jump", "correlation", "recovery", "rates")


@dataclass(frozen=True, eq=False)
class Drivers:
    """Each driver's share of the basis by tenor, in the order of `DRIVERS`. The shares sum to the basis exactly."""

    shares_bp: Floats

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({f"{name}_bp": share for name, share in zip(DRIVERS, self.shares_bp, strict=True)})


def basis_drivers(market: Market, model: Model, tenors: Tenors | None = None) -> pd.DataFrame:
    """By tenor: each driver's share of the basis, and the lowest and highest basis that correlation alone can give.

    The basis is that of `model` on `market`. The drivers are the jump, correlation, recovery and rates, and their
    shares, in bp, sum to it. `tenors` are in years or as "5Y": the quoted ones unless given.

    >>> shares = basis_drivers(market, Lognormal(gamma=-0.3, rho=-0.5), "5Y")
    >>> shares[["jump_bp", "correlation_bp"]].round().values.tolist()
    [[36.0, 9.0]]
    """
    years, model = tenor_array(market, tenors), with_file_values(market, model)
    engine = Engine(market, model, years)
    frame, (low, high) = (
        split_basis(engine, float(model.jump), float(model.rho)).to_frame(),
        correlation_reach_bp(engine),
    )
    frame.insert(0, "tenor_years", years)
    return frame.assign(no_jump_low_bp=low, no_jump_high_bp=high)


def split_basis(engine: Engine, gamma: float, rho: float) -> Drivers:
    """Shapley values: each driver's effect, averaged over every order in which the four could be switched on."""
    market = engine.market
    hazards = engine.solution.contract(floats([[0.0], [gamma]]), floats([[0.0, rho]]))
    losses = 1 - np.array([market.recovery, market.expected_recovery(gamma)])
    unit_spreads = [
        Pricer(schedule, discount, 0.0).legs(hazards).spread
        for schedule, discount in (
            (engine.schedule, market.discount),
            (engine.contract_schedule, market.discount_contract),
        )
    ]
    # One axis for each driver, off and then on, and the tenor last.
    spreads = np.stack(unit_spreads, axis=-2)[:, :, None] * losses[:, None, None]
    count = len(DRIVERS)
    spreads = np.broadcast_to(spreads, (*[2] * count, spreads.shape[-1]))
    shares = np.zeros((count, spreads.shape[-1]))
    for driver, others in product(range(count), product((0, 1), repeat=count - 1)):
        off, on = np.moveaxis(spreads, driver, -2)[others]
        shares[driver] += factorial(sum(others)) * factorial(count - 1 - sum(others)) / factorial(count) * (off - on)
    return Drivers(shares / BP)


def correlation_reach_bp(engine: Engine) -> tuple[Floats, Floats]:
    """The lowest and the highest basis by tenor with no jump, as ρ runs from −1 to 1."""
    basis = (engine.liquid.spread - engine.contract(0.0, floats([-1.0, 1.0])).spread) / BP
    return basis.min(axis=0), basis.max(axis=0)
