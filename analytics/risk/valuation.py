"""From a book and a table of quotes to the book's risk."""

from collections.abc import Collection, Iterable, Mapping

import numpy as np
import pandas as pd

from analytics.arrays import Ints
from analytics.calibration.targets import Use
from analytics.contracts.terms import SPOT
from analytics.errors import InputError
from analytics.market.dates import DateLike, days, parse_date
from analytics.market.market import Market
from analytics.market.quotes import QUANTO
from analytics.market.tenors import parse_tenors
from analytics.models.base import Model
from analytics.readers import entity_key
from analytics.risk.book import Book
from analytics.risk.marks import Fitting, Marks
from analytics.risk.measures import measure_book
from analytics.risk.result import VALUED, BookRisk


def book_risk(
    book: pd.DataFrame,
    quotes: pd.DataFrame,
    model: Model,
    spot: float,
    *,
    hold: str | Collection[str] = (),
    given: Mapping[str, tuple[float, float]] | None = None,
    liquid: str = "USD",
    contract: str | None = None,
    date: DateLike | None = None,
    convention: str = "isda",
    rates: pd.DataFrame | None = None,
    tenors: str | float | Iterable[str | float] | None = None,
    use: Use = "both",
    **terms: float,
) -> BookRisk:
    """Value a book of CDS, on one entity or many, and measure its risk.

    `spot` is the price of one contract unit in liquid units. γ and ρ are calibrated for each entity, to `tenors` and
    the quotes that `use` names, unless `hold` keeps the model's value for all or `given` has the entity's (γ, ρ). The
    day is the quotes' last unless `date` is given. The other keywords are those of `Market.from_quotes`.
    """
    spot, hold = float(SPOT.check(spot)), _checked_hold(model, hold)
    lines = Book(book)
    quotes, day, notes = _of_one_day(quotes, date)
    contract = contract or _contract_currency(lines, quotes, liquid.upper())
    market = Market.stack(
        _of_the_book(lines, quotes, liquid.upper()), liquid, contract, convention=convention, rates=rates, **terms
    )
    # With one date for all rows they share one schedule.
    market = market.replace(dates=days(day))
    row_of = {entity_key(name): row for row, name in enumerate(market.entities)}
    pairs = {row_of[key]: _checked_pair(model, x) for e, x in (given or {}).items() if (key := entity_key(e)) in row_of}
    fitting = Fitting(hold, pairs, None if tenors is None else parse_tenors(tenors), use)
    marks = Marks(market, model, fitting)

    codes, names = pd.factorize(lines.entities)
    rows = np.array([row_of.get(entity_key(name), -1) for name in names])[codes]
    lines.entities = np.where(rows >= 0, market.entities[rows], lines.entities)
    _leave_out(lines, marks, rows)
    trades = lines.trades(rows, market.contract)
    figures, warnings = measure_book(marks, trades, spot, len(rows))
    table = {**lines.columns(), **figures, "status": np.where(lines.reasons == "", VALUED, lines.reasons)}
    return BookRisk(spot, model, (*notes, *market.notes), marks, trades, table, (*warnings, *_repeats(lines)))


def _checked_hold(model: Model, hold: str | Collection[str]) -> frozenset[str]:
    if any(np.ndim(value) for value in model.values().values()):
        raise InputError("A book is valued at one set of parameters, not at an array of them.")
    return model.held(hold)


def _checked_pair(model: Model, pair: tuple[float, float]) -> tuple[float, float]:
    checked = model.replace(gamma=pair[0], rho=pair[1])
    return float(checked.jump), float(checked.rho)


def _of_one_day(quotes: pd.DataFrame, date: DateLike | None) -> tuple[pd.DataFrame, np.datetime64, list[str]]:
    if quotes.empty or not {"date", "entity", "currency"} <= set(quotes):
        raise InputError("There are no CDS quotes to value the book on.")
    stamps = days(quotes["date"].to_numpy())
    day = stamps.max() if date is None else parse_date(date)
    chosen = stamps == day
    if not chosen.any():
        raise InputError(f"There are no quotes on {day}. They run from {stamps.min()} to {stamps.max()}.")
    if chosen.all():
        return quotes, day, []
    return quotes[chosen], day, [f"The book is valued on {day}, the last day of the quotes."] * (date is None)


def _contract_currency(book: Book, quotes: pd.DataFrame, liquid: str) -> str | None:
    """The book's one other currency, unless the quotes are in others and not in that one."""
    quoted = set(quotes["currency"].to_numpy(object)) - {liquid, QUANTO}
    traded = set(book.currencies) - {liquid, ""}
    candidates = traded & quoted if quoted else traded
    return str(candidates.pop()) if len(candidates) == 1 else None


def _of_the_book(book: Book, quotes: pd.DataFrame, liquid: str) -> pd.DataFrame:
    """The quotes of the book's entities. If none of them has a liquid quote, one other name's give the terms."""
    wanted = {entity_key(name) for name in set(book.entities)}
    codes, names = pd.factorize(quotes["entity"].to_numpy(object))
    chosen = np.array([entity_key(name) in wanted for name in names])[codes]
    is_liquid = quotes["currency"].to_numpy(object) == liquid
    if not (chosen & is_liquid).any():
        chosen |= codes == codes[is_liquid.argmax()]
    return quotes if chosen.all() else quotes[chosen]


def _leave_out(book: Book, marks: Marks, rows: Ints) -> None:
    market = marks.market
    book.refuse_out_of_term(market.dates)
    in_contract = book.currencies == market.contract
    book.refuse(
        ~in_contract & (book.currencies != market.liquid), f"Its currency is not {market.liquid} or {market.contract}."
    )
    book.refuse(rows < 0, f"Its entity has no quotes on {market.date}.")
    book.refuse((market.problems != "")[rows] | in_contract & ~marks.known[rows], marks.problems[rows])


def _repeats(book: Book) -> list[str]:
    ids = pd.Index(book.ids, dtype=object)
    repeated = [name for name in ids[ids.duplicated()].unique() if name]
    listed = ", ".join(repeated[:5]) + (f" and {len(repeated) - 5:,} more" if len(repeated) > 5 else "")
    return [f"Some trades share an id, and each is counted: {listed}."] if repeated else []
