"""The papers' set-ups. Each is a visible, temporary mode: the user's own settings come back when it is left."""

from collections.abc import Mapping
from typing import TypeAlias

from analytics.models.base import Model
from analytics.models.lognormal import Lognormal
from app.state.parameters import MODEL_VALUES
from app.state.settings import Value
from components.controls import Button

Values: TypeAlias = dict[str, Value]


def preset(name: str, label: str, paper: str, values: Mapping[str, Value], help: str = "") -> Button:
    """`values` are settings and parameters by their keys. All others stand at their defaults while it is on show."""
    action = {"do": "preset", "label": f"{paper}, {label}", "values": values}
    return Button(f"preset-{name}", label, action, help=help or f"The set-up of {paper}. Your own settings are kept.")


def model_setup(model: Model, convention: str) -> Values:
    """The model in parameter mode, with no interest and 40% recovery."""
    own = {MODEL_VALUES[model.name][name].key: float(value) for name, value in model.values().items()}
    return {**own, "model": model.name, "mode": "parameter", "convention": convention, "recovery": 0.4, "rate": 0.0}


def paper_setup(**values: float) -> Values:
    """Table 2 of Brigo, Pede and Petrelli, with quarterly premiums. `values` replace any of its parameters."""
    return model_setup(Lognormal(sigma_y=0.2, sigma_z=0.1).replace(**values), "quarterly")
