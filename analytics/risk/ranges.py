"""How far the book's value is left open by the quotes, and by the choice of model."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.arrays import Floats, Ints
from analytics.calibration.region import bid_ask_region
from analytics.comparison import like_models
from analytics.errors import InputError
from analytics.models.base import Model
from analytics.risk.blocks import Block, blocks
from analytics.risk.marks import Marks, alike
from analytics.risk.result import BookRisk

_EDGE_POINTS = 41
_ACROSS = np.linspace(0.0, 1.0, 5)[:, None]
_MODEL_COLUMNS = ("model", "title", "value", "gamma", "rho", "rms_error_bp", "fits", "status")
_REGION_COLUMNS = ("entity", "value", "low", "high", "gamma_low", "rho_low", "gamma_high", "rho_high", "status")


def _unheard(fraction: float) -> None:
    return None


def region_values(risk: BookRisk, progress: Callable[[float], None] = _unheard) -> pd.DataFrame:
    """Each entity's lowest and highest value over the (ρ, γ) inside every bid/ask, and the pairs that give them.

    Where the quotes allow no pair, or there are none, `low` and `high` are NaN and `status` says why.
    """
    values, rows, found = risk.subtotals().set_index("entity")["value"], np.unique(risk.trades.row).tolist(), []
    for done, row in enumerate(rows):
        progress(done / len(rows))
        name = risk.marks.market.entities[row]
        found.append({"entity": name, "value": values[name], **_over_region(risk, row, values[name])})
    return pd.DataFrame(found, columns=list(_REGION_COLUMNS))


def model_values(risk: BookRisk, progress: Callable[[float], None] = _unheard) -> pd.DataFrame:
    """The book's value under each model, calibrated afresh at the same volatilities. What was held stays held.

    `fits` is false where a model leaves some quote outside its bid/ask; `rms_error_bp` is the worst entity's. γ and ρ
    are given for a book with contract-currency trades on one entity.
    """
    models, groups = like_models(risk.model), list(alike(risk.marks.market, np.unique(risk.trades.row)))
    rows = []
    for number, model in enumerate(models):
        parts = []
        try:
            for done, group in enumerate(groups):
                progress((number + done / len(groups)) / len(models))
                parts.append(_under(risk, model, group))
            found = _summary(parts)
        except InputError as error:
            found = {"fits": False, "status": str(error)}
        rows.append({"model": model.name, "title": model.title, **found})
    return pd.DataFrame(rows, columns=list(_MODEL_COLUMNS))


def value_ranges(
    risk: BookRisk, region: pd.DataFrame | None = None, models: pd.DataFrame | None = None
) -> pd.DataFrame:
    """The book's lowest and highest value over the region, over the models that fit, and over all models.

    Entities move independently. Pass `region_values` and `model_values` if they are at hand.
    """
    region = region_values(risk) if region is None else region
    models = model_values(risk) if models is None else models
    fixed = int(region["low"].isna().sum())
    low, high = (
        region[end].fillna(region["value"]).sum() if fixed < len(region) else np.nan for end in ("low", "high")
    )
    remark = f"{fixed:,} of {len(region):,} entities have no such region, and keep their value." if fixed else ""
    rows = [("(rho, gamma) inside every bid/ask", low, high, remark)]
    for label, chosen in (("models that fit the quotes", models[models["fits"]]), ("all models", models)):
        valued = chosen.dropna(subset="value")
        rows.append((label, valued["value"].min(), valued["value"].max(), ", ".join(valued["model"]) or "none"))
    frame = pd.DataFrame(rows, columns=["over", "low", "high", "remark"])
    frame.insert(1, "value", risk.totals["value"])
    return frame


def _over_region(risk: BookRisk, row: int, value: float) -> dict[str, float | str]:
    marks, trades = risk.marks, risk.trades[risk.trades.row == row]
    if not trades.in_contract.any():
        return {"low": value, "high": value, "status": f"no {risk.contract} trade"}
    if not marks.has_targets[row]:
        return {"status": "no quote to fit"}
    region = bid_ask_region(marks.market[row], marks.model_of(row), risk.marks.fitting.use, risk.marks.fitting.tenors)
    if region.is_empty:
        return {"status": "no pair is inside every bid/ask"}
    # A book of both signs may have its extreme inside the region, so that is sampled as well as the edge.
    kept = np.unique(np.linspace(0, len(region.rho) - 1, _EDGE_POINTS).round().astype(int))
    gamma = (region.gamma_low + _ACROSS * (region.gamma_high - region.gamma_low))[:, kept].ravel()
    rho = np.tile(region.rho[kept], len(_ACROSS))
    values = np.zeros(len(rho))
    for block in blocks(marks, trades):
        values += _value(block, risk.spot, gamma[:, None], rho[:, None])
    ends = {"low": values.argmin(), "high": values.argmax()}
    found: dict[str, float | str] = {"status": "ok"}
    for end, at in ends.items():
        found |= {end: values[at], f"gamma_{end}": gamma[at], f"rho_{end}": rho[at]}
    return found


def _under(risk: BookRisk, model: Model, rows: Ints) -> tuple[float, pd.DataFrame]:
    """Some entities' value, and the fits that it rests on. A given (γ, ρ) stands only where there is nothing to fit."""
    fitting, trades = risk.marks.fitting, risk.trades[np.isin(risk.trades.row, rows)]
    given = {
        at: fitting.given[row]
        for at, row in enumerate(rows.tolist())
        if row in fitting.given and not risk.marks.has_targets[row] and (model.has_jump() or not fitting.given[row][0])
    }
    marks = Marks(risk.marks.market_of(rows), model, replace(fitting, given=given))
    trades = replace(trades, row=np.searchsorted(rows, trades.row))
    needed = np.unique(trades.row[trades.in_contract])
    if lacking := [row for row in needed if not marks.known[row]]:
        raise InputError(f"{marks.market.entities[lacking[0]]}: {marks.problems[lacking[0]]}")
    value = sum(float(_value(block, risk.spot, block.gamma, block.rho)) for block in blocks(marks, trades))
    return value, marks.to_frame().iloc[needed]


def _summary(parts: list[tuple[float, pd.DataFrame]]) -> dict[str, str | float | bool]:
    if not parts:
        raise InputError("No trade is valued.")
    fits = pd.concat([part[1] for part in parts])
    remarks = [status for status in fits["status"] if status != "ok"]
    summary: dict[str, str | float | bool] = {
        "value": sum(part[0] for part in parts),
        "rms_error_bp": fits["rms_error_bp"].max(),
        "fits": not any("misses" in remark for remark in remarks),
        "status": f"{len(remarks):,} of {len(fits):,} entities' fits have remarks" if remarks else "ok",
    }
    return summary | ({name: fits[name].item() for name in ("gamma", "rho", "status")} if len(fits) == 1 else {})


def _value(block: Block, spot: float, gamma: Floats, rho: Floats) -> Floats:
    engine, trades = block.engine(), block.trades
    liquid = block.total(engine.liquid, trades.size * ~trades.in_contract)
    return liquid + block.total(engine.contract(gamma, rho), trades.size * trades.in_contract * spot)
