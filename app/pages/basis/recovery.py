"""Recovery that depends on devaluation, as a control beside the chart of the basis's drivers."""

from app.state.parameters import TERM_VALUES
from app.state.view import View
from components.blocks import Controls
from components.controls import Label
from components.text import percent


def control(view: View) -> Controls:
    """The side panel's own setting, within reach of the chart."""
    field = view.field(TERM_VALUES["recovery_sd"], float(view.market.recovery_sd), id="drivers-recovery-sd")
    label = "If harsher defaults devalue more:"
    return Controls("recovery-control", [field, Label("recovery-effect", _effect(view))], label)


def caption(view: View) -> str:
    """For the chart, and so for the report."""
    return f" {_effect(view)}" if view.model.has_jump() and view.market.recovery_sd else ""


def _effect(view: View) -> str:
    market = view.market
    if not view.model.has_jump():
        return "This model has no jump, so it makes no difference."
    expected, liquid = percent(float(market.expected_recovery(view.gamma))), percent(float(market.recovery))
    return f"{market.contract} expects to recover {expected}, {market.liquid} {liquid}."
