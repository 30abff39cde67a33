"""What is kept of one block of daily fits."""

import numpy as np
import pandas as pd

from analytics.arrays import BP, Floats, Ints, floats, take
from analytics.calibration.fitting import RowFits
from analytics.calibration.rows import fits_columns
from analytics.history.comovement import jumpless_spreads
from analytics.history.profile import NODES, refit_at_nodes
from analytics.history.table import HEDGING_TENORS, by_node, by_tenor
from analytics.pricing import Engine


def measure(fits: RowFits, tenors: Floats, main: Ints, profile: bool) -> pd.DataFrame:
    """The fits, the model's spreads at `tenors`, and perhaps the profile in ρ. `main` indexes each row's own tenor."""
    same = np.array_equal(fits.targets.tenors, tenors)
    engine = fits.engine if same else Engine(fits.engine.market, fits.engine.model, tenors)
    priced, fitted = engine.market.problems == "", fits.problems == ""
    liquid = np.where(priced[:, None] & (engine.liquid.spread > 0), engine.liquid.spread, np.nan)
    columns = {by_tenor("model_bp", tenor): liquid[:, index] / BP for index, tenor in enumerate(tenors)}
    any_rho = None
    if fitted.any():
        values = _fitted(fits, engine, tenors, liquid)
        if profile:
            values |= _profiled(fits, engine, tenors, liquid, main)
            any_rho = fits.span_over_rho(np.expm1([values[key] for key in by_node("log_jump")]))
        values |= {"left_out": floats(fits.targets.left_out.quoted.sum(axis=-1))}
        values |= {"extrapolated": floats(fits.targets.extrapolated)}
        columns |= {name: np.where(fitted, value, np.nan) for name, value in values.items()}
    own = {name: values for name, values in fits_columns(fits, any_rho).items() if name not in ("date", "entity")}
    return pd.DataFrame(own | columns)


def _fitted(fits: RowFits, engine: Engine, tenors: Floats, liquid: Floats) -> dict[str, Floats]:
    gamma, rho = np.nan_to_num(fits.x).T
    relative = engine.contract(gamma, rho).spread / liquid - 1
    values = engine.model.values()
    columns = {name: values[name] + np.zeros(len(rho)) for name in values.keys() & {"sigma_y", "sigma_z"}}
    columns |= {by_tenor("relative", tenor): relative[:, tenors == tenor][:, 0] for tenor in (1.0, 5.0)}
    if HEDGING_TENORS[1] in tenors:
        ends = np.searchsorted(tenors, HEDGING_TENORS)
        columns["relative_slope"] = np.diff(relative[:, ends])[:, 0]
        columns["annuity_slope"] = np.diff(engine.liquid.annuity[:, ends])[:, 0]
    return columns


def _profiled(fits: RowFits, engine: Engine, tenors: Floats, liquid: Floats, main: Ints) -> dict[str, Floats]:
    jumpless = engine.contract(0.0, NODES[:, None]).spread
    profile, spreads = refit_at_nodes(fits, engine, np.searchsorted(tenors, fits.targets.tenors), jumpless)
    profile["jumpless"] = take(jumpless_spreads(engine) / liquid, main[:, None])[..., 0] - 1
    profile |= {by_tenor("relative", t): (spreads / liquid)[..., tenors == t][..., 0] - 1 for t in (1.0, 5.0)}
    return {key: row for name, rows in profile.items() for key, row in zip(by_node(name), rows, strict=True)}
