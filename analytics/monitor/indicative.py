"""The contract curve of a name that borrows its γ and ρ, and how far off it may be."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analytics.arrays import BP, Floats, floats
from analytics.calibration.fitting import BOUNDS
from analytics.errors import InputError
from analytics.inputs.assumptions import BORROW, Assumptions
from analytics.inputs.borrowing import Lender, Loan, loan_for
from analytics.inputs.market_data import MarketData
from analytics.inputs.setups import Setup
from analytics.market.dates import DateLike
from analytics.notes import Note
from analytics.pricing import Engine, Tenors, pricing_warnings, tenor_array
from analytics.results import Result

_ERRORS = 2.0
_ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False)


@dataclass(frozen=True, eq=False, repr=False)
class IndicativeCurve(Result):
    """A name's contract curve at the `gamma` and `rho` that it borrows from its `lenders`.

    The range is the least and the greatest spread at any lender's own γ and ρ, each taken up to two standard errors
    either way, and at any ρ where a lender's quotes cannot give one. `gamma_low` and `gamma_high` span the same. The
    name may be unlike all its lenders, which no range can show. `notes` say what was borrowed, and what is doubtful.
    """

    gamma: float
    rho: float
    gamma_low: float
    gamma_high: float
    lenders: tuple[str, ...]
    notes: tuple[Note, ...]
    _frame: pd.DataFrame = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """One row for each tenor: `liquid_bp`, `contract_bp` with `low_bp` and `high_bp`, and `basis_bp`."""
        return self._frame.copy()

    def summary(self) -> str:
        return "\n".join([super().summary(), *(f"  {note.level}: {note}" for note in self.notes)])


def indicative_curve(
    data: MarketData,
    name: str,
    date: DateLike | None = None,
    *,
    assumptions: Assumptions,
    seniority: str | None = None,
    clause: str | None = None,
    contract: str | None = None,
    tenors: Tenors | None = None,
) -> IndicativeCurve:
    """The curve, with its range, of a `name` in `data` that has no contract quote on that `date`.

    `assumptions` say whom it borrows from, as `Assumptions().for_name("Portugal", borrow="Italy; Spain")` does. `date`,
    `seniority`, `clause` and `contract` are those of `MarketData.setup`. `tenors` are in years or as "5Y": the quoted
    ones unless given.

    >>> quotes = desk.quotes.query("entity != 'Estrada' or currency == 'USD'")
    >>> borrowing = Assumptions().for_name("Estrada", borrow="Valmora")
    >>> indicative_curve(MarketData(quotes), "Estrada", assumptions=borrowing).lenders
    ('Valmora',)
    """
    unlent = assumptions.without(BORROW)
    setup = data.setup(name, date, assumptions=unlent, seniority=seniority, clause=clause, contract=contract)
    loan = loan_for(data, setup, assumptions, clause)
    if loan is None:
        raise InputError(f"{setup.market.entity} has no names to borrow from. Give them as its 'borrow'.")
    if not loan.values:
        raise InputError(loan.notes[0])
    return curve_of(setup, loan, tenors)


def curve_of(setup: Setup, loan: Loan, tenors: Tenors | None = None) -> IndicativeCurve:
    """`setup` is one name's, before it has borrowed."""
    lent = loan.given_to(setup)
    market, model = lent.market, lent.model
    years = tenor_array(market, tenors)
    middle = np.array([model.jump, model.rho])
    points = np.concatenate([lender.turned(_plausible(lender)) for lender in loan.lenders])
    points = np.where([name in loan.values for name in ("gamma", "rho")], np.clip(points, *BOUNDS), middle)
    points = np.vstack([middle, points])
    engine = Engine(market, model, years)
    liquid, spreads = engine.liquid.spread / BP, engine.contract(points[:, 0], points[:, 1]).spread / BP
    frame = pd.DataFrame(
        {
            "tenor_years": years,
            "liquid_bp": liquid,
            "contract_bp": spreads[0],
            "low_bp": spreads.min(axis=0),
            "high_bp": spreads.max(axis=0),
            "basis_bp": liquid - spreads[0],
            "borrowed_from": loan.labels,
        }
    )
    notes = (*market.notes, *pricing_warnings(market, model, float(years.max())))
    gamma, rho = middle.tolist()
    low, high = float(points[:, 0].min()), float(points[:, 0].max())
    return IndicativeCurve(gamma, rho, low, high, tuple(loan.names), notes, frame).of(market, model)


def _plausible(lender: Lender) -> Floats:
    """Points (γ, ρ) around the edge of what the lender's quotes allow."""
    fit = lender.fit
    covariance = np.nan_to_num(fit.covariance)
    slope = covariance[0, 1] / covariance[1, 1] if covariance[1, 1] else 0.0
    gamma_alone = np.sqrt(max(covariance[0, 0] - slope * covariance[0, 1], 0.0))
    rho = np.clip(fit.rho + _ERRORS * np.sqrt(covariance[1, 1]) * np.cos(_ANGLES), -1, 1)
    gamma = fit.gamma + slope * (rho - fit.rho) + _ERRORS * gamma_alone * np.sin(_ANGLES)
    points = [np.column_stack([gamma, rho])]
    if not np.isnan(fit.gamma_any_rho_low) and not lender.holds_rho:
        # A higher ρ widens the contract spread, so it takes the lower γ.
        ends = floats([[fit.gamma_any_rho_low, 1], [fit.gamma_any_rho_high, -1]])
        points += [ends + np.array([side * _ERRORS * gamma_alone, 0]) for side in (-1, 1)]
    return floats(np.clip(np.concatenate(points), *BOUNDS))
