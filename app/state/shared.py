"""The settings that every page shares. The numbers that have an owner are in `parameters`."""

from collections.abc import Mapping

from analytics.market.currencies import parse_currency
from analytics.market.dates import parse_date
from analytics.market.tenors import parse_tenor, parse_tenors, tenor_label
from analytics.models import MODELS
from analytics.parameters import Parameter
from app.state.settings import AnySetting, Choice, Flag, Number, Text


class _Tenor(Number):
    def check(self, stored: object) -> float:
        return parse_tenor(super().check(stored))

    def parse(self, typed: object) -> float | None:
        return parse_tenor(str(typed).replace(",", ".")) if str(typed).strip() else None


def _tenor_list(text: str) -> str:
    return ", ".join(map(tenor_label, parse_tenors(text)))


MODEL = Choice("model", "Model", "lognormal", {name: model.title for name, model in MODELS.items()}, "select")
MODE = Choice(
    "mode", "Curve from", "market", {"market": "Quotes", "parameter": "Parameters"},
    help="Market mode fits the model to the liquid quotes. In parameter mode its own parameters set the curve.",
)  # fmt: skip
CONVENTION = Choice(
    "convention", "Convention", "isda",
    {"isda": "ISDA standard", "quarterly": "Quarterly, no accrual", "continuous": "Continuous"}, "select",
)  # fmt: skip
METHOD = Choice(
    "method", "Method", "exact", {"exact": "Exact curve", "paper": "The paper's"},
    help="The paper's method fits b, y₀, ρ and γ to the 5Y and 10Y quotes.",
)  # fmt: skip
USE = Choice(
    "use", "Fit to", "both",
    {"both": "All quotes", "contract": "Contract spreads", "quanto": "Quanto spreads"}, "select",
)  # fmt: skip
FIT_TENORS = Text("fit_tenors", "Tenors to fit", "", _tenor_list, "Such as 5, 10. Empty takes them all.")
TENOR = _Tenor.of(
    Parameter("tenor", "T", "Tenor, in years", 5.0, (0.25, 30.0), (0.25, 30.0, 0.25), "Also as 6M or 5Y.")
)
TENORS = Text("tenors", "Tenors shown", "", _tenor_list, "Such as 6M, 1, 5, 10. Empty shows the quoted ones.")
SCOPE = Choice(
    "scope", "Typing sets", "name", {"name": "This name", "all": "All names"},
    help="Whose value a number becomes when it is typed or dragged below.",
)  # fmt: skip
ENTITY = Text("entity", "Name", "")
DATE = Text("date", "Day", "", lambda text: str(parse_date(text)), "The latest quotes on or before this day.")
SENIORITY = Text("seniority", "Seniority", "")
CLAUSE = Text("clause", "Clause", "", help="The restructuring clause, where a curve is quoted under several.")
CONTRACT = Text("contract", "Contract", "", parse_currency, "The currency that jumps at default.")

HAD_OWN_DATA = Flag("had_own_data", "The typed values date from the user's own data", False)

COMMON_CURRENCIES = (
    "EUR", "USD", "GBP", "JPY", "CHF", "AUD", "CAD", "SEK", "NOK", "DKK", "PLN", "CZK", "HUF", "TRY", "ZAR", "BRL",
    "MXN", "CLP", "COP", "CNY", "KRW", "INR", "IDR", "ILS", "RUB",
)  # fmt: skip
CURVES = (SENIORITY, CLAUSE, CONTRACT)
"""These choose among one name's curves, and lapse when another name is put on show."""

_ALL: list[AnySetting] = [
    MODEL, MODE, CONVENTION, METHOD, USE, FIT_TENORS, TENOR, TENORS, SCOPE, ENTITY, DATE, *CURVES, HAD_OWN_DATA,
]  # fmt: skip
SHARED: Mapping[str, AnySetting] = {setting.key: setting for setting in _ALL}
