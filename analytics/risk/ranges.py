"""How far the book's value is left open by the quotes, and by the choice of model."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.arrays import Floats, Ints
from analytics.calibration.region import bid_ask_region
from analytics.errors import InputError
from analytics.risk.blocks import Block, blocks
from analytics.risk.marks import Marks
from analytics.risk.positions import Position
from analytics.risk.result import BookRisk
from analytics.studies.comparison import like_models

_EDGE_POINTS = 41
_ACROSS = np.linspace(0.0, 1.0, 5)[:, None]
_MODEL_COLUMNS = ("model", "title", "value", "gamma", "rho", "rms_error_bp", "fits", "status")
_REGION_COLUMNS = (
    "entity", "value", "low", "high", "gamma_low", "rho_low", "gamma_high", "rho_high", "status", "seniority",
    "currency", "complete",
)  # fmt: skip


def _unheard(fraction: float) -> None:
    return None


def region_values(risk: BookRisk, progress: Callable[[float], None] = _unheard) -> pd.DataFrame:
    """Each entity's lowest and highest value over the (ρ, γ) inside every bid/ask, and the pairs that give them.

    A name has a row for each seniority and contract `currency`, and its liquid trades are in the first. Where the
    quotes allow no pair, or there are none, `low` and `high` are NaN and `status` says why.

    `risk` is the valued book, in whose base currency the values are. `progress` is called with the fraction done.

    >>> region_values(risk)[["low", "value", "high"]].round(-4).values.tolist()
    [[550000.0, 580000.0, 620000.0]]
    """
    rows = [(position, row) for position in risk.positions for row in np.unique(position.trades.row).tolist()]
    found = []
    for done, (position, row) in enumerate(rows):
        progress(done / len(rows))
        name = position.marks.market.entities[row]
        whose = {"entity": name, "seniority": position.seniority, "currency": position.pair[1]}
        found.append({**whose, "complete": name not in risk.incomplete, **_over_region(risk, position, row)})
    frame = pd.DataFrame(found, columns=list(_REGION_COLUMNS))
    return frame.sort_values(["entity", "seniority", "currency"], ignore_index=True)


def model_values(risk: BookRisk, progress: Callable[[float], None] = _unheard) -> pd.DataFrame:
    """The book's value under each model, calibrated afresh at the same volatilities. What was held stays held.

    `fits` is false where a model leaves some quote outside its bid/ask; `rms_error_bp` is the worst entity's. γ and ρ
    are given for a book with contract-currency trades on one entity.

    `risk` is the valued book, in whose base currency the values are. `progress` is called with the fraction done.

    >>> model_values(risk).query("fits")["model"].tolist()
    ['lognormal', 'cir', 'garch', 'normal']
    """
    models = like_models(risk.model)
    groups = [(each, rows) for each in risk.positions for rows in each.marks.alike(np.unique(each.trades.row))]
    rows = []
    for number, model in enumerate(models):
        parts = []
        try:
            for done, group in enumerate(groups):
                progress((number + done / len(groups)) / len(models))
                parts.append(_under(risk, number, *group))
            found = _summary(parts)
        except InputError as error:
            found = {"fits": False, "status": str(error)}
        rows.append({"model": model.name, "title": model.title, **found})
    return pd.DataFrame(rows, columns=list(_MODEL_COLUMNS))


def value_ranges(
    risk: BookRisk, region: pd.DataFrame | None = None, models: pd.DataFrame | None = None
) -> pd.DataFrame:
    """The book's lowest and highest value over the region, over the models that fit, and over all models.

    `risk` is the valued book, in whose base currency the values are. Entities move independently. `region` and `models`
    are the tables of `region_values` and `model_values`, which are worked out unless given.

    >>> value_ranges(risk)["over"].tolist()
    ['(rho, gamma) inside every bid/ask', 'models that fit the quotes', 'all models']
    """
    region = region_values(risk) if region is None else region
    models = model_values(risk) if models is None else models
    fixed = int(region["low"].isna().sum())
    low, high = (
        region[end].fillna(region["value"]).sum() if fixed < len(region) else np.nan for end in ("low", "high")
    )
    remark = f"{fixed:,} of {len(region):,} entities have no such region, and keep their value." if fixed else ""
    remark = f"The liquid quotes are kept at their mids. {remark}".strip()
    rows = [("(rho, gamma) inside every bid/ask", low, high, remark)]
    for label, chosen in (("models that fit the quotes", models[models["fits"]]), ("all models", models)):
        valued = chosen.dropna(subset="value")
        rows.append((label, valued["value"].min(), valued["value"].max(), ", ".join(valued["model"]) or "none"))
    frame = pd.DataFrame(rows, columns=["over", "low", "high", "remark"])
    frame.insert(1, "value", risk.totals["value"])
    return frame


def _over_region(risk: BookRisk, position: Position, row: int) -> dict[str, float | str]:
    marks, trades = position.marks, position.trades[position.trades.row == row]
    value = float(risk.converted.figures["value"][trades.line].sum())
    if not trades.in_contract.any():
        return {"value": value, "low": value, "high": value, "status": f"no {position.pair[1]} trade"}
    if not marks.has_targets[row]:
        return {"value": value, "status": "no quote to fit"}
    region = bid_ask_region(marks.market[row], marks.model_of(row), marks.fitting.use, marks.fitting.tenors)
    if region.is_empty:
        return {"value": value, "status": "no pair is inside every bid/ask"}
    # A book of both signs may have its extreme inside the region, so that is sampled as well as the edge.
    kept = np.unique(np.linspace(0, len(region.rho) - 1, _EDGE_POINTS).round().astype(int))
    gamma = (region.gamma_low + _ACROSS * (region.gamma_high - region.gamma_low))[:, kept].ravel()
    rho = np.tile(region.rho[kept], len(_ACROSS))
    values = np.zeros(len(rho))
    for block in blocks(marks, trades):
        values += _value(block, risk.converted.rates, gamma[:, None], rho[:, None])
    ends = {"low": values.argmin(), "high": values.argmax()}
    found: dict[str, float | str] = {"value": value, "status": "ok"}
    for end, at in ends.items():
        found |= {end: values[at], f"gamma_{end}": gamma[at], f"rho_{end}": rho[at]}
    return found


def _under(risk: BookRisk, number: int, position: Position, rows: Ints) -> tuple[float, pd.DataFrame]:
    """Some entities' value, and the fits that it rests on. A given (γ, ρ) stands only where there is nothing to fit."""
    own, trades = position.marks, position.trades[np.isin(position.trades.row, rows)]
    fitting, model = own.fitting, like_models(own.model_of(rows))[number]
    given = {
        at: fitting.given[row]
        for at, row in enumerate(rows.tolist())
        if row in fitting.given and not own.has_targets[row] and (model.has_jump() or not fitting.given[row][0])
    }
    marks = Marks(own.market_of(rows), model, replace(fitting, given=given))
    trades = replace(trades, row=np.searchsorted(rows, trades.row))
    needed = np.unique(trades.row[trades.in_contract])
    if lacking := [row for row in needed if not marks.known[row]]:
        raise InputError(f"{marks.market.entities[lacking[0]]}: {marks.problems[lacking[0]]}")
    value = sum(float(_value(block, risk.converted.rates, block.gamma, block.rho)) for block in blocks(marks, trades))
    return value, pd.DataFrame(marks.columns(needed))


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


def _value(block: Block, rates: Floats, gamma: Floats, rho: Floats) -> Floats:
    engine, trades = block.engine(), block.trades
    sizes = trades.size * rates[trades.line]
    liquid = block.total(engine.liquid, sizes * ~trades.in_contract)
    return liquid + block.total(engine.contract(gamma, rho), sizes * trades.in_contract)
