"""Any model's parameters as values for a preset."""

from analytics.models.base import Model
from app.state import shared
from app.state.settings import Value


def parameter_mode(model: str, convention: str) -> dict[str, Value | None]:
    """What the papers' set-ups share: a 5Y contract, no interest and 40% recovery."""
    return {
        **{"model": model, "mode": "parameter", "convention": convention, "tenor": 5.0},
        **{"recovery": 0.4, "recovery_contract": None, "recovery_sd": None, "rate": 0.0, "rate_contract": None},
    }


def model_setup(model: Model, convention: str) -> dict[str, Value | None]:
    """The model in parameter mode, with no interest and 40% recovery."""
    values = model.values()
    own = {
        setting.key: float(values[name]) if name in values else None
        for name, setting in shared.MODEL_SETTINGS[model.name].items()
    }
    return {**own, "method": None, **parameter_mode(model.name, convention)}
