"""From a view to its book's risk and its profit and loss. Each is worked out from the last, where that saves time."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np

from analytics.arrays import Dates
from analytics.entities import entity_key
from analytics.inputs.assumptions import Assumptions, Typed
from analytics.market.dates import parse_date
from analytics.origins import Input, Inputs
from analytics.risk import BookPnl, BookRisk
from analytics.risk.batches import CURVES_A_BATCH, Plan, book_day, book_days
from analytics.risk.ledger import Ledger
from analytics.risk.pnl import pnl_since
from analytics.risk.valuation import Marking, risk_of
from app.pages.risk.settings import BASE, SCOPE, START
from app.state import shared
from app.state.datasets import desk_example
from app.state.values import with_tried_held
from app.state.view import TRIED, View, maybe

T = TypeVar("T")


@dataclass(frozen=True)
class Desk:
    """The book of a view. A γ or ρ that is being tried is held where its slider stands."""

    view: View
    ledger: Ledger | None = None
    """What a job has worked out."""

    @cached_property
    def names(self) -> dict[str, str]:
        """The book's names, by their keys."""
        book = self.view.data.book
        return self._of_data("book names", lambda: {entity_key(x): x for x in sorted(book["entity"].dropna().unique())})

    @cached_property
    def currencies(self) -> list[str]:
        codes = self.view.data.book["currency"]
        return self._of_data("book currencies", lambda: sorted(c for c in codes.dropna().unique() if len(c) == 3))

    @cached_property
    def scope(self) -> str:
        """The chosen name, or '' for the whole book."""
        return self.names.get(entity_key(self.view[SCOPE]), "") if self.view[SCOPE] else ""

    @property
    def days(self) -> Dates:
        return self._of_data("book days", lambda: book_days(self.view.data))

    @cached_property
    def day(self) -> np.datetime64:
        return book_day(self.days, self.view[shared.DATE])

    @property
    def earlier_days(self) -> Dates:
        return self.days[self.days < self.day]

    @property
    def start(self) -> np.datetime64 | None:
        """The day from which profit and loss runs: the one chosen, or else the day before."""
        earlier, chosen = self.earlier_days, self.view[START]
        if not earlier.size:
            return None
        return book_day(earlier, chosen if chosen and parse_date(chosen) < self.day else None)

    @property
    def is_the_example(self) -> bool:
        return desk_example() in self.view.state.sources

    @cached_property
    def assumptions(self) -> Assumptions:
        return replace(with_tried_held(self.view), mode="market")

    @cached_property
    def tried(self) -> list[str]:
        """The book's names whose γ or ρ has been dragged away from its fit."""
        return sorted({each.owner.name for each in self._on_sliders if entity_key(each.owner.name) in self.names})

    @cached_property
    def inputs(self) -> Inputs:
        return Inputs(map(self.traced, self.risk.inputs)) if self._on_sliders else self.risk.inputs

    def traced(self, value: Input) -> Input:
        """The valuation takes both sliders of a tried name as typed. Each is in truth either tried, or at its fit."""
        for owner, name, number in self._on_sliders if value.origin == "typed" else ():
            if (name, number) == (value.name, value.value) and value.owner.startswith(owner.name):
                is_moved = name in self.view.state.tried.of_name(owner.name, currency=owner.currency)
                return replace(value, detail=TRIED) if is_moved else replace(value, origin="fitted")
        return value

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of `value_book`, but for the assumptions."""
        fit = self.view.fit_options
        tenors = fit["tenors"] and tuple(fit["tenors"])
        chosen = {"base": self.view[BASE] or None, "clause": self.view[shared.CLAUSE] or None}
        return {**chosen, "tenors": tenors, "use": fit["use"]}

    @cached_property
    def key(self) -> Hashable:
        """All that the valuation depends on."""
        return self.view.state.sources, self.day, self.assumptions, *self.options.values()

    @cached_property
    def whole_book(self) -> BookRisk:
        def compute(last: BookRisk | None) -> BookRisk:
            data, terms = self.view.data, self.options
            earlier = cast(Marking, last.marking) if last else None
            fit = terms["tenors"], terms["use"], terms["clause"]
            return risk_of(
                Marking.of(data, self.day, self.assumptions, *fit, earlier, self.ledger), data, terms["base"]
            )

        return self._from_last(("risk",), compute)

    @property
    def is_quick(self) -> bool:
        """Whether at most one batch of names has to be valued again, on each day."""
        memo, data = self.view.context.large_results, self.view.data
        if len(self.names) <= CURVES_A_BATCH:
            return True
        names = [("risk",), *([] if self.start is None else [("pnl", self.start)])]
        if all((name, self.key) in memo for name in names):
            return True
        risk, *pnl = (self._last(name).get("result") for name in names)
        if risk is None or None in pnl:
            return False
        terms = {name: self.options[name] for name in ("tenors", "use", "clause")}
        marking = risk.marking
        return bool(
            marking.batches_moved_by(data.rates, replace(marking.settings, assumptions=self.assumptions, **terms)) <= 1
        )

    @property
    def usual_base(self) -> str:
        """While a job values the book, that of the last valuation, if there is one."""
        if self.is_quick:
            return self.whole_book.base
        last = self._last(("risk",)).get("result")
        return str(last.converted.marked.usual_base) if last else "USD"

    def plan(self, day: np.datetime64) -> Plan:
        return self.view.context.large_results.get(
            ("plan", self.view.state.sources, day), lambda: Plan(self.view.data, day)
        )

    @cached_property
    def risk(self) -> BookRisk:
        """Of the chosen name, or of the whole book."""
        return self.whole_book.only(self.scope) if self.scope else self.whole_book

    @cached_property
    def pnl(self) -> BookPnl | None:
        """The same; None without an earlier day."""
        if (start := self.start) is None:
            return None
        found = self._from_last(
            ("pnl", start), lambda last: pnl_since(self.whole_book, self.view.data, start, last, self.ledger)
        )
        return found.only(self.scope) if self.scope else found

    @cached_property
    def untried(self) -> "Desk":
        """With every γ and ρ back at its fit."""
        return Desk(self.view.of(replace(self.view.state, tried=Assumptions())))

    @cached_property
    def pinned_book(self) -> "Desk | None":
        """The pinned scenario's, in this one's base and scope."""
        if (pinned := self.view.pinned) is None or pinned.state.preset or pinned.data.book.empty:
            return None
        choices = {BASE.key: self.risk.base, SCOPE.key: self.scope or None}
        return Desk(pinned.of(pinned.state.with_settings(choices)))

    @cached_property
    def pinned(self) -> "Desk | None":
        """The same, if it has any value."""
        other = self.pinned_book
        return other if other and other.scope == self.scope and maybe(lambda: len(other.risk.lines) > 0) else None

    @cached_property
    def _on_sliders(self) -> set[Typed]:
        return set(self.assumptions.typed) - set(self.view.assumptions.typed)

    def kept(self, name: Hashable, compute: Callable[[], T]) -> T:
        """A small result of this valuation and scope."""
        return self.view.context.results.get((name, self.key, self.scope), compute)

    def _of_data(self, name: str, compute: Callable[[], T]) -> T:
        return self.view.context.results.get((name, self.view.state.sources), compute)

    def _last(self, name: tuple[Hashable, ...]) -> dict[str, Any]:
        return self.view.context.large_results.get(("last", name, self.view.state.sources, self.day), dict)

    def _from_last(self, name: tuple[Hashable, ...], compute: Callable[[Any], T]) -> T:
        memo, last = self.view.context.large_results, self._last(name)

        def renew() -> T:
            last["result"] = compute(last.get("result"))
            return cast(T, last["result"])

        return memo.get((name, self.key), renew)
