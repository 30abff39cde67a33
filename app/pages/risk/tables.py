"""The book's tables: by name and by trade, its hedges, and what it rests on."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import pandas as pd

from analytics.inputs.tables import SENIOR
from analytics.origins import Input
from analytics.risk import BookRisk
from analytics.risk.book import label
from analytics.risk.tables import name_list
from app.pages.risk.inputs import Desk
from app.pages.risk.limits import passed
from app.pages.risk.settings import NAMES
from app.state.parameters import QUANTO_PARAMETERS
from app.state.values import origin_word
from components.blocks import Block, Column, Table
from components.controls import Control

# More than these would make each step of a drag slow to send. The download and the report have them all.
MOST_ROWS = 500
_TRADE = (
    Column("trade_id", "Trade"),
    Column("name", "Name"),
    Column("currency", "Ccy"),
    Column("size", "Bought (m)", 2, 1e-6, signed=True),
    Column("maturity", "Maturity"),
)
_RISK = ("value", "cs01", "ir01", "gamma01", "rho01", "recovery01", "fx_delta", "jump_to_default")
_MARKS = {
    "value": "Principal", "accrued": "Accrued", "cash": "Cash", "value_market": "Principal on quotes",
    "cash_market": "Cash on quotes", "market_gap": "Quotes less model", "cs01_market": "CS01 on quotes",
}  # fmt: skip
_TITLES = {"risk": "Risk of each trade", "marks": "Marks of each trade", "tenors": "CS01 of each trade, by tenor"}
_NOTES = {
    "risk": "CS01 is for +1 bp on a name's liquid quotes, IR01 on every rate; γ01, ρ01 and Rec01 are for +0.01; "
    "FX delta for the trade's currency +1%.",
    "marks": "Cash is principal plus accrued: first by the model, then on the quotes of the trade's own currency.",
    "tenors": "For +1 bp on one liquid quote, with the curve fitted again. Spread × FX is the change in CS01 when "
    "the trade's currency rises 1%.",
}
_HEDGES = (
    Column("cs01_hedge", "Hedge of CS01", 0, signed=True, tone="liquid"),
    Column("cs01_hedge_leaves_jump", "It leaves a jump of", 0, signed=True),
    Column("jump_hedge", "Hedge of the jump", 0, signed=True, tone="liquid"),
    Column("jump_hedge_leaves_cs01", "It leaves CS01 of", 0, signed=True),
    Column("gamma01", "Hedge leaves γ01 of", 0, signed=True),
    Column("rho01", "Hedge leaves ρ01 of", 0, signed=True),
)


def name_table(desk: Desk, most: int | None = MOST_ROWS) -> Table:
    """Those over a limit first, then by jump to default. Incomplete names are not ranked, and come last."""
    risk = desk.risk
    over = (
        passed(desk)
        .groupby("entity")["measure"]
        .agg(lambda own: "Over the limit: " + ", ".join(own.map(NAMES)))
        .to_dict()
    )
    frame = risk.by_name()
    marks = frame["entity"].map(lambda name: over.get(name, "")).astype(str)
    frame = frame.assign(flag=frame["status"].mask(frame["complete"], "").str.cat(marks, sep=" ").str.strip())
    shown = frame.assign(fine=marks == "").sort_values(
        ["complete", "fine", "jump_to_default"], ascending=[False, True, True]
    )[:most]
    measures = [name for name in _RISK if name != "gamma01" or risk.model.has_jump()]
    columns = [Column("entity", "Name"), Column("trades", "Trades", 0)]
    columns += [Column(key, NAMES[key], 0) for key in measures]
    columns += [Column("flag", "Flag", tone="bad")] if frame["flag"].any() else []
    whole = risk.whole()
    total = total_row("entity", {**whole.totals, "trades": len(whole.lines)}, risk.incomplete)
    note = f"These are the first {most:,} of {len(frame):,} names. " if most and len(frame) > most else ""
    note += "The total's jump to default has every name default at once, each with its own jump."
    click = {"do": "risk-show"} if len(frame) > 1 else None
    return Table("names", f"By name, in {risk.base}", pd.concat([shown, total]), columns, note, click=click, totals=1)


def trade_table(
    risk: BookRisk, kind: str, find: str = "", most: int | None = MOST_ROWS, controls: Sequence[Control] = ()
) -> Table:
    by_tenor = {name: name.removeprefix("cs01_") for name in risk.tenor_columns}
    labels = {
        "risk": {name: NAMES[name] for name in _RISK},
        "marks": _MARKS,
        "tenors": {"cs01": "Parallel", **by_tenor, "spread_fx_cross": "Spread × FX"},
    }[kind]
    terms = _TRADE[:4] if kind == "marks" else _TRADE
    columns = [*terms, *(Column(key, text, 0) for key, text in labels.items())]
    shown, cut = some_rows(risk.to_frame().query("status == 'ok'"), "net_protection", find, most)
    total = total_row("trade_id", risk.whole().totals, risk.incomplete)
    lacking = risk.whole().totals_note if kind == "marks" or len(risk.whole().left_out) else ""
    lacking += f" The total is without {name_list(risk.incomplete)}." if risk.incomplete else ""
    note = " ".join(filter(None, [cut and f"{cut} The total is of all.", lacking, _NOTES[kind]]))
    rows, title = pd.concat([_sized(shown), total]), f"{_TITLES[kind]}, in {risk.base}"
    return Table(f"trades-{kind}", title, rows, columns, note, controls=controls, totals=1)


def left_out_table(risk: BookRisk) -> list[Block]:
    out, columns = risk.left_out, [*_TRADE, Column("reason", "Reason")]
    return [] if out.empty else [Table("left-out", "Trades left out", _sized(out), columns)]


def net_hedge_table(risk: BookRisk, most: int | None = MOST_ROWS) -> Table:
    frame = _named(risk.net_hedges())
    shown = frame.loc[frame["cs01"].where(frame["complete"]).abs().sort_values(ascending=False, kind="stable").index][
        :most
    ]
    columns = [Column("name", "Name"), Column("liquid", "Hedge in"), Column("coupon_bp", "Coupon (bp)", 0)]
    columns += [Column(key, NAMES[key], 0, signed=True) for key in ("cs01", "jump_to_default")]
    columns += [*_HEDGES, *([Column("status", "Status")] if risk.incomplete else [])]
    note = (
        f"A hedge is a notional of the standard 5Y contract, to {frame['maturity'].max():%Y-%m-%d}, in the name's "
        f"liquid currency: + is bought, − is sold. The other amounts are in {risk.base}."
    )
    note += f" These are the {most:,} largest of {len(frame):,}." if most and len(frame) > most else ""
    shown = shown.assign(status=shown["status"].mask(shown["complete"], ""))
    return Table("net-hedges", "What closes each name's net risk?", shown, columns, note)


def fx_table(risk: BookRisk) -> list[Block]:
    if (frame := risk.fx_deltas()).empty:
        return []
    columns = [Column("currency", "Currency"), Column("cash", f"Net cash, in {risk.base}", 0, signed=True)]
    columns += [
        Column("fx_delta", "FX delta", 0, signed=True),
        Column("hedge", "Currency to buy", 0, signed=True),
    ]
    note = f"FX delta is for a rise of 1% against {risk.base}. The hedge is in that currency: − is to sell."
    note += f" Without {name_list(risk.incomplete)}, as incomplete." if risk.incomplete else ""
    return [Table("fx-deltas", "What is open in each currency?", frame, columns, note)]


def hedge_table(risk: BookRisk, most: int | None = MOST_ROWS) -> list[Block]:
    if (hedges := risk.hedges()).empty:
        return []
    shown, cut = some_rows(hedges, "net_protection", "", most)
    columns = [Column("trade_id", "Trade"), Column("entity", "Name"), Column("liquid", "Hedge in")]
    columns += [Column("net_protection", f"Notional in {risk.base}", 0, signed=True, tone="contract"), *_HEDGES]
    note = f"Each trade taken alone, whatever hedges it already. Its hedge has its maturity and coupon. {cut}"
    return [Table("trade-hedges", "What would hedge each quanto trade?", shown, columns, note.strip())]


def fit_table(desk: Desk, most: int | None = MOST_ROWS) -> Table:
    risk = desk.risk
    frame = _named(risk.fits)
    for name in QUANTO_PARAMETERS:
        values = zip(frame[name], frame["entity"], frame[f"{name}_origin"], strict=True)
        frame[f"{name}_origin"] = [origin_word(desk.traced(Input(name, *each))) for each in values]
    frame["status"] = frame["status"].replace("assumed: no quote to fit", "no quote to check it")
    gamma = [Column("gamma", "γ", 3), Column("gamma_se", "±", 3), Column("gamma_origin", "γ is")]
    columns = [Column("name", "Name"), Column("liquid", "Liquid"), Column("currency", "Contract")]
    columns += gamma if risk.model.has_jump() else []
    columns += [Column("rho", "ρ", 2), Column("rho_se", "±", 2), Column("rho_origin", "ρ is"), Column("status", "Fit")]
    note = "± is one standard error; a value that is held or in a file has none, nor has a name that is being tried."
    note += f" These are the first {most:,} of {len(frame):,}." if most and len(frame) > most else ""
    return Table("fits", "Each name's γ and ρ", frame[:most], columns, note)


def total_row(key: str, totals: Mapping[Any, float], incomplete: Collection[str]) -> pd.DataFrame:
    return pd.DataFrame([{key: "Complete names" if incomplete else "Total", **totals}])


def some_rows(frame: pd.DataFrame, size: str, find: str, most: int | None) -> tuple[pd.DataFrame, str]:
    """The trades to show, and a sentence if that is not all of them."""
    count = len(frame)
    if find := find.strip():
        frame = frame[(frame["trade_id"] + "\n" + frame["entity"]).str.contains(find, case=False, regex=False)]
    if most is not None and len(frame) > most:
        largest = frame.loc[frame[size].abs().nlargest(most).index]
        return largest, f"These are the {most:,} largest of {len(frame):,} trades."
    return frame, f"{len(frame):,} of {count:,} trades match." if find else ""


def _sized(trades: pd.DataFrame) -> pd.DataFrame:
    return _named(trades).assign(size=trades["notional"].mask(trades["side"] == "sell", -trades["notional"]))


def _named(frame: pd.DataFrame) -> pd.DataFrame:
    tiers = frame["seniority"].replace("subordinated", "sub").fillna(SENIOR)
    return frame.assign(name=[label(*whose) for whose in zip(frame["entity"], tiers, frame["clause"], strict=True)])
