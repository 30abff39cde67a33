"""The Risk page's settings."""

from dataclasses import dataclass

from analytics.errors import InputError
from analytics.market.currencies import parse_currency
from analytics.market.dates import parse_date
from analytics.risk.limits import LIMITED, parse_limit
from analytics.risk.shocks import scenarios_in, scenarios_text
from app.state.settings import AnySetting, Choice, Flag, Text

MOST_SCENARIOS = 30
NAMES = {
    "value": "Value", "cs01": "CS01", "ir01": "IR01", "gamma01": "γ01", "rho01": "ρ01", "recovery01": "Rec01",
    "fx_delta": "FX delta", "jump_to_default": "Jump to default", "net_protection": "Net protection",
}  # fmt: skip


@dataclass(frozen=True)
class _Scenarios(Text):
    def check(self, stored: object) -> str:
        if not (isinstance(stored, str) and len(stored.splitlines()) <= MOST_SCENARIOS):
            raise InputError(f"There can be at most {MOST_SCENARIOS} scenarios.")
        return scenarios_text(scenarios_in(stored))


def _limit(text: str) -> str:
    """An amount and its currency, so that it keeps its worth when the base changes."""
    amount, _, currency = text.strip().rpartition(" ")
    parse_limit(amount, "A limit")
    return f"{amount} {parse_currency(currency)}"


TAB = Choice(
    "risk.tab", "Show", "overview",
    {
        "overview": "Overview", "pnl": "Profit and loss", "scenarios": "Scenarios", "hedges": "Hedges",
        "limits": "Limits", "trades": "Trades", "maps": "What if", "inputs": "Inputs",
    },
    "tabs",
)  # fmt: skip
SCOPE = Text("risk.entity", "Trades", "", help="The whole book, or the trades on one name.")
BASE = Text("risk.base", "Base", "", parse_currency, "The currency of every amount.")
START = Text("risk.from", "From", "", lambda text: str(parse_date(text)), "The day on which the period starts.")
WINDOW = Choice("risk.window", "Days", "20", {"20": "20 days", "60": "60", "250": "250"})
MEASURES = Choice("risk.measures", "Columns", "risk", {"risk": "Risk", "marks": "Marks", "tenors": "By tenor"})
FIND = Text("risk.find", "Find", "", help="Part of a trade's id or of a name.")
RANGES = Flag("risk.ranges", "Work out the ranges of a book on many names", False)

SCENARIOS = _Scenarios("risk.scenarios", "Scenarios", "")
SCENARIO = Text("risk.scenario", "Scenario", "", help="The one that is shown name by name.")
DRAFT_NAME = Text("risk.draft_name", "Scenario", "", help="A new name starts a scenario; one in use adds to it.")
DRAFT_KIND = Choice(
    "risk.draft_kind", "Move", "default",
    {
        "default": "Default", "recovery": "Recovery, %", "spread": "Spreads, %", "spread_bp": "Spreads, bp",
        "fx": "Currency, %", "gamma": "Change in γ",
    },
    "select",
)  # fmt: skip
DRAFT_WHOSE = Text("risk.draft_whose", "Of", "")
DRAFT_SIZE = Text("risk.draft_size", "Size", "", help="Negative for a fall.")
LIMITS = {measure: Text(f"risk.limit_{measure}", NAMES[measure], "", _limit) for measure in LIMITED}

KEPT: list[AnySetting] = [BASE, SCENARIOS, *LIMITS.values()]
SETTINGS: list[AnySetting] = [
    TAB, SCOPE, START, WINDOW, MEASURES, FIND, RANGES, SCENARIO, DRAFT_NAME, DRAFT_KIND, DRAFT_WHOSE, DRAFT_SIZE, *KEPT,
]  # fmt: skip
