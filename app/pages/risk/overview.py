"""The first screen: the worst defaults, the day's profit and loss, and every name."""

import numpy as np

from analytics.risk.tables import name_list
from app.pages.risk import maps, pnl, tables
from app.pages.risk.inputs import Desk
from app.pages.risk.limits import amounts
from components.blocks import Block, Chart, Group
from components.charts import book as charts


def render(desk: Desk) -> list[Block]:
    left_out = Group("risk-left-out", tables.left_out_table(desk.risk))
    return [*main_charts(desk), *desk.view.in_sight("names", lambda: [tables.name_table(desk)]), left_out]


def main_charts(desk: Desk) -> list[Chart]:
    """Two: of the whole book where it has several names and days, and else of one whole name."""
    if desk.risk.worst_default is None:
        return []
    name, made = maps.in_focus(desk), desk.pnl
    has_several = len(desk.risk.whole().subtotals()) > 1
    first = _defaults(desk) if has_several else maps.default_chart(desk, name)
    if made and np.isfinite(made.totals["pnl"]):
        return [first, pnl.waterfall(made)]
    return [first, maps.protection_chart(desk, name)]


def _defaults(desk: Desk) -> Chart:
    risk, limit = desk.risk, amounts(desk).get("jump_to_default")
    jumps = risk.whole().subtotals().set_index("entity")["jump_to_default"].sort_values()
    pinned = desk.pinned.risk.whole().subtotals().set_index("entity")["jump_to_default"] if desk.pinned else None
    note = "Each name alone, with its currencies' jump."
    note += f" The worst {charts.MOST_BARS} of {len(jumps):,}." if len(jumps) > charts.MOST_BARS else ""
    note += f" Not ranked, being incomplete: {name_list(risk.incomplete)}." if risk.incomplete else ""
    figure = charts.ranked(jumps[: charts.MOST_BARS], "Jump to default", risk.base, limit and -limit, pinned)
    return Chart("defaults", "Which default would hurt most?", figure, note)
