"""What the user has typed. Each value has an owner: a name, a currency, a pair, or all of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from analytics.entities import entity_key
from analytics.errors import InputError
from analytics.inputs.exchange import check_direction
from analytics.market.currencies import market_pair, parse_currency, parse_pair
from analytics.market.regions import STANDARD, parse_region
from analytics.market.schedule import parse_convention
from analytics.market.terms import OPTION_VOL, SPOT, TERMS
from analytics.models import MODELS
from analytics.origins import ALL
from analytics.parameters import Mode, Parameter
from analytics.readers import words

Value: TypeAlias = float | str

COMMON_PARAMETERS = ("gamma", "rho", "sigma_y", "sigma_z")
"""These mean the same in every model that has them."""
CURRENCY_CHOICES = ("liquid", "contract")
BORROW = "borrow"
CHOICES = (*CURRENCY_CHOICES, "region", BORROW)
"""These are words, not numbers."""

_NOT_A_NAMES = {"rate": "a currency", "rate_contract": "a currency", "sigma_z": "a pair", "spot": "a pair"}


@dataclass(frozen=True, order=True)
class Owner:
    """With no field set, all names. A name may be narrowed to one `seniority`, or to one contract `currency`."""

    name: str = ""
    seniority: str = ""
    currency: str = ""
    pair: str = ""

    def __str__(self) -> str:
        narrowed = " ".join(filter(None, [self.seniority, self.currency]))
        return f"{self.name} ({narrowed})" if self.name and narrowed else self.name or narrowed or self.pair or ALL

    @property
    def key(self) -> tuple[str, str, str, str]:
        """What two spellings of one owner share."""
        pair = self.pair and market_pair(self.pair[:3], self.pair[3:])
        return self.name and entity_key(self.name), self.seniority, self.currency, pair


class Typed(NamedTuple):
    owner: Owner
    parameter: str
    value: Value


@dataclass(frozen=True, repr=False)
class Assumptions:
    """The model, and the values that are typed for it. Each method gives a checked copy.

    `model` is a name that `make_model` takes. `convention` is "isda", "quarterly" or "continuous"; unless given it is
    "isda" with quotes and "quarterly" without. In `mode` "parameter" the model's own parameters set the liquid curve.

    Values are decimals, and None withdraws one. A typed value comes before a file's, and a calibration holds it.
    A `recovery` may be "standard", for each name's own by its region and seniority. A name's `region`, such as
    "emerging", is needed only where it is no sovereign and its file does not say.

    >>> Assumptions().for_name("Turkey", rho=-0.5).for_currency("USD", rate=0.04)
    Assumptions: lognormal model
      USD: rate = 0.04
      Turkey: rho = -0.5
    """

    model: str = "lognormal"
    convention: str | None = None
    mode: Mode = "market"
    typed: tuple[Typed, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        if self.model not in MODELS:
            raise InputError(f"'{self.model}' is not a model. Choose from {', '.join(MODELS)}.")
        if self.mode not in ("market", "parameter"):
            raise InputError(f"'{self.mode}' is not a mode. Choose from market, parameter.")
        if self.convention is not None:
            parse_convention(self.convention)
        latest = {(each.owner.key, each.parameter): each for each in map(_checked, self.typed)}
        object.__setattr__(self, "typed", tuple(latest[key] for key in sorted(latest)))

    def for_all(self, **values: Value | None) -> Self:
        """`values`, as decimals, for every name, currency and pair that has none of its own.

        Here `rate` and `rate_contract` are the flat rates of each name's liquid and contract currency, which give way
        to a loaded curve, and `spot` is the price of one contract unit in liquid units.
        """
        return self.with_values(Owner(), values)

    def for_name(
        self, name: str, *, currency: str | None = None, seniority: str | None = None, **values: Value | None
    ) -> Self:
        """`values` for one `name`: `gamma`, `rho`, `recovery` and the like as decimals, or its currencies.

        Those are `liquid` and `contract`. With `currency`, γ and ρ are for that contract currency alone. With
        `seniority`, such as "sub", the values are for that tier alone. A name with no contract quote may `borrow` γ and
        ρ from others, given as "Italy; Spain".
        """
        if not str(name).strip():
            raise InputError("A name is needed. For all names use for_all.")
        return self.with_values(_tidied(Owner(name, seniority or "", currency or "")), values)

    def for_currency(self, currency: str, *, rate: float | None) -> Self:
        """The flat `rate` of a `currency`, as a decimal: continuous, ACT/365F. It overrides a loaded curve."""
        return self.with_values(Owner(currency=parse_currency(currency)), {"rate": rate})

    def for_pair(self, pair: str, **values: float | None) -> Self:
        """`values` for a `pair` such as "EURUSD", whose `spot` is in units of its second currency for one of its first.

        Its yearly volatility `sigma_z` is a decimal.
        """
        return self.with_values(Owner(pair=parse_pair(pair)), values)

    def set(self, key: str, value: Value | None) -> Self:
        """One `value`, a decimal or a word, by the `key` that the command line takes.

        Such are "recovery", "Turkey.recovery", "Italy.EUR.gamma", "Norland Bank.sub.recovery", "EUR.rate", "USDJPY"
        and "EURUSD.sigma_z".
        """
        owner, parameter = parse_key(key)
        return self.with_values(owner, {parameter: value})

    def with_values(self, owner: Owner, values: Mapping[str, Value | None]) -> Self:
        kept = [each for each in self.typed if not (each.parameter in values and each.owner.key == owner.key)]
        added = [Typed(owner, parameter, value) for parameter, value in values.items() if value is not None]
        return replace(self, typed=(*kept, *added))

    def without(self, parameter: str) -> Self:
        """With this `parameter` withdrawn, whoever owns it."""
        return replace(self, typed=tuple(each for each in self.typed if each.parameter != parameter))

    def of_name(self, name: str, seniority: str = "", currency: str = "") -> dict[str, Typed]:
        """What is in force for a name, by parameter. A narrower owner comes before a wider one."""
        key = name and entity_key(name)
        found = dict(self._by_owner.get(Owner().key, {}))
        for tier, own in (("", ""), (seniority, ""), ("", currency), (seniority, currency)) if key else ():
            found |= self._by_owner.get((key, tier, own, ""), {})
        return found

    def of_owner(self, owner: Owner) -> Mapping[str, Typed]:
        """What is typed for exactly this owner, by parameter."""
        return self._by_owner.get(owner.key, {})

    @cached_property
    def _by_owner(self) -> dict[tuple[str, str, str, str], dict[str, Typed]]:
        """A value typed for one model, as "cir.kappa", is "kappa" while that model is in use."""
        found: dict[tuple[str, str, str, str], dict[str, Typed]] = {}
        for each in sorted(self.typed, key=lambda each: "." in each.parameter):
            model, _, parameter = each.parameter.rpartition(".")
            if model in ("", self.model):
                found.setdefault(each.owner.key, {})[parameter] = each
        return found

    def __repr__(self) -> str:
        lines = [f"  {each.owner}: {each.parameter} = {each.value}" for each in self.typed]
        return "\n".join([f"Assumptions: {self.model} model", *lines])


def parse_key(key: str) -> tuple[Owner, str]:
    """The owner and the parameter in a key such as "Turkey.recovery"."""
    if _is_pair(key := key.strip()):
        return Owner(pair=parse_pair(key)), "spot"
    whose, _, parameter = key.rpartition(".")
    rest, _, last = whose.rpartition(".")
    if last in MODELS:
        whose, parameter = rest, f"{last}.{parameter}"
    if not whose:
        return Owner(), parameter
    if _is_pair(whose):
        return Owner(pair=parse_pair(whose)), parameter
    if whose.upper() in words.CURRENCIES and (whose.isupper() or parameter == "rate"):
        return Owner(currency=whose.upper()), parameter
    currency = seniority = ""
    rest, _, last = whose.rpartition(".")
    if rest and last.upper() in words.CURRENCIES:
        whose, currency = rest, last.upper()
    rest, _, last = whose.rpartition(".")
    if rest and words.seniority(last):
        whose, seniority = rest, words.seniority(last)
    return Owner(whose.strip(), seniority, currency), parameter


def lender_names(text: str, find: Callable[[str], str | None]) -> list[str]:
    """The names in a value of "borrow", spelt as `find` has them. Commas part them only where no semicolon does."""
    parts = [text] if find(text) else text.split(";" if ";" in text else ",")
    return list(dict.fromkeys(find(part) or part for part in map(str.strip, parts) if part))


def declarations(parameter: str) -> list[Parameter]:
    """Several models may declare one name, each with its own limits."""
    model, _, name = parameter.rpartition(".")
    if not model and (found := {**TERMS, SPOT.name: SPOT, OPTION_VOL.name: OPTION_VOL}.get(name)):
        return [found]
    return [own[name] for kind in MODELS.values() if model in ("", kind.name) and name in (own := kind.parameters())]


def _is_pair(text: str) -> bool:
    code = text.upper().replace("/", "")
    return len(code) == 6 and {code[:3], code[3:]} <= words.CURRENCIES


def _tidied(owner: Owner) -> Owner:
    if owner.seniority and not words.seniority(owner.seniority):
        raise InputError(f"'{owner.seniority[:40]}' is not a seniority, such as senior or sub.")
    if (owner.pair and (owner.name or owner.currency)) or (owner.seniority and not owner.name):
        raise InputError("A value belongs to a name, a currency or a pair, not to two of them.")
    return Owner(
        str(owner.name).strip(),
        owner.seniority and words.seniority(owner.seniority),
        owner.currency and parse_currency(owner.currency),
        owner.pair and parse_pair(owner.pair),
    )


def _checked(typed: Typed) -> Typed:
    owner, parameter, value = _tidied(typed.owner), typed.parameter, typed.value
    if not (declared := declarations(parameter)) and parameter not in CHOICES:
        known = ", ".join([*COMMON_PARAMETERS, *TERMS, *CHOICES])
        raise InputError(f"'{parameter[:40]}' is not a parameter. There are {known}, and each model's own.")
    _check_owner(owner, parameter)
    if parameter in CURRENCY_CHOICES:
        return Typed(owner, parameter, parse_currency(str(value)))
    if parameter == BORROW:
        if not (isinstance(value, str) and value.strip(" ,;")):
            raise InputError("borrow takes the names to borrow from, as one text such as 'Italy; Spain'.")
        return Typed(owner, parameter, value.strip())
    if parameter == "region":
        return Typed(owner, parameter, parse_region(str(value)))
    if parameter == "recovery" and isinstance(value, str) and value.strip().lower() == STANDARD:
        return Typed(owner, parameter, STANDARD)
    if isinstance(value, bool | str) or np.ndim(value):
        raise InputError(f"{parameter} must be one number, not {value!r}.")
    fitting = next((each for each in declared if each.allows(np.asarray(value))), declared[0])
    number = float(fitting.check(value))
    if owner.pair and parameter == "spot":
        check_direction(owner.pair, number)
    return Typed(owner, parameter, number)


def _check_owner(owner: Owner, parameter: str) -> None:
    if owner.pair and parameter not in ("spot", "sigma_z"):
        raise InputError(f"A pair such as {owner.pair} has a spot and a sigma_z, but no {parameter}.")
    if owner.currency and not owner.name and parameter != "rate":
        raise InputError(f"A currency such as {owner.currency} has a rate, but no {parameter}.")
    if parameter == BORROW and not owner.name:
        raise InputError("borrow belongs to one name, which has no contract quote: such as Portugal.borrow.")
    if owner.name and parameter in _NOT_A_NAMES:
        raise InputError(f"{parameter} belongs to {_NOT_A_NAMES[parameter]}, not to a name such as {owner.name}.")
    if owner.name and owner.currency and parameter not in ("gamma", "rho"):
        raise InputError(f"Only gamma and rho can be set for one currency of a name, not {parameter}.")


NOTHING_TYPED = Assumptions()
