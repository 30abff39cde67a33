"""The Risk page's tables."""

from dataclasses import replace

import pandas as pd

from analytics.risk import BookRisk
from app.fitting import stands_at_fit
from app.state.settings import Choice, Text
from app.view import View, maybe
from components.blocks import Block, Column, Group, Table
from components.controls import Button, Control

MEASURES = Choice("risk.measures", "Columns", "risk", {"risk": "Risk", "marks": "Marks", "tenors": "By tenor"})
FIND = Text("risk.find", "Find", "", help="Part of a trade's id or of an entity's name.")

# More than these would make each step of a drag slow to send. The download has them all.
_MOST_ROWS = 500
_TRADE = (
    Column("trade_id", "Trade"),
    Column("entity", "Entity"),
    Column("currency", "Ccy"),
    Column("side", "Side"),
    Column("notional", "Notional", 0),
    Column("maturity", "Maturity"),
)
_COUPON = Column("coupon_bp", "Coupon (bp)", 1)
_RISK = {
    "value": "Value", "cs01": "CS01", "gamma01": "γ01", "rho01": "ρ01", "recovery01": "Rec01", "fx_delta": "FX delta",
    "spread_fx_cross": "Spread × FX", "jump_to_default": "Jump to default",
}  # fmt: skip
_MARKS = {
    "value": "Principal, model", "accrued": "Accrued", "cash": "Cash, model", "value_market": "Principal, quotes",
    "cash_market": "Cash, quotes", "market_gap": "Quotes less model", "cs01_market": "CS01 to own quotes",
}  # fmt: skip
_TITLES = {"risk": "Risk of each trade", "marks": "Marks of each trade", "tenors": "CS01 of each trade, by tenor"}


def tables(view: View, risk: BookRisk) -> list[Block]:
    save = Button("save-risk", "All columns", {"do": "download", "name": "risk.csv"}, help="Every trade, as CSV.")
    controls: list[Control] = [view.field(FIND, placeholder="trade or entity"), view.field(MEASURES), save]
    trades = trade_table(risk, view[MEASURES], view[FIND])
    return [
        replace(trades, id="trades", controls=controls),
        Group("risk-left-out", left_out_table(risk)),
        Group("risk-hedges", hedge_table(risk, view[FIND])),
        entity_table(view, risk, choose=True),
    ]


def trade_table(risk: BookRisk, kind: str, find: str = "", most: int | None = _MOST_ROWS) -> Table:
    by_tenor = {"cs01": "Parallel"} | {name: name.removeprefix("cs01_") for name in risk.tenor_columns}
    labels = {"risk": _RISK, "marks": _MARKS, "tenors": by_tenor}[kind]
    columns = [*_TRADE, *[_COUPON] * (kind == "marks"), *(Column(key, label, 0) for key, label in labels.items())]
    frame = risk.to_frame()
    shown, cut = _some(frame[frame["status"] == "ok"], find, most)
    total = pd.DataFrame([{"trade_id": "Total", **risk.totals}])
    notes = {
        "risk": f"CS01 is for +1 bp on the {risk.liquid} quotes; γ01, ρ01 and Rec01 for +0.01; FX delta for "
        f"{risk.contract} +1%. Spread × FX is the change in CS01 for that 1%.",
        "marks": "Cash is principal plus accrued. The quotes are those of the trade's own currency.",
        "tenors": f"For +1 bp on one {risk.liquid} quote, with the curve fitted again.",
    }
    note = " ".join(filter(None, [cut and f"{cut} The total is of all.", risk.totals_note, notes[kind]]))
    return Table(
        f"trades-{kind}", f"{_TITLES[kind]}, in {risk.liquid}", pd.concat([shown, total]), columns, note, totals=1
    )


def left_out_table(risk: BookRisk) -> list[Block]:
    out, columns = risk.left_out, [*_TRADE, Column("reason", "Reason")]
    return [] if out.empty else [Table("left-out", "Trades left out of every total", out, columns)]


def hedge_table(risk: BookRisk, find: str = "", most: int | None = _MOST_ROWS) -> list[Block]:
    if (hedges := risk.hedges()).empty:
        return []
    shown, cut = _some(hedges, find, most)
    columns = [
        Column("trade_id", "Trade"),
        Column("entity", "Entity"),
        Column("net_protection", f"Notional in {risk.liquid}", 0, signed=True, tone="contract"),
        Column("cs01_hedge", "Hedge by CS01", 0, signed=True, tone="liquid"),
        Column("cs01_hedge_leaves_jump", "leaves jump to default", 0),
        Column("jump_hedge", "Hedge by jump to default", 0, signed=True, tone="liquid"),
        Column("jump_hedge_leaves_cs01", "leaves CS01", 0),
        *(Column(key, f"Either leaves {_RISK[key]}", 0) for key in ("gamma01", "rho01", "fx_delta")),
    ]
    note = f"A hedge is {risk.liquid} protection of the same maturity and coupon: + is bought, − is sold. {cut}"
    return [Table("hedges", f"What {risk.liquid} notional hedges each {risk.contract} trade?", shown, columns, note)]


def entity_table(view: View, risk: BookRisk, choose: bool = False) -> Table:
    frame = risk.fits.merge(risk.subtotals(), on="entity")
    on_sliders = frame["entity"] == view.selection.entity
    if maybe(lambda: stands_at_fit(view)):
        frame.loc[on_sliders, ["gamma_se", "rho_se"]] = [view.fit.gamma_se, view.fit.rho_se]
    else:
        frame.loc[on_sliders, "status"] = "set by the sliders; " + frame["status"]
    columns = [
        Column("entity", "Entity"),
        Column("trades", "Trades", 0),
        *([Column("gamma", "γ", 3), Column("gamma_se", "±", 3)] if risk.model.has_jump() else []),
        Column("rho", "ρ", 2),
        Column("rho_se", "±", 2),
        Column("status", "Fit"),
        Column("net_protection", "Net protection", 0),
        *(Column(key, _RISK[key], 0) for key in ("value", "cs01", "gamma01", "jump_to_default")),
    ]
    note = "± is one standard error; a parameter that was set or held has none."
    click = {"do": "set", "key": "risk.entity"} if choose and len(frame) > 1 else None
    return Table("entities", f"By entity, in {risk.liquid}", frame, columns, note, click=click)


def _some(frame: pd.DataFrame, find: str, most: int | None) -> tuple[pd.DataFrame, str]:
    """The rows to show, and a sentence if that is not all of them."""
    count = len(frame)
    if find := find.strip():
        frame = frame[(frame["trade_id"] + "\n" + frame["entity"]).str.contains(find, case=False, regex=False)]
    if most is not None and len(frame) > most:
        largest = frame.loc[frame["net_protection"].abs().nlargest(most).index]
        return largest, f"These are the {most:,} largest of {len(frame):,} trades; Find reaches the rest."
    return frame, f"{len(frame):,} of {count:,} trades match." if find else ""
