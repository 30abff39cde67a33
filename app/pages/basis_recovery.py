"""Recovery that depends on devaluation, as a control beside the chart of the basis's drivers."""

from app.state import shared
from app.view import View
from components.blocks import Controls
from components.text import percent


def control(view: View) -> Controls:
    """The side panel's own setting, within reach of the chart."""
    market = view.market
    field = view.field(shared.TERM_SETTINGS["recovery_sd"], float(market.recovery_sd), id="drivers-recovery-sd")
    return Controls("recovery-driver", [field], f"Recovery that depends on devaluation: {_effect(view)}")


def _effect(view: View) -> str:
    market = view.market
    if not view.model.has_jump():
        return "none, since this model has no jump"
    if not market.recovery_sd:
        return "off while the recovery is certain"
    expected = percent(float(market.expected_recovery(view.gamma)))
    return f"{market.contract} expects {expected}, {market.liquid} {percent(float(market.recovery))}"
