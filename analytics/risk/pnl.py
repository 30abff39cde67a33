"""What a book made or lost between two days, and why."""

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Bools, Dates, Ints
from analytics.calibration.targets import Use
from analytics.entities import entity_key
from analytics.errors import InputError
from analytics.inputs.assumptions import NOTHING_TYPED, Assumptions
from analytics.inputs.exchange import Exchange
from analytics.inputs.market_data import MarketData
from analytics.market.currencies import parse_currency
from analytics.market.dates import DateLike, parse_date
from analytics.notes import Note, counted, listing
from analytics.origins import Inputs, joined
from analytics.pricing import Tenors
from analytics.results import Result
from analytics.risk import remarks
from analytics.risk.attribution import FIGURES, PARTS, Close, Step
from analytics.risk.batches import book_days
from analytics.risk.book import Texts
from analytics.risk.ledger import Ledger
from analytics.risk.positions import MarkedBook
from analytics.risk.result import BookRisk
from analytics.risk.tables import amounts_table, incomplete_names, money, name_status, sums_by, the_book, whole_sums
from analytics.risk.valuation import Marking

PART_NAMES = {"time": "time", "rates": "rates", "spread": "spreads", "quanto": "the quanto basis", "fx": "FX"}
# A part that works against the largest is worth a mention from this share of it.
_NOTABLE = 0.25


@dataclass(frozen=True, eq=False, repr=False)
class BookPnl(Result):
    """A book's profit and loss from one day to another, in the `base` currency. The parts sum to `pnl`.

    They are `time` (with the coupons), `rates`, `spread`, `quanto` and `fx`. A name with a trade that cannot be valued
    on both days is `incomplete`.
    """

    base: str
    _start: Close
    _end: Close
    _step: Step
    _marking: Marking | None = None
    """The first day's, which a later result may use again."""
    _name: str = ""

    @property
    def start(self) -> dt.date:
        """The earlier day."""
        return dt.date.fromisoformat(str(self._start.day))

    @property
    def end(self) -> dt.date:
        """The later day."""
        return dt.date.fromisoformat(str(self._end.day))

    @property
    def is_simulated(self) -> bool:
        """Whether the quotes or the book say that they are made up."""
        return self._start.marked.is_simulated or self._end.marked.is_simulated

    def to_frame(self) -> pd.DataFrame:
        """One row for each trade. `marked_to` says whether its own currency's `quotes` or the `model` valued it."""
        book = self._start.marked.book
        is_quoted = self._step.on_quotes | (book.currencies == self._start.marked.liquids)
        columns = {"trade_id": book.ids, "entity": book.entities, "currency": book.currencies, **self._step.figures}
        marked_to = np.where(self._reasons == "", np.where(is_quoted, "quotes", "model"), "")
        status = np.where(marked_to != "", "ok", self._reasons)
        return pd.DataFrame(columns).assign(marked_to=marked_to, status=status)[self._shown].reset_index(drop=True)

    def only(self, entity: str) -> "BookPnl":
        """The part of the book that is on one `entity`."""
        names = {entity_key(name): name for name in set(self._start.marked.book.entities)}
        if entity_key(entity) not in names:
            raise InputError(f"The book has no trade on {entity}.")
        return replace(self, _name=names[entity_key(entity)])

    def by_name(self) -> pd.DataFrame:
        """Each name's sums. One that is not `complete` has none, and its `status` says what it lacks."""
        return self._by_name.copy()

    @property
    def totals(self) -> dict[str, float]:
        """The sums over the names that are not `incomplete`; NaN if there is none."""
        return whole_sums(self._by_name, FIGURES)

    @property
    def left_out(self) -> pd.DataFrame:
        """The trades that have no figures, each with its `reason`."""
        frame = self.to_frame().filter(["trade_id", "entity", "currency", "status"]).query("status != 'ok'")
        return frame.rename(columns={"status": "reason"}).reset_index(drop=True)

    @cached_property
    def incomplete(self) -> dict[str, str]:
        """The names with a live trade that is left out, each with the first reason."""
        return incomplete_names(self._start.marked.book, self._reasons, self._shown)

    @property
    def lacking_rates(self) -> dict[dt.date, list[str]]:
        """By day, the currencies whose trades are left out only for want of an exchange rate against the base."""
        currencies, live = self._start.marked.book.currencies, self._shown & ~self._start.matured
        days = {self.start: self._start, self.end: self._end}
        found = {day: sorted(set(currencies[close.lacks_rate & live])) for day, close in days.items()}
        return {day: codes for day, codes in found.items() if codes}

    @property
    def refused_rates(self) -> list[str]:
        """Why any of those rates is refused, where it is there."""
        closes = {self.start: self._start, self.end: self._end}
        pairs = ((day, code + self.base) for day, codes in self.lacking_rates.items() for code in codes)
        return [f"On {day}: {fault}" for day, pair in pairs if (fault := closes[day].exchange.fault(pair))]

    @property
    def headline(self) -> str:
        """What the book made, and what drove it."""
        if np.isnan((totals := self.totals)["pnl"]):
            return f"No name can be valued whole on both {self.start} and {self.end}."
        made = f"{'made' if totals['pnl'] >= 0 else 'lost'} {money(abs(totals['pnl']), self.base)}"
        made = made if abs(totals["pnl"]) >= 0.5 else "was flat"
        return f"{the_book(self.incomplete)} {made} from {self.start} to {self.end}{self._drivers(totals)}."

    @cached_property
    def inputs(self) -> Inputs:
        """Each value that either day rests on, with its owner and its origin."""
        lines, currencies = self._lines, self._start.marked.book.currencies
        return joined(
            part
            for close in (self._start, self._end)
            for part in (
                remarks.spot_inputs(close.exchange, self.base, currencies[lines]),
                remarks.market_inputs(close.marked.positions, "", close.marked.curves[lines]),
            )
        )

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """How the data was taken, and what was assumed."""
        held = Note("The book is taken to have held the same trades on both days.", "same-book")
        own = [note for note in (*self._start.marked.notes, *self._end.marked.notes) if note.level == "note"]
        return tuple(dict.fromkeys([held, *own, *remarks.flat_rate_notes(self._end.marked.positions)]))

    @cached_property
    def warnings(self) -> tuple[Note, ...]:
        """What is missing or doubtful, apart from the trades in `left_out`."""
        own = [note for note in (*self._start.marked.notes, *self._end.marked.notes) if note.level != "note"]
        ids = self._start.marked.book.ids
        return tuple(dict.fromkeys([*own, *remarks.repeat_notes(ids), *self._frozen_rates(), *self._doubts()]))

    def summary(self) -> str:
        """A few lines for a terminal or a notebook. `to_frame` has all the figures."""
        table = amounts_table(self.by_name()[["entity", "pnl", *PARTS, "complete"]])
        return f"BookPnl: in {self.base}{', simulated data' if self.is_simulated else ''}\n{self.headline}\n{table}"

    @cached_property
    def _by_name(self) -> pd.DataFrame:
        names, lines = {"entity": self._start.marked.book.entities}, np.flatnonzero(self._shown & ~self._start.matured)
        sums = name_status(sums_by(names, self._step.figures, FIGURES, lines), self.incomplete)
        if not self.incomplete:
            return sums
        return sums.assign(**{name: sums[name].where(sums["complete"]) for name in FIGURES})

    @cached_property
    def _reasons(self) -> Texts:
        start, end = self._start, self._end
        found = np.where(start.matured, start.marked.reasons, "")
        for close in (end, start):
            out = np.flatnonzero((close.reasons != "") & ~start.matured)
            is_of_both = start.reasons[out] == end.reasons[out]
            found[out] = [
                reason if both or str(close.day) in reason else f"On {close.day}: {reason}"
                for reason, both in zip(close.reasons[out], is_of_both, strict=True)
            ]
        return found

    @property
    def _lines(self) -> Ints:
        return np.flatnonzero(self._shown & (self._reasons == ""))

    @property
    def _shown(self) -> Bools:
        return np.asarray((self._start.marked.book.entities == self._name) | (not self._name))

    def _drivers(self, totals: dict[str, float]) -> str:
        """The largest part that worked its way, the name that had most of it, and any large part against it."""
        sign = 1 if totals["pnl"] >= 0 else -1
        ranked = sorted(PARTS, key=lambda part: -sign * totals[part])
        first, last = ranked[0], ranked[-1]
        if abs(totals[first]) < 0.5:
            return ""
        names = self.by_name().query("complete")
        text = f", led by {PART_NAMES[first]} ({money(totals[first], sign=True)}"
        if len(names) > 1 and (sign * names[first]).max() > 0:
            text += f", most on {names['entity'].iloc[int((sign * names[first]).argmax())]}"
        against = -sign * totals[last] > _NOTABLE * abs(totals[first])
        return f"{text})" + (f" and offset by {PART_NAMES[last]} ({money(totals[last], sign=True)})" if against else "")

    def _frozen_rates(self) -> Iterator[Note]:
        currencies = self._start.marked.book.currencies[self._lines]
        days = (remarks.spot_inputs(close.exchange, self.base, currencies) for close in (self._start, self._end))
        same = [
            last.owner
            for first, last in zip(*days, strict=True)
            if first.value == last.value and (last.origin == "typed" or last.detail.count("as of"))
        ]
        if same:
            text = f"One rate stands for both days for {listing(same)}, so FX shows no move there."
            text += " Load each day's, and clear any that is typed."
            yield Note(text, "one-spot-for-both", "warning")

    def _doubts(self) -> Iterator[Note]:
        start, end, entities = self._start, self._end, self._start.marked.book.entities
        if inexact := sorted(set(entities[self._step.inexact])):
            text = f"No curve fits the first day's quotes for {listing(inexact)} on the second, so the split is rough."
            yield Note(text, "rough-split", "warning")
        one_day = (np.isfinite(start.gap) != np.isfinite(end.gap)) & (self._reasons == "") & ~end.matured
        if one_day.any():
            text = (
                f"For {counted(int(one_day.sum()), 'trade')} on {listing(sorted(set(entities[one_day])))}, only one "
                "day has usable quotes in the trade's own currency, so the model values both."
            )
            yield Note(text, "quotes-on-one-day", "warning")


def explain_pnl(
    data: MarketData,
    start: DateLike | None = None,
    end: DateLike | None = None,
    *,
    assumptions: Assumptions = NOTHING_TYPED,
    base: str | None = None,
    tenors: Tenors | None = None,
    use: Use = "both",
    clause: str | None = None,
) -> BookPnl:
    """The profit and loss of the book of `data`: its change in cash, plus the coupons paid, split into five parts.

    `end` is the last day on which any of its names has quotes, and `start` the one before `end`, unless given. A trade
    is marked to its own currency's quotes where both days have them, and else by the model. `assumptions`, `base`,
    `tenors`, `use` and `clause` are those of `value_book`, and hold on both days.

    >>> pnl = explain_pnl(desk)
    >>> str(pnl.start), str(pnl.end), round(pnl.totals["pnl"], -3)
    ('2026-03-26', '2026-03-27', 22000.0)
    """
    *_, first, last = _days(data, start, end)
    first = first if start is None else parse_date(start)
    closer = _Closer(data, assumptions, base, tenors, use, clause, last)
    opening, closing = closer.on(first), closer.last
    return BookPnl(closer.base, opening, closing, Step(opening, closing, opening.live & (closing.reasons == "")))


def pnl_since(
    risk: BookRisk, data: MarketData, start: np.datetime64, reuse: BookPnl | None = None, ledger: Ledger | None = None
) -> BookPnl:
    """The same up to the day of `risk`, which `value_book` made from `data`, with its marks and on its terms."""
    assert isinstance(risk.marking, Marking)
    terms = risk.marking.settings
    earlier = reuse._marking if reuse else None
    marking = Marking.of(data, start, terms.assumptions, terms.tenors, terms.use, terms.clause, earlier, ledger)
    opening = Close(*marking.priced(data), risk.base)
    closing = Close(risk.converted.marked, risk.converted.exchange, risk.base)
    step = Step(opening, closing, opening.live & (closing.reasons == ""), reuse._step if reuse else None)
    return BookPnl(risk.base, opening, closing, step, marking)


def running_pnl(
    data: MarketData,
    start: DateLike | None = None,
    end: DateLike | None = None,
    *,
    assumptions: Assumptions = NOTHING_TYPED,
    base: str | None = None,
    tenors: Tenors | None = None,
    use: Use = "both",
    clause: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> pd.DataFrame:
    """The running total of each day's profit and loss, by part: a row for each `date` from `start` to `end`.

    Those are the first and the last day of the quotes of `data` unless given. A name that cannot be valued whole on
    some day catches up when it next can. `behind` counts its trades meanwhile, and `missed` those of the names that
    were not whole at the start, which count only from their first whole day.
    `assumptions`, `base`, `tenors`, `use` and `clause` are those of `value_book`.
    `progress` is called with the share done.

    >>> running_pnl(desk, "2026-03-26")["pnl"].round(-3).tolist()
    [0.0, 22000.0]
    """
    terms = {"assumptions": assumptions, "base": base, "tenors": tenors, "use": use, "clause": clause}
    return running_total(data, _days(data, start, end), progress, **terms)


def running_total(
    data: MarketData, dates: Dates, progress: Callable[[float], None] | None, **terms: Any
) -> pd.DataFrame:
    """The same over these `dates`. The totals of different names add up."""
    closer = _Closer(data, last=dates[-1], **terms)
    totals, rows = np.zeros(1 + len(PARTS)), []
    # Each earlier day that some trades were last valued on, with those trades.
    waiting: list[tuple[Close, Bools]] = []
    for done, day in enumerate(dates):
        if progress:
            progress(done / len(dates))
        close = closer.on(day)
        if not done:
            missed = int((~close.whole & ~close.matured).sum())
        valued = close.whole & (close.reasons == "")
        for earlier, lines in waiting:
            if (lines & valued).any():
                figures = Step(earlier, close, lines & valued).figures
                totals = totals + [np.nansum(figures[name]) for name in ("pnl", *PARTS)]
        waiting = [(earlier, lines & ~valued) for earlier, lines in waiting if (lines & ~valued).any()]
        rows.append((pd.Timestamp(day), *totals, sum(int(lines.sum()) for _, lines in waiting), missed))
        waiting.append((close, close.live & valued))
    return pd.DataFrame(rows, columns=["date", "pnl", *PARTS, "behind", "missed"]).assign(base=closer.base)


class _Closer:
    """Marks the book on any day, in the base that the last day settles."""

    def __init__(
        self,
        data: MarketData,
        assumptions: Assumptions,
        base: str | None,
        tenors: Tenors | None,
        use: Use,
        clause: str | None,
        last: np.datetime64,
    ) -> None:
        self._data, self._terms = data, (assumptions, tenors, use, clause)
        marked, exchange = self._priced(last)
        self.base = marked.usual_base if base is None else parse_currency(base)
        self.last = Close(marked, exchange, self.base)

    def on(self, day: np.datetime64) -> Close:
        return self.last if day == self.last.day else Close(*self._priced(day), self.base)

    def _priced(self, day: np.datetime64) -> tuple[MarkedBook, Exchange]:
        return Marking.of(self._data, day, *self._terms).priced(self._data)


def _days(data: MarketData, start: DateLike | None, end: DateLike | None) -> Dates:
    """The book's days from `start` to `end`: at least two."""
    dates = book_days(data)
    first, last = (usual if day is None else parse_date(day) for day, usual in ((start, dates[0]), (end, dates[-1])))
    for day in (first, last):
        if day not in dates:
            nearest = dates[np.abs(dates - day).argmin()]
            raise InputError(f"The book's names have no quotes on {day}. The nearest day with some is {nearest}.")
    if first >= last:
        if start is None:
            raise InputError(f"Profit and loss needs two days of quotes, and there are none before {last}.")
        raise InputError(f"Profit and loss runs from an earlier day to a later one, not from {first} to {last}.")
    return dates[(dates >= first) & (dates <= last)]
