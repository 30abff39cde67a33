"""Recovery that depends on devaluation, as a control beside the chart of the basis's drivers."""

from app.state import shared
from app.view import View
from components.blocks import Controls, Group, Note, Notes
from components.text import percent


def control(view: View) -> Group:
    """The side panel's own setting, within reach of the chart. Its effect is always one line, so nothing shifts."""
    field = view.field(shared.TERM_SETTINGS["recovery_sd"], float(view.market.recovery_sd), id="drivers-recovery-sd")
    effect = Notes("recovery-effect", [Note(_effect(view))])
    return Group("recovery-driver", [Controls("recovery-control", [field], "The recovery driver:"), effect])


def _effect(view: View) -> str:
    market = view.market
    if not view.model.has_jump():
        return "This model has no jump, so recovery cannot depend on the devaluation."
    if not market.recovery_sd:
        return f"Raise the uncertainty to let harsher defaults both recover less and devalue {market.contract} more."
    expected, liquid = percent(float(market.expected_recovery(view.gamma))), percent(float(market.recovery))
    return f"With recovery tied to the devaluation, {market.contract} expects {expected}, {market.liquid} {liquid}."
