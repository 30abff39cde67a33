"""The models. Adding one is one file, and one line here."""

from collections.abc import Mapping

from analytics.errors import InputError
from analytics.models.base import Model
from analytics.models.cir import CIR
from analytics.models.first_passage import FirstPassage
from analytics.models.gamma import GammaHazard
from analytics.models.garch import Garch
from analytics.models.lognormal import Lognormal
from analytics.models.normal import NormalHazard

_CLASSES: tuple[type[Model], ...] = (Lognormal, CIR, Garch, NormalHazard, GammaHazard, FirstPassage)

MODELS: Mapping[str, type[Model]] = {model.name: model for model in _CLASSES}


def make_model(name: str, **parameters: float) -> Model:
    """The model called `name`, with any of its `parameters` as decimals.

    The names are "lognormal", "cir", "garch", "normal", "gamma" and "first-passage", as `--model` spells them.

    >>> make_model("cir", kappa=0.3).kappa
    0.3
    """
    if name not in MODELS:
        raise InputError(f"'{name}' is not a model. Choose from {', '.join(MODELS)}.")
    return MODELS[name]().replace(**parameters)
