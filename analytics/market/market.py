"""Everything that the market gives a model: quotes in two currencies, rates, recovery, and the liquid curve."""

import datetime as dt
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import BP, Bools, Dates, Floats, Ints, Number, check_shapes
from analytics.errors import InputError
from analytics.market.assembly import RECOVERY_DIFFERS, RECOVERY_UNKNOWN, Given, assemble, assemble_blank, choose_one
from analytics.market.bootstrap import Bootstrapped, Bootstrapper
from analytics.market.conversion import AsQuoted
from analytics.market.currencies import parse_currency
from analytics.market.curves import Curve
from analytics.market.dates import DateLike, days, parse_date
from analytics.market.quotes import Strip
from analytics.market.regions import StandardTerms, standard_terms
from analytics.market.schedule import Convention, parse_convention
from analytics.market.severity import tilted_recovery, widest_deviation
from analytics.market.tenors import tenor_label
from analytics.market.terms import TERMS, TOO_UNCERTAIN
from analytics.notes import Note
from analytics.origins import ALL, Input
from analytics.parameters import Mode

_NUMBERS = ("recovery", "recovery_contract", "recovery_sd", "quote_error", "coupon")
_CONVERSIONS = {"recovery_conversion": "recovery", "recovery_conversion_contract": "recovery_contract"}
_CURVES = {"rate": "discount", "rate_contract": "discount_contract"}
_OF_THE_DEFAULT = (RECOVERY_DIFFERS, RECOVERY_UNKNOWN)
_STRIPS = ("liquid_quotes", "contract_quotes", "quanto_quotes")
_CONVERTED_WITH = frozenset({*_CONVERSIONS, *_CONVERSIONS.values(), "coupon", "convention", "dates", *_CURVES.values()})


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Market:
    """One entity on one day, from `from_quotes` or `without_quotes`; or many as rows of arrays, from `stack`.

    In `mode` "market" a model is fitted to `curve`. In "parameter" there is none, and its own parameters set it.
    `dates` and `entities` say what each row is. `liquid` and `contract` are the currencies, and `convention` is how the
    premium is paid. `liquid_quotes`, `contract_quotes` and the quoted basis `quanto_quotes` run along `tenors`, in
    years. `discount` and `discount_contract` are the rate curves. `notes` say how the quotes were taken.

    These are decimals: `recovery` and `recovery_contract`, their standard deviation `recovery_sd`, the contract
    currency's `recovery_conversion_contract`, the relative error `quote_error` of a quote with no bid and ask, and the
    standard `coupon`.

    >>> Market.from_quotes(read_quotes("assets/examples/italy-2011-04-13.csv"), recovery=0.25, rate=0.03).title
    'Italy, 2011-04-13, EUR against USD'
    """

    dates: Dates
    entities: NDArray[np.object_]
    liquid: str
    contract: str
    convention: Convention
    mode: Mode
    tenors: Floats
    liquid_quotes: Strip
    contract_quotes: Strip
    quanto_quotes: Strip
    discount: Curve
    discount_contract: Curve
    recovery: Number
    recovery_contract: Number
    # Unless given to the constructor, each of these two is its own currency's recovery.
    recovery_conversion: Number = field(default=cast(Number, None))
    """The recovery at which the liquid currency's conventional spreads are quoted, as a decimal."""
    recovery_conversion_contract: Number = field(default=cast(Number, None))
    standards: NDArray[np.object_] = field(default_factory=lambda: np.array(standard_terms(), dtype=object))
    """Each row's `StandardTerms`."""
    recovery_sd: Number = 0.0
    quote_error: Number
    coupon: Number
    columns: Mapping[str, Floats] = field(default_factory=dict)
    """Parameters that the file gives for each row; NaN where it gives none."""
    flaws: NDArray[np.object_]
    """For each row, what is wrong with its inputs, or ''."""
    notes: tuple[Note, ...] = ()
    settled: tuple[Input, ...] = ()
    """A record of the values that were typed, fitted or chosen. One with no owner is the row's own name's."""
    as_quoted: Mapping[str, AsQuoted] = field(default_factory=dict)
    """By currency, the quotes that were not par spreads."""

    def __post_init__(self) -> None:
        checked: dict[str, object] = {name: TERMS[name].check(getattr(self, name)) for name in _NUMBERS}
        checked |= {name: parse_currency(getattr(self, name)) for name in ("liquid", "contract")}
        for name, usual in _CONVERSIONS.items():
            given = getattr(self, name)
            checked[name] = checked[usual] if given is None else TERMS["recovery_conversion"].check(given)
        checked["convention"] = parse_convention(self.convention)
        checked["dates"] = self.dates if isinstance(self.dates, np.ndarray) else days(parse_date(self.dates))
        vars(self).update(checked)
        if self.liquid == self.contract:
            raise InputError(f"The liquid and the contract currency are both {self.liquid}. They must differ.")
        if self.mode not in ("market", "parameter"):
            raise InputError(f"'{self.mode}' is not a mode. Choose from market, parameter.")
        if self.mode == "market" and not len(self.tenors):
            raise InputError("A market with no quotes can only be in parameter mode.")
        for name in _CURVES.values():
            if not (isinstance(curve := getattr(self, name), Curve) and np.isfinite(curve.rates).all()):
                raise InputError(f"{name} must be a Curve of finite rates, such as Curve.flat(0.02).")
        for name in _STRIPS:
            if not (isinstance(strip := getattr(self, name), Strip) and strip.mid.shape[-1:] == self.tenors.shape):
                raise InputError(f"{name} must hold one quote for each of the {len(self.tenors)} tenors.")
        check_shapes(self.shapes)

    @staticmethod
    def from_quotes(
        quotes: pd.DataFrame,
        liquid: str = "USD",
        contract: str | None = None,
        *,
        date: DateLike | None = None,
        entity: str | None = None,
        convention: str = "isda",
        rates: pd.DataFrame | None = None,
        **terms: float,
    ) -> "Market":
        """The market of one date and entity, with its liquid curve bootstrapped.

        `quotes` is the table of `read_quotes`, and `date` and `entity` choose from it. `liquid` and `contract` are the
        currencies; the second is the quotes' other one unless given. `convention` is "isda", "quarterly" or
        "continuous". `rates`, the table of `read_rates`, gives whole curves.

        `terms` are decimals: `recovery`, `recovery_contract`, `recovery_conversion`, `recovery_sd`, `rate`,
        `rate_contract`, `quote_error` and `coupon`. One that is not given comes from a column of that name, or else is
        assumed. Conventional spreads are converted at the name's standard recovery unless one is given.
        """
        given = Given(liquid, contract, convention, rates, terms)
        return Market.assembled(choose_one(quotes, date, entity), given)[0].checked()

    @staticmethod
    def stack(
        quotes: pd.DataFrame,
        liquid: str = "USD",
        contract: str | None = None,
        *,
        convention: str = "isda",
        rates: pd.DataFrame | None = None,
        **terms: float,
    ) -> "Market":
        """Every date and entity of `quotes` as one row. A bad row raises nothing: `problems` says what is wrong.

        `liquid`, `contract`, `convention`, `rates` and `terms` are those of `from_quotes`.
        """
        return Market.assembled(quotes, Given(liquid, contract, convention, rates, terms))

    @staticmethod
    def without_quotes(
        liquid: str = "USD",
        contract: str | None = None,
        *,
        date: DateLike | None = None,
        convention: str = "quarterly",
        rates: pd.DataFrame | None = None,
        **terms: float,
    ) -> "Market":
        """A market for parameter mode. The `date`, today unless given, matters only to "isda" and to dated rates.

        `liquid`, `contract`, `convention`, `rates` and `terms` are those of `from_quotes`. Beside USD, the contract
        currency is EUR unless given.
        """
        return Market.blank(date or dt.date.today(), Given(liquid, contract, convention, rates, terms))

    @staticmethod
    def assembled(quotes: pd.DataFrame, given: Given) -> "Market":
        return Market(**assemble(quotes, given))._as_par()

    @staticmethod
    def blank(date: DateLike, given: Given, like: pd.DataFrame | None = None) -> "Market":
        return Market(**assemble_blank(date, given, like))[0].checked()

    @property
    def title(self) -> str:
        """Which name, day and currencies it is, in a few words."""
        pair = f"{self.contract} against {self.liquid}"
        if self.entities.ndim:
            return f"{self.entities.size:,} rows, {pair}"
        return f"{self.entity}, {self.date}, {pair}" if self.entity else f"no quotes, {pair}"

    @property
    def shapes(self) -> dict[str, tuple[int, ...]]:
        """The shape of the scenarios in each field that has any."""
        shapes = {name: np.shape(getattr(self, name)) for name in ("dates", *_NUMBERS, *_CONVERSIONS)}
        shapes |= {name: getattr(self, name).rates.shape[:-1] for name in _CURVES.values()}
        shapes["the quotes"] = self.liquid_quotes.mid.shape[:-1]
        return {name: shape for name, shape in shapes.items() if shape}

    @property
    def date(self) -> dt.date:
        """The day of a market of one row."""
        return dt.date.fromisoformat(str(self.dates))

    @property
    def entity(self) -> str:
        """The name of a market of one row."""
        return str(self.entities)

    @property
    def standard(self) -> StandardTerms:
        """The name's standard recovery, coupons and liquid currency."""
        return cast(StandardTerms, self.standards.item())

    @property
    def curve(self) -> Curve | None:
        """The liquid hazard curve; None in parameter mode."""
        return self._bootstrapped.curve if self.mode == "market" else None

    @cached_property
    def problems(self) -> NDArray[np.object_]:
        """For each row, why it cannot be priced, or ''."""
        if self.mode == "parameter":
            return self.flaws
        fitted = self._bootstrapped
        problems = np.broadcast_to(self.flaws, fitted.failed.shape).copy()
        for row in map(tuple, np.argwhere((fitted.failed >= 0) & (problems == ""))):
            problems[row] = self._explain_failure(row)
        return problems

    def expected_recovery(self, gamma: Number) -> Number:
        """In the contract currency, at the jump `gamma`, a decimal.

        An uncertain recovery falls with that currency, so harsh defaults count less.
        """
        return tilted_recovery(self.recovery_contract, self.recovery_sd, gamma)

    def checked(self) -> "Market":
        """This market, or an error for the first row that cannot be priced."""
        for problem in self.problems.flat:
            if problem:
                raise InputError(problem)
        return self

    def flagged(self, rows: Bools, flaw: str) -> "Market":
        """The market with this flaw on those of `rows` that have none yet."""
        fresh = rows & (self.flaws == "")
        return replace(self, flaws=np.where(fresh, flaw, self.flaws).astype(object)) if np.any(fresh) else self

    def replace(self, **changes: Any) -> "Market":
        """A checked copy with `changes` to fields such as `recovery` or `liquid_quotes`, or to the flat rates.

        Numbers are decimals. It is the market that `from_quotes` gives for those terms: a contract recovery that was
        never given follows `recovery`, upfronts are converted afresh, and the curve is fitted again.
        """
        if unknown := changes.keys() - {each.name for each in fields(self)} - _CURVES.keys():
            raise InputError(f"A market has no field '{min(unknown)}'. It takes {', '.join(TERMS)}, among others.")
        changes = self._with_followers(changes)
        market = replace(self, **changes)
        if changes.keys() & {"recovery_sd", "recovery_contract"}:
            too_wide = market.recovery_sd > widest_deviation(market.recovery_contract)
            if np.any(too_wide):
                raise InputError(TOO_UNCERTAIN)
        return market._as_par() if changes.keys() & _CONVERTED_WITH else market

    def varied(self, **changes: Any) -> "Market":
        """A checked copy in which nothing follows: for a bump, which holds the par quotes where they are."""
        return replace(self, **changes)

    def swapped(self) -> "Market":
        """With its currencies exchanged, so that its curve is that of the contract currency's own quotes."""
        return self.varied(
            liquid=self.contract,
            contract=self.liquid,
            liquid_quotes=self.contract_quotes,
            contract_quotes=self.liquid_quotes,
            discount=self.discount_contract,
            discount_contract=self.discount,
            recovery=self.recovery_contract,
        )

    def recording(self, *records: Input) -> "Market":
        """The same market, with its curve as already fitted, and with more records in `settled`."""
        market = copy(self)
        vars(market)["settled"] = (*self.settled, *records)
        return market

    def __repr__(self) -> str:
        tenors = " ".join(map(tenor_label, self.tenors))
        return f"Market: {self.title}; {self.convention} convention, {self.mode} mode{f'; {tenors}' if tenors else ''}"

    def __getitem__(self, rows: int | slice | Ints | Bools) -> "Market":
        """Some rows of a stack; an integer gives a plain market."""

        def pick(value: Any) -> Any:
            if isinstance(value, Curve):
                return value.of_rows(rows)
            if isinstance(value, Mapping):
                return {name: pick(values) for name, values in value.items()}
            if isinstance(value, np.ndarray) and value.ndim:
                return value[rows, ...] if isinstance(rows, int) else value[rows]
            return value[rows] if isinstance(value, Strip | AsQuoted) else value

        return replace(self, **{f.name: pick(getattr(self, f.name)) for f in fields(self) if f.name != "tenors"})

    def _with_followers(self, changes: dict[str, Any]) -> dict[str, Any]:
        """The changes, those that follow from them, and a record of what was typed."""
        changes, typed = dict(changes), []
        for name in changes.keys() & {*_NUMBERS, "recovery_conversion"}:
            if changes[name] is not None:
                typed.append(Input(name, _plain(TERMS[name].check(changes[name])), ALL, "typed"))
        was_given = {each.name for each in self.settled} | self.columns.keys()
        if "recovery" in changes and "recovery_contract" not in was_given:
            changes.setdefault("recovery_contract", None)
        if changes.get("recovery_contract", 0.0) is None:
            changes["recovery_contract"] = changes.get("recovery", self.recovery)
        changes = self._conversions(changes, was_given) | changes
        own_rate = "rate_contract" in was_given or any(each.owner == self.contract for each in self.settled)
        if "rate" in changes and not own_rate:
            typed.append(Input("rate", _plain(TERMS["rate"].check(changes["rate"])), ALL, "typed"))
            changes.setdefault("discount_contract", Curve.flat(changes["rate"]))
            follows = "rate_contract" not in changes
        else:
            follows = False
        for (rate, name), currency in zip(_CURVES.items(), (self.liquid, self.contract), strict=True):
            if rate in changes:
                changes[name] = Curve.flat(TERMS[rate].check(changes.pop(rate)))
            if name in changes and not (follows and currency == self.contract):
                typed.append(Input("rate", np.nan, currency, "typed"))
        new_strips = {
            code for code, name in zip((self.liquid, self.contract), _STRIPS, strict=False) if name in changes
        }
        changes.setdefault("as_quoted", {code: own for code, own in self.as_quoted.items() if code not in new_strips})
        return {"settled": (*self.settled, *typed), **changes}

    def _conversions(self, changes: Mapping[str, Any], was_given: set[str]) -> dict[str, Any]:
        """A recovery that is given sets the conversion's too, unless that has its own."""
        found = {}
        if "recovery_conversion" in changes:
            found = dict.fromkeys(_CONVERSIONS, changes["recovery_conversion"])
        elif "recovery_conversion" not in was_given:
            found = {name: changes[usual] for name, usual in _CONVERSIONS.items() if usual in changes}
        if "recovery" in changes:
            found["notes"] = tuple(note for note in self.notes if getattr(note, "code", "") not in _OF_THE_DEFAULT)
        return found

    def _as_par(self) -> "Market":
        """With each conventional spread and upfront as the par spread that it stands for."""
        market = self
        for name, currency, discount, recovery, conversion in (
            ("liquid_quotes", self.liquid, self.discount, self.recovery, self.recovery_conversion),
            (
                "contract_quotes",
                self.contract,
                self.discount_contract,
                self.recovery_contract,
                self.recovery_conversion_contract,
            ),
        ):
            if currency in self.as_quoted:
                bootstrapper, converter = (
                    Bootstrapper(self.convention, self.dates, self.tenors, discount, each, currency)
                    for each in np.broadcast_arrays(recovery, conversion)
                )
                strip, failed = self.as_quoted[currency].as_par(bootstrapper, converter, self.coupon)
                market = market.varied(**{name: strip})
                for index in np.unique(failed[failed >= 0]):
                    quote = f"{tenor_label(self.tenors[index])} {currency} quote"
                    market = market.flagged(
                        np.asarray(failed == index), f"No hazard fits the {quote} at this recovery."
                    )
        return market

    @cached_property
    def _bootstrapped(self) -> Bootstrapped:
        pillar = self._is_pillar
        bootstrapper = Bootstrapper(
            self.convention, self.dates, self.tenors[pillar], self.discount, self.recovery, self.liquid
        )
        return bootstrapper.fit(self.liquid_quotes.mid[..., pillar])

    @property
    def _is_pillar(self) -> Bools:
        quoted = self.liquid_quotes.quoted.reshape(-1, len(self.tenors)).any(axis=0)
        return np.asarray(quoted if quoted.any() else ~quoted)

    def _explain_failure(self, row: tuple[int, ...]) -> str:
        fitted, pillar = self._bootstrapped, self._is_pillar
        shape = fitted.legs.annuity.shape
        mids = np.broadcast_to(self.liquid_quotes.mid[..., pillar], shape)[row] / BP
        lines = np.broadcast_to(self.liquid_quotes.row[..., pillar], shape)[row]
        labels = [tenor_label(tenor) for tenor in self.tenors[pillar]]
        at = int(fitted.failed[row])
        nearest = fitted.legs.protection[row][at] / max(fitted.legs.annuity[row][at], 1e-12) / BP
        earlier = np.flatnonzero(np.isfinite(mids[:at]))
        quote = f"The {labels[at]} {self.liquid} quote ({mids[at]:.6g} bp{f', row {lines[at]}' if lines[at] else ''})"
        after = f" after {labels[earlier[-1]]} at {mids[earlier[-1]]:.6g} bp" if earlier.size else ""
        if nearest > mids[at]:
            lowest = np.ceil(nearest * 10) / 10
            return (
                f"{quote} is too low{after}: it needs a negative hazard. "
                f"The lowest {labels[at]} quote that fits is {lowest:.1f} bp."
            )
        return (
            f"{quote} is too high{after}: even certain default is worth less at this recovery. "
            f"The highest {labels[at]} quote that fits is {np.floor(nearest * 10) / 10:.1f} bp."
        )


def _plain(value: Number) -> float:
    """For a record: NaN stands for an array."""
    return np.nan if np.ndim(value) else float(value)
