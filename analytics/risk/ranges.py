"""How far the book's value is left open by the quotes, and by the choice of model."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from analytics.calibration.region import bid_ask_region
from analytics.comparison import like_models
from analytics.errors import InputError
from analytics.models.base import Model
from analytics.risk.blocks import Block, blocks
from analytics.risk.marks import Marks
from analytics.risk.result import BookRisk

_EDGE_POINTS = 41
_ACROSS = np.linspace(0.0, 1.0, 5)[:, None]
_REGION_COLUMNS = ("entity", "value", "low", "high", "gamma_low", "rho_low", "gamma_high", "rho_high", "status")


def region_values(risk: BookRisk) -> pd.DataFrame:
    """Each entity's lowest and highest value over the (ρ, γ) inside every bid/ask, and the pairs that give them.

    Where the quotes allow no pair, or there are none, `low` and `high` are NaN and `status` says why.
    """
    values = risk.subtotals().set_index("entity")["value"]
    names = risk.marks.market.entities
    rows = [
        {"entity": names[row], "value": values[names[row]], **_over_region(risk, int(row), values[names[row]])}
        for row in np.unique(risk.trades.row)
    ]
    return pd.DataFrame(rows, columns=list(_REGION_COLUMNS))


def model_values(risk: BookRisk) -> pd.DataFrame:
    """The book's value under each model, calibrated afresh at the same volatilities. What was held stays held.

    `fits` is false where a model leaves some quote outside its bid/ask; `rms_error_bp` is the worst entity's.
    """
    return pd.DataFrame([_under(risk, model) for model in like_models(risk.model)])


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


def _under(risk: BookRisk, model: Model) -> dict[str, str | float | bool]:
    row: dict[str, str | float | bool] = {"model": model.name, "title": model.title, "value": np.nan}
    row |= {"gamma": np.nan, "rho": np.nan, "rms_error_bp": np.nan, "fits": False}
    rows = np.unique(risk.trades.row)
    if not rows.size:
        return row | {"status": "no trade is valued"}
    trades = replace(risk.trades, row=np.searchsorted(rows, risk.trades.row))
    needed = np.unique(trades.row[trades.in_contract])
    try:
        marks = _marks_under(risk, model)
        if not marks.known[needed].all():
            return row | {"status": "an entity has no quote to fit this model to"}
        value = sum(float(_value(block, risk.spot, block.gamma, block.rho)) for block in blocks(marks, trades))
    except InputError as error:
        return row | {"status": str(error)}
    remarks = [str(status) for status in marks.quality.status[needed] if status != "ok"]
    many = f"{len(remarks):,} of {len(needed):,} entities' fits have remarks"
    if len(needed) == 1:
        row["gamma"], row["rho"] = marks.x[needed[0]].tolist()
    return row | {
        "value": value,
        "rms_error_bp": pd.Series(marks.quality.rms_error_bp[needed]).max(),
        "fits": not any("misses" in remark for remark in remarks),
        "status": "ok" if not remarks else remarks[0] if len(needed) == 1 else many,
    }


def _marks_under(risk: BookRisk, model: Model) -> Marks:
    """The marks of the entities that have valued trades. A given (γ, ρ) stands only where there is nothing to fit."""
    fitting, rows = risk.marks.fitting, np.unique(risk.trades.row)
    given = {
        at: fitting.given[row]
        for at, row in enumerate(rows.tolist())
        if row in fitting.given and not risk.marks.has_targets[row] and (model.has_jump() or not fitting.given[row][0])
    }
    return Marks(risk.marks.market_of(rows), model, replace(fitting, given=given))


def _value(block: Block, spot: float, gamma: Floats, rho: Floats) -> Floats:
    engine, trades = block.engine(), block.trades
    liquid = block.total(engine.liquid, trades.size * ~trades.in_contract)
    return liquid + block.total(engine.contract(gamma, rho), trades.size * trades.in_contract * spot)
