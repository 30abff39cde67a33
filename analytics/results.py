"""What every result can do: list the values that it rests on, and print a short summary."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analytics.arrays import Floats, Ints, Number, floats
from analytics.market.currencies import market_pair
from analytics.market.market import Market
from analytics.market.regions import STANDARD, StandardTerms
from analytics.models.base import Model
from analytics.origins import ALL, Input, Inputs, Origin, joined

_MOST_ROWS = 12
_RATE_TENOR = 5.0


# A dataclass that derives from this is declared with `repr=False`, and made with `.of(market, model)`.
class Result:
    """What most results share. Each prints its summary and can be pickled."""

    def of(self, market: Market, model: Model) -> Self:
        vars(self)["_subject"] = market, model
        return self

    @property
    def inputs(self) -> Inputs:
        """Each value that this rests on, with its owner and its origin."""
        return list_inputs(*vars(self)["_subject"]) if "_subject" in vars(self) else Inputs()

    def to_frame(self) -> pd.DataFrame:
        """The figures as a table."""
        raise NotImplementedError

    def summary(self) -> str:
        """A few lines for a terminal or a notebook. `to_frame` has all the figures."""
        heading = type(self).__name__
        if "_subject" in vars(self):
            market, model = vars(self)["_subject"]
            heading += f": {market.title}, {model.name} model"
        return f"{heading}\n{short_table(self.to_frame())}"

    def __repr__(self) -> str:
        return self.summary()


def short_table(frame: pd.DataFrame) -> str:
    return frame.to_string(index=False, max_rows=_MOST_ROWS, max_cols=8, float_format=lambda value: f"{value:.5g}")


def list_inputs(market: Market, model: Model | None = None) -> Inputs:
    """For one market, or for each name of a stack."""
    names = np.atleast_1d(market.entities)
    rows = pd.Series(names).groupby(names).indices
    return joined(_Lister(market, model, str(name), np.asarray(own)).inputs() for name, own in rows.items())


def conversion_input(market: Market, currency: str) -> Input:
    """The recovery at which one name's conventional spreads in this currency are converted."""
    return _Lister(market, None, market.entity, np.zeros(1, dtype=np.int64)).conversion(currency)


class _Lister:
    """The inputs of one name, which has these `rows` of the market."""

    def __init__(self, market: Market, model: Model | None, name: str, rows: Ints) -> None:
        self._market, self._model, self._name, self._rows = market, model, name or ALL, rows
        self._settled = Inputs(market.settled)
        self._standard: StandardTerms = np.broadcast_to(market.standards, market.entities.shape).flat[rows[0]]

    def inputs(self) -> Iterator[Input]:
        market = self._market
        for name in ("liquid", "contract", "seniority", "clause", "region"):
            if found := self._settled.find(name):
                is_unusual = name == "liquid" and self._standard.liquid not in ("", found.value)
                origin = "assumed" if is_unusual and found.origin == "standard" else found.origin
                yield Input(name, found.value, found.owner or self._name, origin, found.detail)
        if self._model:
            yield from self._parameters(self._model)
        yield self._recovery()
        yield self._input("recovery_contract", market.recovery_contract, self._name, "derived")
        for currency, quotes in market.as_quoted.items():
            if self._own(quotes.conventional.any(axis=-1)).any():
                yield self.conversion(currency)
        if np.any(market.recovery_sd):
            yield self._input("recovery_sd", market.recovery_sd, self._name, "assumed")
        yield self._rate(market.liquid, market.discount.integral([_RATE_TENOR])[..., 0], ("rate",))
        contract = market.discount_contract.integral([_RATE_TENOR])[..., 0]
        yield self._rate(market.contract, contract, ("rate_contract", "rate"))
        strips = market.liquid_quotes, market.contract_quotes, market.quanto_quotes
        if any(self._own((strip.quoted & ~strip.two_sided).any(axis=-1)).any() for strip in strips):
            yield self._input("quote_error", market.quote_error, self._name, "assumed")
        yield self._input("coupon", market.coupon, self._name, "standard")

    def conversion(self, currency: str) -> Input:
        market, is_liquid = self._market, currency == self._market.liquid
        values = market.recovery_conversion if is_liquid else market.recovery_conversion_contract
        own = self._input("recovery_conversion", values, self._name, "derived")
        if own.origin != "derived":
            return own
        contract = self._input("recovery_contract", market.recovery_contract, self._name, "derived")
        for given in [self._recovery()] if is_liquid else [contract, self._recovery()]:
            if given.origin in ("typed", "file") and given.text == own.text:
                return replace(given, name=own.name, detail=f"as {given.name}")
        return self._as_standard(own)

    def _recovery(self) -> Input:
        found = self._input("recovery", self._market.recovery, self._name, "assumed")
        typed = Inputs(self._settled[::-1]).find("recovery")
        return self._as_standard(found) if typed and typed.value == STANDARD else found

    def _as_standard(self, found: Input) -> Input:
        terms = self._standard
        return replace(found, origin=terms.origin, detail=terms.title) if found.value == terms.recovery else found

    def _parameters(self, model: Model) -> Iterator[Input]:
        market, values = self._market, model.values()
        pair = market_pair(market.liquid, market.contract)
        for name in sorted(values, key=lambda name: (name != "gamma", name != "rho", name != "sigma_y")):
            parameter = model.parameters()[name]
            if parameter.mode in (None, market.mode):
                owner = pair if name == "sigma_z" else self._name
                yield self._input(name, values[name], owner, _origin_in(model, name))

    def _input(self, name: str, values: Number, owner: str, fallback: Origin) -> Input:
        """A record stands only while the value is still the one recorded: a copy may have been given another."""
        own = self._own(values)
        value = float(own[0]) if np.ptp(own) == 0 else np.nan
        for record in reversed(self._settled):
            if record.name == name and (record.value == value or record.text == "varies"):
                return Input(name, value, record.owner or owner, record.origin, record.detail)
        if name in self._market.columns:
            column = self._own(self._market.columns[name])
            given = np.isfinite(column)
            if not given.any():
                # Other names in the stack have the column, and this one has the default.
                return Input(name, value, owner, "assumed" if fallback == "typed" else fallback)
            if column.shape == own.shape and np.array_equal(column[given], own[given]):
                lacking = "" if given.all() else f"not given on {(~given).sum():,} of {len(given):,} days"
                return Input(name, value, owner, "file", lacking)
        return Input(name, value, owner, fallback)

    def _rate(self, currency: str, integrals: Floats, roles: tuple[str, ...]) -> Input:
        """`roles` are the terms that set this currency's flat rate, the first before the second."""
        own = self._own(integrals / _RATE_TENOR)
        value = round(float(own[0]), 14) if np.ptp(own) == 0 else np.nan
        if record := Inputs(self._settled[::-1]).find("rate", currency):
            return Input("rate", value, currency, record.origin, record.detail)
        for role in roles:
            if self._settled.find(role, ALL):
                return Input("rate", value, currency, "typed", f"as {role}, for all names")
            if role in self._market.columns and np.isfinite(self._own(self._market.columns[role])).any():
                return Input("rate", value, currency, "file", f"the column {role}")
        return Input("rate", value, currency, "assumed")

    def _own(self, values: ArrayLike) -> Floats:
        """This name's values: one for each of its days, or for each scenario."""
        values, count = floats(values), self._market.entities.size
        if count > 1 and values.shape[-1:] == (count,):
            values = values[..., self._rows]
        return values.ravel()


def _origin_in(model: Model, name: str) -> Origin:
    """A parameter's origin, as far as the model alone can tell."""
    if name in model.derived:
        return "derived"
    if name in model.given:
        return "typed"
    return "standard" if model.parameters()[name].rare else "assumed"
