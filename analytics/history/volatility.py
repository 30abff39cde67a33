"""Where each day's σY and σZ come from."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from analytics.arrays import Floats
from analytics.errors import InputError
from analytics.history.series import Returns
from analytics.history.table import entity_rows
from analytics.market.market import Market
from analytics.market.terms import OPTION_VOL
from analytics.models.base import Model
from analytics.notes import Note

Source: TypeAlias = Literal["auto", "typed", "column", "realised", "option"]
SOURCES: dict[str, tuple[Source, ...]] = {
    "sigma_y": ("auto", "typed", "column", "realised", "option"),
    "sigma_z": ("auto", "typed", "column", "realised"),
}
REALISED_WINDOW = 50


@dataclass(frozen=True)
class Volatilities:
    """`auto` takes what was typed, then an option volatility that was typed, then the file's column."""

    sigma_y: Source = "auto"
    sigma_z: Source = "auto"
    option_vol: float | None = None

    def __post_init__(self) -> None:
        for name, choices in SOURCES.items():
            if getattr(self, name) not in choices:
                raise InputError(f"{name} cannot come from '{getattr(self, name)}'. Choose from {', '.join(choices)}.")
        if self.option_vol is not None:
            OPTION_VOL.check(self.option_vol)

    def settled(self, market: Market, model: Model, typed: Collection[str]) -> dict[str, str]:
        """The source of each volatility that the model has. One that nobody gave is 'assumed'."""
        sources = {name: self._source(name, market, typed) for name in SOURCES if name in model.parameters()}
        if "sigma_y" not in sources and (self.sigma_y not in ("auto", "typed") or self.option_vol is not None):
            raise InputError(f"The {model.name} model has no sigma_y to take from the data.")
        for name, source in sources.items():
            if source == "column" and name not in market.columns:
                raise InputError(f"The quotes have no {name} column. Add one, or take {name} from elsewhere.")
            if source == "option" and self.option_vol is None and "option_vol" not in market.columns:
                raise InputError("Fitting sigma_y needs a CDS option volatility: give option_vol, or add that column.")
        return sources

    def option_quotes(self, market: Market) -> tuple[Market, Floats]:
        """Each row's option volatility, and the market with the rows that have none flagged."""
        typed = self.option_vol
        quotes = market.columns["option_vol"] if typed is None else np.full(len(market.dates), typed)
        market = market.flagged(np.isnan(quotes), "There is no option volatility.")
        message = f"The file's option_vol must be {OPTION_VOL.range_text()}."
        return market.flagged(~OPTION_VOL.allows(quotes), message), quotes

    def _source(self, name: str, market: Market, typed: Collection[str]) -> str:
        chosen: str = getattr(self, name)
        if chosen != "auto":
            return chosen
        if name in typed:
            return "typed"
        if name == "sigma_y" and self.option_vol is not None:
            return "option"
        if name in market.columns:
            return "column"
        return "option" if name == "sigma_y" and "option_vol" in market.columns else "assumed"


def with_realised(market: Market, model: Model, name: str, levels: Floats) -> tuple[Market, Model]:
    """The model at the trailing volatility of `levels`, and the market with the rows that have none flagged."""
    values = np.empty(len(levels))
    for rows in entity_rows(market.entities).values():
        values[rows] = Returns.of(market.dates[rows], levels[rows]).volatility(REALISED_WINDOW)
    parameter = model.parameters()[name]
    market = market.flagged(np.isnan(values), f"There are too few recent returns for a realised {name}.")
    allowed = parameter.allows(values)
    market = market.flagged(~allowed, f"The realised {name} must be {parameter.range_text()}.")
    return market, model.replace(**{name: np.where(allowed, values, 0.0)})


def describe(name: str, source: str, market: Market, model: Model) -> Note:
    value = model.values()[name]
    if source in ("assumed", "typed"):
        return Note(f"{name} = {value:g} is {'assumed' if source == 'assumed' else 'as given'}.", source)
    series = "the exchange rate" if name == "sigma_z" else f"the {market.liquid} spread"
    texts = {
        "column": f"{name} comes from the file, day by day.",
        "realised": f"{name} is the realised volatility of {series} over the last {REALISED_WINDOW} returns.",
        "option": f"{name} is fitted each day to the volatility of a 1M option on the 5Y CDS.",
    }
    return Note(texts[source], "volatility-source")
