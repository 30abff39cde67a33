"""Calibration of a stack of markets, a block of rows at a time so that memory stays bounded."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Floats, Ints
from analytics.calibration.fitting import Method, RowFits, fit_rows
from analytics.calibration.targets import Use
from analytics.market.market import Market
from analytics.models.base import Model

BLOCK = 128


def model_rows(model: Model, rows: slice | Ints) -> Model:
    """Some rows of a model whose parameters are numbers, or arrays with a value a row."""
    return model.replace(**{name: v[rows] for name, v in model.values().items() if isinstance(v, np.ndarray)})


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
    return pd.DataFrame(fits_columns(fits))


def fits_columns(fits: RowFits, any_rho: Floats | None = None) -> dict[str, NDArray[Any]]:
    """Those of `fits_frame`. `any_rho` is `fits.gamma_any_rho`, for a caller that has it already."""
    any_rho = fits.gamma_any_rho if any_rho is None else any_rho
    market, usable = fits.engine.market, fits.problems == ""
    columns = {
        "date": market.dates,
        "entity": market.entities,
        "gamma": fits.x[..., 0],
        "gamma_se": fits.errors[..., 0],
        "rho": fits.x[..., 1],
        "rho_se": fits.errors[..., 1],
        "rms_error_bp": fits.rms_error_bp,
        "status": fits.statuses(),
        "gamma_any_rho_low": any_rho[..., 0],
        "gamma_any_rho_high": any_rho[..., 1],
    }
    if market.mode == "parameter":
        values = fits.engine.model.values()
        columns |= {name: np.where(usable, values[name], np.nan) for name in ("b", "y0") if name in values}
    return columns
