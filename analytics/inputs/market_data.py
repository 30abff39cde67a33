"""Everything that is loaded, and the way from it to the market and model of any name on any day."""

import datetime as dt
import difflib
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, Unpack

import numpy as np
import pandas as pd

from analytics.arrays import Dates, Ints
from analytics.calibration.fitting import Method
from analytics.calibration.single import Calibration
from analytics.calibration.targets import Use
from analytics.entities import entity_key
from analytics.errors import InputError, Question
from analytics.inputs import setups, tables
from analytics.inputs.assumptions import NOTHING_TYPED, Assumptions
from analytics.inputs.borrowing import with_loan
from analytics.inputs.exchange import check_direction, exchange_rate
from analytics.inputs.selection import Selection, select
from analytics.inputs.setups import Setup
from analytics.market.currencies import parse_pair
from analytics.market.dates import DateLike, days, parse_date
from analytics.market.market import Market
from analytics.market.quotes import QUANTO
from analytics.notes import Note, counted, listing, of_level
from analytics.origins import Input
from analytics.pricing import Tenors
from analytics.readers import Reading, ReadOptions, ReadWarning, read, words
from analytics.readers.options import ReadKeywords
from analytics.readers.reader import File
from analytics.readers.recipes import Recipes


@dataclass(frozen=True, eq=False, repr=False, init=False)
class MarketData:
    """CDS quotes, exchange rates, rate curves and trades, of any names and days.

    The tables `quotes`, `fx`, `rates` and `book` are those of `read_quotes`, `read_fx`, `read_rates` and `read_book`,
    and each may be left out. A curve is known by its entity, seniority, clause, currency and date, so a bank keeps its
    senior and its subordinated quotes. `notes` say how the files were taken, and what a later one replaced.

    >>> data = MarketData.read("assets/examples/italy-2011-04-13.csv")
    >>> round(data.calibrate("Italy").gamma, 3)
    -0.324
    """

    quotes: pd.DataFrame
    fx: pd.DataFrame
    rates: pd.DataFrame
    book: pd.DataFrame
    notes: tuple[Note, ...]

    def __init__(
        self,
        quotes: pd.DataFrame | None = None,
        fx: pd.DataFrame | None = None,
        rates: pd.DataFrame | None = None,
        book: pd.DataFrame | None = None,
        notes: Iterable[Note] = (),
    ) -> None:
        given = {"quotes": quotes, "fx": fx, "rates": rates, "book": book}
        checked = {kind: tables.checked_table(kind, table) for kind, table in given.items()}
        checked["quotes"], checked["book"] = tables.one_spelling(checked["quotes"], checked["book"])
        vars(self).update(checked, notes=tuple(notes))

    @classmethod
    def read(cls, *paths: File, recipe: Recipes = (), **options: Unpack[ReadKeywords]) -> Self:
        """Read the files at `paths`, of any kind, together. `recipe` and the `options` are those of `read_quotes`."""
        chosen = ReadOptions(**options)
        data = cls.of(read(paths, chosen, every_curve=True, recipe=recipe), chosen.liquid)
        for warning in of_level(data.notes, "warning"):
            warnings.warn(warning, ReadWarning, stacklevel=2)
        return data

    @classmethod
    def of(cls, reading: Reading, liquid: str | None = None) -> Self:
        """From the reader's result. `liquid` is the currency that it was told of, which signs a quanto spread."""
        quotes = reading.quotes
        if liquid and (quotes["currency"] == QUANTO).any():
            quotes = quotes.assign(quanto_from=liquid)
        return cls(quotes, reading.fx, reading.rates, reading.book, (*reading.notes, *reading.warnings))

    def add(self, later: "MarketData") -> Self:
        """Both sets of data. Where both have a point the `later` wins, and the last notes say so."""
        ours, our_book, theirs, their_book = tables.one_spelling(self.quotes, self.book, later.quotes, later.book)
        parts = {
            "quotes": tables.join_quotes(ours, theirs),
            "fx": tables.join_fx(self.fx, later.fx),
            "rates": tables.join_rates(self.rates, later.rates),
            "book": tables.join_books(our_book, their_book),
        }
        notes = (*self.notes, *later.notes, *(note for _, own in parts.values() for note in own))
        # Sound tables join into a sound one, so a paste does not pay for checking a long history again.
        joined = object.__new__(type(self))
        vars(joined).update({kind: table for kind, (table, _) in parts.items()}, notes=notes)
        return joined

    @property
    def names(self) -> tuple[str, ...]:
        """The entities that have quotes, sorted."""
        return tuple(self._rows)

    def find(self, name: str) -> str | None:
        """The entity as it is spelt here, given any spelling of its `name`; None if it has no quotes."""
        return name if name in self._rows else self._by_key.get(entity_key(name))

    def quotes_of(self, name: str | None = None) -> pd.DataFrame:
        """The rows of `quotes` for one `name`, which may be left out where there is only one."""
        return self.quotes.iloc[self._rows[self._named(name)]]

    def days(self, name: str | None = None) -> Dates:
        """The days on which `name` has quotes, or any name has, oldest first."""
        stamps = self.quotes["date"].to_numpy()
        return days(np.unique(stamps if name is None else stamps[self._rows[self._named(name)]]))

    def currencies(self, name: str) -> Mapping[str, frozenset[str]]:
        """What `name` is quoted in at each of its seniorities. "QUANTO" stands for quoted quanto spreads."""
        return self._currencies[self._named(name)]

    def select(
        self,
        name: str | None = None,
        *,
        assumptions: Assumptions = NOTHING_TYPED,
        seniority: str | None = None,
        contract: str | None = None,
    ) -> Selection:
        """The seniority and the two currencies that `setup` takes for these arguments."""
        name = self._named(name)
        chosen = select(name, self._currencies[name], assumptions, seniority, contract)
        traded = sorted(self._traded.get(name, set()) - {chosen.liquid})
        if chosen.settled[1].origin != "standard" or not traded or chosen.contract in traded:
            return chosen
        # With no other currency quoted or chosen, it is the one in which the book trades the name.
        settled = chosen.settled[0], Input("contract", traded[0], "", "file", "the book's"), *chosen.settled[2:]
        return replace(chosen, contract=traded[0], settled=settled)

    def basis_days(self, selection: Selection) -> Dates:
        """The days on which the `selection` has a basis, oldest first."""
        return self._pair_days(selection)[0]

    def latest_day(self, selection: Selection) -> np.datetime64:
        """The last day with a basis in that pair; or else the last with a liquid quote, or with any."""
        return next(found for found in self._pair_days(selection) if found.size).max()  # type: ignore[no-any-return]

    def setup(
        self,
        name: str | None = None,
        date: DateLike | None = None,
        *,
        assumptions: Assumptions = NOTHING_TYPED,
        seniority: str | None = None,
        clause: str | None = None,
        contract: str | None = None,
    ) -> Setup:
        """The market and the model of one name on one day.

        `name` may be left out where there is only one. `date` is its latest day with a basis unless given.
        `assumptions` has the model and all that is typed. `seniority`, such as "sub", `clause`, such as "CR14", and
        `contract`, such as "GBP", choose among the name's curves where it has several. What is left open, such as
        which of two currencies is the liquid one, raises a `Question`. With no quotes loaded it is in parameter mode.
        """
        if self.quotes.empty and name is None:
            chosen = select("", {tables.SENIOR: ()}, assumptions, contract=contract)
            return setups.without_quotes(
                self.rates, assumptions, date or dt.date.today(), chosen.liquid, chosen.contract
            )
        chosen = self.select(name, assumptions=assumptions, seniority=seniority, contract=contract)
        if chosen.liquid not in chosen.currencies:
            problem = f"There are no {chosen.liquid} quotes for {chosen.name}, only {', '.join(chosen.currencies)}."
            if not chosen.currencies:
                raise InputError(f"{chosen.name} has only quanto spreads. Its {chosen.liquid} quotes are needed too.")
            raise Question(problem, "liquid", "", chosen.currencies)
        day = self.latest_day(chosen) if date is None else parse_date(date)
        own = self.quotes_of(chosen.name)
        found = setups.stacks(own[own["date"] == day], self.rates, [chosen], assumptions, clause)
        if not found:
            quoted = self.days(chosen.name)
            raise InputError(
                f"{chosen.name} has no {chosen.liquid} or {chosen.contract} quotes on {day}. "
                f"Its quotes run from {quoted[0]} to {quoted[-1]}."
            )
        setup = setups.one_row(found[0], assumptions)
        market = setup.market.varied(notes=(*setup.notes, *self.unowned(assumptions)))
        return with_loan(self, replace(setup, market=market.checked()), assumptions, clause)

    def setups(
        self,
        names: Iterable[str] | None = None,
        date: DateLike | None = None,
        *,
        assumptions: Assumptions = NOTHING_TYPED,
        seniority: str | None = None,
        clause: str | None = None,
        contract: str | None = None,
        lone_is_liquid: bool = True,
    ) -> tuple[list[Setup], dict[str, InputError]]:
        """The same for many `names`, or all, on one `date` or on every day: stacks, and why any name is in none.

        `assumptions`, `seniority`, `clause` and `contract` are those of `setup`. A day that cannot be priced stays in
        its stack, and the market's `problems` say why. A name that is quoted in one currency only is liquid in it,
        unless `lone_is_liquid` is false: then USD is, whatever is quoted.
        """
        chosen, refused = [], {}
        quotes = self.quotes if date is None else self.quotes[self.quotes["date"] == parse_date(date)]
        on_the_day = set(quotes["entity"].unique())
        for name in self.names if names is None else names:
            try:
                if (own := self._named(name)) not in on_the_day:
                    raise InputError(f"{own} has no quotes on {date}.")
                chosen.append(select(own, self._currencies[own], assumptions, seniority, contract, lone_is_liquid))
            except InputError as error:
                refused[name] = error
        found = setups.stacks(quotes, self.rates, chosen, assumptions, clause)
        stacked = {name for setup in found for name in setup.quotes["entity"].unique()}
        for each in chosen:
            if each.name not in stacked:
                refused[each.name] = InputError(f"{each.name} has no {each.liquid} or {each.contract} quotes.")
        if date is None:
            return found, refused
        lent = []
        for setup in found:
            try:
                lent.append(with_loan(self, setup, assumptions, clause))
            except InputError as error:
                refused[setup.selections[0].name] = error
        return lent, refused

    def calibrate(
        self,
        name: str | None = None,
        date: DateLike | None = None,
        *,
        assumptions: Assumptions = NOTHING_TYPED,
        seniority: str | None = None,
        clause: str | None = None,
        contract: str | None = None,
        method: Method = "exact",
        tenors: Tenors | None = None,
        use: Use = "both",
    ) -> Calibration:
        """Fit one name's γ and ρ on one day. One that is typed, or in the file, is held.

        `name`, `date`, `assumptions`, `seniority`, `clause` and `contract` are those of `setup`. `method` is "exact" or
        "paper". `tenors` are those to fit, in years or as "5Y": all unless given. `use` is "contract" for contract
        spreads, "quanto" for quoted quanto spreads, or "both".
        """
        in_market_mode = replace(assumptions, mode="market")
        setup = self.setup(
            name, date, assumptions=in_market_mode, seniority=seniority, clause=clause, contract=contract
        )
        return setup.calibrate(method=method, tenors=tenors, use=use)

    def exchange_rate(self, pair: str, date: DateLike, *, assumptions: Assumptions = NOTHING_TYPED) -> Input:
        """The price of the `pair`'s first currency in its second on `date`: "EURUSD" is USD for one EUR.

        A rate typed in `assumptions` comes first, then the latest loaded one of the last five days, inverted or crossed
        if need be.
        """
        typed = {each.owner.pair: float(each.value) for each in assumptions.typed if each.parameter == "spot"}
        typed.pop("", None)
        return exchange_rate(self.fx, typed, pair if pair[:3] == pair[3:] else parse_pair(pair), parse_date(date))

    def spot(self, setup: Setup, *, assumptions: Assumptions = NOTHING_TYPED) -> Input:
        """The price of one contract unit in liquid units, for the name and day of `setup`.

        One that is typed in `assumptions` comes before a loaded one.
        """
        return self.spot_in(setup.market, assumptions=assumptions)

    def spot_in(self, market: Market, *, assumptions: Assumptions = NOTHING_TYPED) -> Input:
        """The same for the `market` of one name and day, with what is typed in `assumptions`."""
        pair = market.contract + market.liquid
        try:
            found, lacking = self.exchange_rate(pair, market.date, assumptions=assumptions), None
        except InputError as error:
            found, lacking = None, error
        if found and found.origin == "typed":
            return found
        if typed := assumptions.of_name("").get("spot"):
            found = Input("spot", typed.value, pair, "typed")
        elif market.columns.get("spot", 0) > 0:
            found = Input("spot", float(market.columns["spot"]), pair, "file")
        if found is None:
            raise InputError(f"{lacking} Load one, or type it.")
        check_direction(pair, float(found.value))
        return found

    def unowned(self, assumptions: Assumptions) -> list[Note]:
        """A warning for each name that has values typed for it and no quotes here, as after a slip in its spelling."""
        names = dict.fromkeys(each.owner.name for each in assumptions.typed if each.owner.name)
        return [
            Note(
                f"Values are set for '{name}', which has no quotes.{self._hint(name)}",
                "unowned-values",
                "warning",
                name,
            )
            for name in names
            if self.find(name) is None
        ]

    def __repr__(self) -> str:
        lines = ["MarketData"]
        if len(self.quotes):
            quoted = self.days()
            when = f"on {quoted[0]}" if len(quoted) == 1 else f"from {quoted[0]} to {quoted[-1]}"
            lines.append(f"  {counted(len(self.quotes), 'quote')} {when}: {listing(self.names)}")
        for table, noun, column in (
            (self.fx, "exchange rate", "pair"),
            (self.rates, "interest rate", "currency"),
            (self.book, "trade", "entity"),
        ):
            if len(table):
                lines.append(f"  {counted(len(table), noun)}: {listing(sorted(map(str, table[column].unique())))}")
        return "\n".join(lines)

    @cached_property
    def _rows(self) -> dict[str, Ints]:
        return {str(name): np.asarray(rows) for name, rows in sorted(self.quotes.groupby("entity").indices.items())}

    @cached_property
    def _by_key(self) -> dict[str, str]:
        return {entity_key(name): name for name in self._rows}

    @cached_property
    def _currencies(self) -> dict[str, dict[str, frozenset[str]]]:
        found: dict[str, dict[str, frozenset[str]]] = {}
        curves = self.quotes[["entity", "seniority", "currency"]].drop_duplicates()
        for name, tier, currency in curves.itertuples(index=False):
            own = found.setdefault(name, {})
            own[tier] = own.get(tier, frozenset()) | {currency}
        return found

    def _pair_days(self, selection: Selection) -> tuple[Dates, Dates, Dates]:
        """Those with a basis, those with a liquid quote, and all."""
        own = self.quotes_of(selection.name)
        own = own[own["seniority"] == selection.seniority]
        stamps, currency = days(own["date"].to_numpy()), own["currency"].to_numpy(object)
        liquid = stamps[currency == selection.liquid]
        other = stamps[(currency == selection.contract) | ((currency == QUANTO) & selection.takes_quanto)]
        return np.intersect1d(liquid, other), liquid, stamps

    @cached_property
    def _traded(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for name, currency in self.book[["entity", "currency"]].drop_duplicates().itertuples(index=False):
            if currency in words.CURRENCIES:
                found.setdefault(name, set()).add(currency)
        return found

    def _named(self, name: str | None) -> str:
        if not self.names:
            raise InputError("There are no CDS quotes.")
        if name is None and len(self.names) > 1:
            raise Question("The quotes cover several names.", "name", "", self.names)
        if (found := self.find(self.names[0] if name is None else name)) is None:
            raise InputError(f"There are no quotes for '{name}'.{self._hint(str(name))}")
        return found

    def _hint(self, name: str) -> str:
        if near := difflib.get_close_matches(entity_key(name), self._by_key):
            return f" The nearest is {self._by_key[near[0]]}."
        return f" There are for {listing(self.names)}." if self.names else ""
