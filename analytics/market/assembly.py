"""From a tidy table of quotes and the user's terms to the fields of a `Market`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Bools, Dates, Floats, Number
from analytics.entities import entity_key
from analytics.errors import InputError, Question
from analytics.market.clauses import DEFINITIONS_OF_2014, unknown_clauses
from analytics.market.conversion import AsQuoted
from analytics.market.currencies import parse_currency, usual_contract
from analytics.market.curves import Curve
from analytics.market.dates import DateLike, days, parse_date
from analytics.market.discounting import discount_curve
from analytics.market.quotes import QUANTO, QuoteGrid, Strip
from analytics.market.regions import STANDARD, StandardTerms, standard_terms
from analytics.market.severity import widest_deviation
from analytics.market.standard_curve import curve_dates_of
from analytics.market.terms import TERMS, TOO_UNCERTAIN
from analytics.notes import Note, listing
from analytics.origins import ALL, Input

RECOVERY_DIFFERS, RECOVERY_UNKNOWN = "standard-recovery-differs", "standard-recovery-unknown"


@dataclass(frozen=True, eq=False)
class Given:
    """All that makes a market but its quotes. A flat rate in `currency_rates` overrides that currency's curve.

    The term `recovery` may be "standard". `region` is the one that was chosen for the names, or ''.
    """

    liquid: str
    contract: str | None
    convention: str
    rates: pd.DataFrame | None
    terms: Mapping[str, float | str]
    currency_rates: Mapping[str, float] = field(default_factory=dict)
    region: str = ""


def choose_one(quotes: pd.DataFrame, date: DateLike | None, entity: str | None) -> pd.DataFrame:
    """The quotes of one entity on one date. Either may be left out where the table has only one."""
    if entity is not None:
        names = [name for name in quotes["entity"].unique() if entity_key(name) == entity_key(entity)]
        if not names:
            raise InputError(f"There are no quotes for {entity}. There are for {listing(_names(quotes))}.")
        quotes = quotes[quotes["entity"].isin(names)]
    if date is not None:
        chosen = quotes[days(quotes["date"].to_numpy()) == parse_date(date)]
        if chosen.empty:
            raise InputError(f"There are no quotes on {parse_date(date)}. They run {_span(quotes)}.")
        quotes = chosen
    if "entity" in quotes and len(names := _names(quotes)) > 1:
        raise Question("The quotes cover several entities.", "entity", "", names)
    if "date" in quotes and len(np.unique(days(quotes["date"].to_numpy()))) > 1:
        raise Question(f"The quotes run {_span(quotes)}.", "date", "")
    return quotes


def assemble(quotes: pd.DataFrame, given: Given) -> dict[str, Any]:
    """For a stack with one row for each date and entity. Quotes that are not par spreads are yet to be converted."""
    grid = QuoteGrid(quotes)
    liquid, contract = _currencies(given, grid.currencies)
    if liquid not in grid.currencies:
        have = ", ".join(grid.currencies) or "a quoted basis"
        if not grid.currencies:
            raise InputError(f"There are no {liquid} quotes, only {have}.")
        raise Question(f"There are no {liquid} quotes, only {have}.", "liquid", "", grid.currencies)
    builder = _Builder(grid.dates, liquid, contract, given, _columns(grid, liquid, contract), _standards(grid, given))
    strips = grid.strip(liquid), grid.strip(contract), grid.strip(QUANTO)
    builder.flag(np.asarray(~strips[0].quoted.any(axis=-1)), f"There is no {liquid} quote.")
    if grid.dates.max() >= DEFINITIONS_OF_2014:
        builder.notes += unknown_clauses(quotes, liquid, contract)
    as_quoted = {currency: own for currency in (liquid, contract) if (own := AsQuoted.of(grid, currency))}
    for currency in as_quoted:
        text = f"{currency} quotes are shown as the par spreads that their upfronts stand for."
        builder.notes.append(Note(text, "converted-to-par", place=currency))
    builder.note_standards(grid.entities, [np.asarray(own.conventional.any(axis=-1)) for own in as_quoted.values()])
    return {**builder.fields(grid.entities, grid.tenors, strips), "mode": "market", "as_quoted": as_quoted}


def assemble_blank(date: DateLike, given: Given, like: pd.DataFrame | None = None) -> dict[str, Any]:
    """For a stack of one row with no quotes, in parameter mode.

    `like` has one name's quotes of any one day, from which only its recoveries and its standard terms are taken.
    """
    currencies, entities = _currencies(given, []), np.array([""], dtype=object)
    columns, standards = {}, [standard_terms(chosen=given.region)]
    if like is not None:
        grid = QuoteGrid(like)
        columns = {name: own for name, own in _columns(grid, *currencies).items() if name.startswith("recovery")}
        entities, standards = grid.entities, _standards(grid, given)
    builder = _Builder(days([parse_date(date)]), *currencies, given, columns, standards)
    none = Strip.empty((1, 0))
    return {**builder.fields(entities, np.empty(0), (none, none, none)), "mode": "parameter"}


def _standards(grid: QuoteGrid, given: Given) -> list[StandardTerms]:
    said = list(zip(grid.entities, *map(grid.texts, ("seniority", "region", "sector", "country")), strict=True))
    terms = {words: standard_terms(*map(str, words), given.region) for words in set(said)}
    return [terms[words] for words in said]


def _columns(grid: QuoteGrid, liquid: str, contract: str) -> dict[str, Floats]:
    """The parameters that the file gives. A recovery beside either currency's quotes is the name's."""
    found = {name: grid.by_row(name, liquid, QUANTO, contract) for name in grid.extra_columns()}
    found["recovery"] = grid.by_row("recovery", QUANTO, contract, liquid)
    own = grid.by_row("recovery", contract)
    if own is not None and found.get("recovery_contract") is None:
        found["recovery_contract"] = np.where(own == found["recovery"], np.nan, own)
    return {name: values for name, values in found.items() if values is not None and not np.isnan(values).all()}


class _Builder:
    """Settles each term from what was typed, then the file, then the default, and collects each row's flaws."""

    def __init__(
        self,
        dates: Dates,
        liquid: str,
        contract: str,
        given: Given,
        columns: Mapping[str, Floats],
        standards: list[StandardTerms],
    ) -> None:
        if unknown := sorted(set(given.terms) - set(TERMS)):
            raise InputError(f"A market has no term '{unknown[0]}'. It takes {', '.join(TERMS)}.")
        self._dates, self._liquid, self._contract, self._given, self._columns = dates, liquid, contract, given, columns
        self._standards = np.array(standards, dtype=object)
        self._standard_recovery = _shared(np.array([each.recovery for each in standards]))
        self._flaws = np.full(dates.shape, "", dtype=object)
        self._settled: list[Input] = []
        self.notes: list[Note] = []

    def flag(self, rows: Bools, message: str) -> None:
        self._flaws[rows & (self._flaws == "")] = message

    def note_standards(self, entities: NDArray[np.object_], conventional: list[Bools]) -> None:
        """Say where the recovery in use is not the standard one, and where a standard one had to be assumed."""
        by_default = ~self._is_given("recovery")
        converted = by_default & ~self._is_given("recovery_conversion") & np.any(conventional, axis=0)
        needed = converted | self._wants_standard
        usual = TERMS["recovery"].default
        for name, terms in dict(zip(entities[by_default], self._standards[by_default], strict=True)).items():
            if terms.recovery != usual:
                kind = "standard" if terms.origin == "standard" else "usual"
                text = f"The model's recovery is {usual:.0%}, but the {kind} one for {name} is {terms.recovery:.0%}."
                self.notes.append(Note(text, RECOVERY_DIFFERS, place=name))
        for name, terms in dict(zip(entities[needed], self._standards[needed], strict=True)).items():
            if terms.origin == "assumed":
                self.notes.append(unknown_recovery_note(name, terms))

    def fields(
        self, entities: NDArray[np.object_], tenors: Floats, strips: tuple[Strip, Strip, Strip]
    ) -> dict[str, Any]:
        recovery, rate = self._term("recovery"), self._term("rate")
        recovery_contract, deviation = self._term("recovery_contract", recovery), self._term("recovery_sd")
        conversion = np.where(self._is_given("recovery"), recovery, self._standard_recovery)
        conversion_contract = np.where(self._is_given("recovery_contract"), recovery_contract, conversion)
        own, is_own = self._term("recovery_conversion"), self._is_given("recovery_conversion")
        too_wide = deviation > widest_deviation(recovery_contract)
        self.flag(np.broadcast_to(too_wide, self._flaws.shape), TOO_UNCERTAIN)
        return {
            "dates": self._dates,
            "entities": entities,
            "liquid": self._liquid,
            "contract": self._contract,
            "convention": self._given.convention,
            "tenors": tenors,
            "liquid_quotes": strips[0],
            "contract_quotes": strips[1],
            "quanto_quotes": strips[2],
            "discount": self._discount(self._liquid, "rate", rate),
            "discount_contract": self._discount(self._contract, "rate_contract", self._term("rate_contract", rate)),
            "recovery": recovery,
            "recovery_contract": recovery_contract,
            "recovery_conversion": _shared(np.where(is_own, own, conversion)),
            "recovery_conversion_contract": _shared(np.where(is_own, own, conversion_contract)),
            "standards": self._standards,
            "recovery_sd": deviation,
            "quote_error": self._term("quote_error"),
            "coupon": self._term("coupon"),
            "columns": self._columns,
            "flaws": self._flaws,
            "notes": tuple(self.notes),
            "settled": tuple(self._settled),
        }

    @property
    def _wants_standard(self) -> bool:
        return isinstance(typed := self._given.terms.get("recovery"), str) and typed == STANDARD

    def _is_given(self, name: str) -> Bools:
        """For each row, whether the term is typed or in the file."""
        if name in self._given.terms or name not in self._columns:
            return np.full(self._dates.shape, name in self._given.terms)
        return np.isfinite(self._columns[name])

    def _term(self, name: str, same_as: Number = 0.0) -> Number:
        parameter = TERMS[name]
        if name == "recovery" and self._wants_standard:
            self._settled.append(Input(name, STANDARD, ALL, "typed"))
            return self._standard_recovery
        if name in self._given.terms:
            value = parameter.check(cast(Number, self._given.terms[name]))
            self._settled.append(Input(name, float(value) if np.ndim(value) == 0 else np.nan, ALL, "typed"))
            return value
        default = same_as if parameter.default is None else parameter.default
        if name not in self._columns:
            return default
        values = self._columns[name]
        allowed = parameter.allows(values)
        self.flag(~allowed & np.isfinite(values), f"The file's {name} must be {parameter.range_text()}.")
        if np.isnan(values).any() and parameter.default is not None:
            self.notes.append(Note(f"Where the file gives no {name}, {parameter.default:g} is assumed.", "assumed"))
        return np.where(allowed, values, default)

    def _discount(self, currency: str, name: str, flat: Number) -> Curve:
        given = self._given
        if currency in given.currency_rates:
            self._settled.append(Input("rate", given.currency_rates[currency], currency, "typed"))
            return Curve.flat(given.currency_rates[currency])
        if given.rates is None or given.rates.empty:
            return Curve.flat(flat)
        found = discount_curve(given.rates, currency, self._dates)
        if found is None:
            text = f"There is no {currency} curve among the rates, so a flat rate is used."
            self.notes.append(Note(text, "no-rate-curve", place=currency))
            return Curve.flat(flat)
        if name in given.terms:
            text = f"The {currency} curve in the rates file is used in place of the flat {name}."
            self.notes.append(Note(text, "curve-over-flat-rate", place=currency))
        if not found.found.all():
            first = curve_dates_of(given.rates[given.rates["currency"] == currency]).min()
            self.flag(
                ~found.found, f"The rates file has no {currency} curve on or before this date. Its first is of {first}."
            )
        self._settled.append(Input("rate", np.nan, currency, "file", f"{found.detail}: its 5Y zero rate is shown"))
        self.notes += found.notes
        return found.curve


def unknown_recovery_note(name: str, terms: StandardTerms) -> Note:
    advice = "" if terms.region else " Choose a region to settle that."
    whose = f"for {name}" if name else "without a region"
    text = f"No standard recovery is known {whose}, so {terms.recovery:.0%} is taken.{advice}"
    return Note(text, RECOVERY_UNKNOWN, place=name)


def _shared(values: Floats) -> Number:
    """One number where all rows have the same."""
    return float(values.flat[0]) if values.ndim == 1 and np.ptp(values) == 0 else values


def _currencies(given: Given, quoted: list[str]) -> tuple[str, str]:
    liquid = parse_currency(given.liquid)
    others = [currency for currency in quoted if currency != liquid]
    if given.contract is None and len(others) > 1 and "EUR" not in others and liquid in quoted:
        raise Question(f"The quotes are in {', '.join(quoted)}.", "contract", "", others)
    return liquid, parse_currency(given.contract or (others[0] if len(others) == 1 else usual_contract(liquid)))


def _names(quotes: pd.DataFrame) -> list[str]:
    return sorted(set(quotes["entity"].to_numpy(object)))


def _span(quotes: pd.DataFrame) -> str:
    stamps = days(quotes["date"].to_numpy())
    return f"from {stamps.min()} to {stamps.max()}"
