"""The numbers that have an owner, each declared with the field that edits it."""

from collections.abc import Mapping

from analytics.inputs.assumptions import COMMON_PARAMETERS
from analytics.market.terms import OPTION_VOL, SPOT, TERMS
from analytics.models import MODELS
from app.state.settings import Number

QUANTO_PARAMETERS = ("gamma", "rho")

TERM_VALUES: Mapping[str, Number] = {name: Number.of(parameter) for name, parameter in TERMS.items()}
MODEL_VALUES: Mapping[str, Mapping[str, Number]] = {
    model.name: {
        name: Number.of(parameter, name if name in COMMON_PARAMETERS else f"{model.name}.{name}")
        for name, parameter in model.parameters().items()
    }
    for model in MODELS.values()
}
"""By model and parameter. A common parameter has one key in all models, so its value outlasts a change of model."""
SPOT_VALUE = Number.of(SPOT, slider=False)
OPTION_VOL_VALUE = Number.of(OPTION_VOL, slider=False)

_ALL = [
    *TERM_VALUES.values(),
    SPOT_VALUE,
    OPTION_VOL_VALUE,
    *(value for own in reversed(list(MODEL_VALUES.values())) for value in own.values()),
]
VALUES: Mapping[str, Number] = {value.key: value for value in _ALL}
