"""A model's parameters where the quotes' file has a column for them. What was typed comes first."""

from collections.abc import Collection

import numpy as np

from analytics.errors import InputError
from analytics.market.market import Market
from analytics.models.base import Model


def with_file_values(market: Market, model: Model) -> Model:
    """The model with the file's value for each parameter that it was not given."""
    if market.columns.keys().isdisjoint(model.parameters().keys() - model.given):
        return model
    flagged, model, _ = with_file_parameters(market, model, model.given)
    if flagged is not market and not market.dates.ndim:
        raise InputError(flagged.flaws.item())
    return model


def with_file_parameters(market: Market, model: Model, typed: Collection[str] = ()) -> tuple[Market, Model, set[str]]:
    """The model with each parameter that the file has a column for, unless it was `typed`; and those names.

    A row with no value takes the model's. A row with a value out of range is flagged in the market.
    """
    values = {}
    for name, parameter in model.parameters().items():
        if name in market.columns and name not in typed and not np.isnan(given := market.columns[name]).all():
            allowed = parameter.allows(given)
            fallback = model.values().get(name)
            bad = ~allowed & (np.isfinite(given) | (fallback is None))
            market = market.flagged(bad, f"The file's {name} must be {parameter.range_text()}.")
            values[name] = np.where(allowed, given, parameter.slider[1] if fallback is None else fallback)
    return market, model.replace(**values) if values else model, set(values)
