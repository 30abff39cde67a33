"""One block of the Monitor's names, calibrated: their figures, and each quote against its fitted curve."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import BP, Floats, Ints
from analytics.calibration.fitting import Method, RowFits, fit_rows
from analytics.calibration.rows import fits_columns, model_rows
from analytics.calibration.targets import Targets, Use
from analytics.inputs.setups import Setup
from analytics.models.normal import NormalHazard
from analytics.monitor.curves import Line, at_tenor, quoted_bp
from analytics.pricing import Engine


@dataclass(frozen=True)
class Plan:
    """The keywords of `calibrate`, and the `tenor` of the spreads on show."""

    method: Method
    tenors: tuple[float, ...] | None
    use: Use
    tenor: float

    @property
    def is_narrowed(self) -> bool:
        return bool(self.tenors) or self.use != "both" or self.method == "paper"


class Stack:
    """A `setup` of many rows. It keeps its last fit, which serves at any tenor on show."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self._last: tuple[Hashable, RowFits] | None = None

    def fit(self, rows: Ints, plan: Plan) -> RowFits:
        setup, last, key = self.setup, self._last, (rows.tobytes(), plan.method, plan.tenors, plan.use)
        if last is None or last[0] != key:
            hold = setup.held | (setup.model.given - {"gamma", "rho"})
            market, model = setup.market[rows], model_rows(setup.model, rows)
            if plan.method == "exact" and not (market.contract_quotes.quoted | market.quanto_quotes.quoted).any():
                # With nothing to fit only the liquid spreads are wanted, and those are the same in the cheapest model.
                model = NormalHazard()
            self._last = last = key, fit_rows(market, model, hold, plan.method, plan.tenors, plan.use)
        return last[1]


def fit_lines(stack: Stack, lines: Sequence[Line], plan: Plan) -> tuple[dict[str, NDArray[Any]], pd.DataFrame]:
    """Columns with a value for each line; and a row for each of their quotes, indexed by its line's place."""
    rows = np.array([*(line.row for line in lines), *(row for line in lines for row in line.earlier.values())])
    fits = stack.fit(rows, plan)
    count, market = len(lines), fits.engine.market
    columns = {name: own for name, own in fits_columns(fits).items() if name not in ("date", "entity", "b", "y0")}

    # A fit may have been narrowed to some quotes, and all of them are set against it.
    every, usable = Targets.of(market), fits.problems == ""
    liquid, contract = (at_tenor(market, mids, plan.tenor) for mids in quoted_bp(market))
    has_curve = market.problems == ""
    lacking = (has_curve & np.isnan(liquid)) | (usable & np.isnan(contract))
    scores, curves = fits.scores, np.full((2, len(rows)), np.nan)
    if lacking[:count].any() or (usable.any() and plan.is_narrowed):
        tenors = np.union1d(every.tenors, [plan.tenor])
        engine, x = Engine(market, fits.engine.model, tenors), np.nan_to_num(fits.x)
        spreads = np.stack(np.broadcast_arrays(engine.liquid.spread, engine.contract(x[:, 0], x[:, 1]).spread))
        curves = np.where([has_curve, usable], spreads[..., np.searchsorted(tenors, plan.tenor)] / BP, np.nan)
        scores = every.scores(*spreads[..., np.searchsorted(tenors, every.tenors)])

    quoted_basis = at_tenor(market, market.quanto_quotes.mid, plan.tenor) / BP
    liquid = np.where(np.isnan(liquid), curves[0], liquid)
    from_curve = np.where(np.isnan(quoted_basis), curves[1], liquid - quoted_basis)
    inside = (every.shortest <= plan.tenor) & (plan.tenor <= every.longest)
    source = np.where(lacking, np.where(inside, "fitted curve", "extrapolated"), "quoted")
    contract = np.where(np.isnan(contract), from_curve, contract)
    columns |= {"state": _states(fits), "liquid_bp": liquid, "contract_bp": contract, "spreads_from": source}
    figures = {name: own[:count] for name, own in columns.items()} | _gamma_changes(fits, lines)
    return figures, _quotes(fits, every, scores, count)


def _gamma_changes(fits: RowFits, lines: Sequence[Line]) -> dict[str, Floats]:
    """The earlier days follow the lines' own in the block. A γ that was held has no change to show."""
    gamma = np.where(fits.free[:, 0], fits.x[:, 0], np.nan)
    changes = {name: np.full(len(lines), np.nan) for name in ("day", "month")}
    earlier = ((index, name) for index, line in enumerate(lines) for name in line.earlier)
    for place, (index, name) in enumerate(earlier, len(lines)):
        changes[name][index] = gamma[index] - gamma[place]
    return {f"gamma_{name}_change": values for name, values in changes.items()}


def _states(fits: RowFits) -> NDArray[np.str_]:
    """The gravest thing that each row's status says, in a word or two."""
    has_quote = fits.targets.quoted.any(axis=-1)
    cases = {
        "no basis": ~has_quote & (fits.engine.market.problems == ""),
        "failed": fits.problems != "",
        "not converged": ~fits.converged,
        "at bound": fits.at_bound.any(axis=-1),
        "extrapolated": np.broadcast_to(fits.targets.extrapolated, has_quote.shape),
        "misses quotes": fits.missed.any(axis=-1),
        "held": ~fits.free.any(axis=-1),
        "rho held": ~fits.free[:, 1],
    }
    return np.select(list(cases.values()), list(cases), "ok")


def _quotes(fits: RowFits, every: Targets, scores: Floats, count: int) -> pd.DataFrame:
    shown = every.quoted & (fits.problems == "")[:, None]
    line, column = np.nonzero(shown[:count])
    if not line.size:
        return pd.DataFrame()
    miss, error, mid = -scores[line, column], every.error[line, column] / BP, every.mid[line, column] / BP
    is_basis = every.is_basis[column]
    return pd.DataFrame(
        {
            "tenor_years": every.tenors[every.at[column]],
            "quote": np.where(is_basis, "basis", "contract"),
            "market_bp": np.round(mid, 9),
            "model_bp": mid - np.where(is_basis, -miss, miss) * error,
            "error_bp": error,
            "error_assumed": ~every.two_sided[line, column],
            "half_spreads": miss,
            "outside": np.abs(miss) > 1 + 1e-6,
            "is_tested": (shown.sum(axis=-1) > fits.free.sum(axis=-1))[line],
        },
        index=line,
    )
