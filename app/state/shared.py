"""The settings of the side panel, which every page shares."""

from collections.abc import Mapping

from analytics.errors import InputError
from analytics.market.dates import parse_date
from analytics.market.tenors import parse_tenor, parse_tenors, tenor_label
from analytics.market.terms import TERMS
from analytics.models import MODELS
from analytics.parameters import Parameter
from app.state.settings import AnySetting, Choice, Flag, Number, Text

# These mean the same in every model that has them, so they keep their values when the model changes.
COMMON_PARAMETERS = ("gamma", "rho", "sigma_y", "sigma_z")


class _Tenor(Number):
    def check(self, stored: object) -> float:
        return parse_tenor(super().check(stored))

    def parse(self, typed: object) -> float | None:
        return parse_tenor(str(typed).replace(",", ".")) if str(typed).strip() else None


def _tenor_list(text: str) -> str:
    return ", ".join(map(tenor_label, parse_tenors(text)))


def _currency(text: str) -> str:
    if not (len(code := text.strip().upper()) == 3 and code.isascii() and code.isalpha()):
        raise InputError(f"'{text}' is not a currency code, such as USD.")
    return code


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
HOLD = {
    name: Flag(f"hold_{name}", f"Hold {symbol}", False, f"Calibrate with {symbol} kept where its slider stands.")
    for name, symbol in (("gamma", "γ"), ("rho", "ρ"))
}
TENOR = _Tenor.of(
    Parameter("tenor", "T", "Tenor, in years", 5.0, (0.25, 30.0), (0.25, 30.0, 0.25), "Also as 6M or 5Y.")
)
TENORS = Text("tenors", "Tenors shown", "", _tenor_list, "Such as 6M, 1, 5, 10. Empty shows the quoted ones.")
LIQUID = Text("liquid", "Liquid currency", "", _currency, "The one in which the hazard is fitted.")
CONTRACT = Text("contract", "Contract currency", "", _currency, "The one that jumps at default.")
ENTITY = Text("entity", "Entity", "")
DATE = Text("date", "Date", "", lambda text: str(parse_date(text)), "The latest quotes on or before this day.")

TERM_SETTINGS: Mapping[str, Number] = {name: Number.of(parameter) for name, parameter in TERMS.items()}
MODEL_SETTINGS: Mapping[str, Mapping[str, Number]] = {
    model.name: {
        name: Number.of(parameter, name if name in COMMON_PARAMETERS else f"{model.name}.{name}")
        for name, parameter in model.parameters().items()
    }
    for model in MODELS.values()
}

_ALL: list[AnySetting] = [
    *(MODEL, MODE, CONVENTION, METHOD, USE, FIT_TENORS, TENOR, TENORS, LIQUID, CONTRACT, ENTITY, DATE),
    *HOLD.values(),
    *TERM_SETTINGS.values(),
    *(setting for own in reversed(list(MODEL_SETTINGS.values())) for setting in own.values()),
]
SHARED: Mapping[str, AnySetting] = {setting.key: setting for setting in _ALL}
