"""Calibration of a stack of markets, a block of rows at a time so that memory stays bounded."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
import pandas as pd

from analytics.arrays import Bools, Ints
from analytics.calibration.fitting import Method, RowFits, fit_rows
from analytics.calibration.targets import Use
from analytics.market.market import Market
from analytics.models.base import Model

BLOCK = 128


def flag_rows(market: Market, rows: Bools, flaw: str) -> Market:
    """The market with this flaw on those of `rows` that have none yet."""
    fresh = rows & (market.flaws == "")
    return market.replace(flaws=np.where(fresh, flaw, market.flaws).astype(object)) if np.any(fresh) else market


def model_rows(model: Model, rows: slice | Ints) -> Model:
    """Some rows of a model whose parameters are numbers, or arrays with a value a row."""
    return model.replace(**{name: v[rows] for name, v in model.values().items() if isinstance(v, np.ndarray)})


def with_file_parameters(market: Market, model: Model, typed: Collection[str] = ()) -> tuple[Market, Model, set[str]]:
    """The model with each parameter that the file has a column for, unless it was `typed`; and those names.

    A row with no value takes the model's. A row with a value out of range is flagged in the market.
    """
    values = {}
    for name, parameter in model.parameters().items():
        if name in market.columns and name not in typed:
            given = market.columns[name]
            allowed = parameter.allows(given)
            fallback = model.values().get(name)
            bad = ~allowed & (np.isfinite(given) | (fallback is None))
            market = flag_rows(market, bad, f"The file's {name} must be {parameter.range_text()}.")
            values[name] = np.where(allowed, given, parameter.slider[1] if fallback is None else fallback)
    return market, model.replace(**values), set(values)


def fit_blocks(
    market: Market,
    model: Model,
    hold: Collection[str] = (),
    method: Method = "exact",
    tenors: Sequence[float] | None = None,
    use: Use = "both",
) -> Iterator[RowFits]:
    """The fits of successive blocks of rows."""
    for first in range(0, len(market.dates), BLOCK):
        rows = slice(first, first + BLOCK)
        yield fit_rows(market[rows], model_rows(model, rows), hold, method, tenors, use)


def fits_frame(fits: RowFits) -> pd.DataFrame:
    """One row for each date and entity. After the paper's method it has b and y0 too."""
    market, usable = fits.engine.market, fits.problems == ""
    frame = pd.DataFrame(
        {
            "date": market.dates,
            "entity": market.entities,
            "gamma": fits.x[..., 0],
            "gamma_se": fits.errors[..., 0],
            "rho": fits.x[..., 1],
            "rho_se": fits.errors[..., 1],
            "rms_error_bp": fits.rms_error_bp,
            "status": fits.statuses(),
        }
    )
    if market.mode == "parameter":
        values = fits.engine.model.values()
        frame = frame.assign(**{name: np.where(usable, values[name], np.nan) for name in ("b", "y0") if name in values})
    return frame
