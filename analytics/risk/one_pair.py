"""The risk of a book in one pair of currencies, from plain tables and a model."""

from collections.abc import Collection, Iterable, Mapping

import numpy as np
import pandas as pd

from analytics.calibration.targets import Use
from analytics.errors import InputError
from analytics.inputs.exchange import Exchange, check_direction, typed_rates
from analytics.inputs.tables import SENIOR
from analytics.market.dates import DateLike, days, parse_date
from analytics.market.market import Market
from analytics.market.quotes import QUANTO, is_simulated
from analytics.market.tenors import parse_tenors
from analytics.market.terms import SPOT
from analytics.models.base import Model
from analytics.notes import Note
from analytics.readers import entity_key
from analytics.risk.amounts import Converted
from analytics.risk.book import Book
from analytics.risk.marks import Fitting, Marks
from analytics.risk.positions import MarkedBook, Position, last_day_note, settle
from analytics.risk.result import BookRisk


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
    """Value a `book` of CDS in one pair of currencies, on one entity or many. `value_book` takes any currencies.

    `quotes` and `rates` are the tables of `read_quotes` and `read_rates`. `spot` is the price of one `contract` unit in
    `liquid` units, in which the amounts are. γ and ρ of the `model` are calibrated for each entity, to `tenors`, in
    years or as "5Y", and the quotes that `use` names, unless `hold` keeps the model's value for all or `given` has the
    entity's (γ, ρ), as decimals. The day is the quotes' last unless `date` is given. `convention` and `terms` are those
    of `Market.from_quotes`.

    >>> round(book_risk(italy.book, italy.quotes, Lognormal(), spot=1.45).totals["cs01"], -2)
    3100.0
    """
    spot, hold = float(SPOT.check(spot)), _checked_hold(model, hold)
    lines = Book(book)
    quotes, day, notes = _of_one_day(quotes, date)
    contract = contract or _contract_currency(lines, quotes, liquid.upper())
    market = Market.stack(
        _of_the_book(lines, quotes, liquid.upper()), liquid, contract, convention=convention, rates=rates, **terms
    )
    # With one date for all rows they share one schedule.
    market = market.varied(dates=days(day))
    row_of = {entity_key(name): row for row, name in enumerate(market.entities)}
    pairs = {row_of[key]: _checked_pair(model, x) for e, x in (given or {}).items() if (key := entity_key(e)) in row_of}
    fitting = Fitting(hold, pairs, None if tenors is None else parse_tenors(tenors), use)
    marks = Marks(market, model, fitting)

    check_direction(pair := market.contract + market.liquid, spot)

    lines.respell(lambda name: market.entities[row_of[key]] if (key := entity_key(name)) in row_of else None)
    rows = pd.Index(market.entities, dtype=object).get_indexer(pd.Index(lines.entities, dtype=object))
    lines.refuse_out_of_term(market.dates)
    in_pair = (lines.currencies == market.contract) | (lines.currencies == market.liquid)
    lines.refuse(~in_pair, f"Its currency is not {market.liquid} or {market.contract}.")
    lines.refuse(rows < 0, f"Its entity has no quotes on {market.date}.")
    _refuse_other_tiers(lines, book, quotes)
    still_in = np.flatnonzero(lines.reasons == "")
    trades, reasons = settle(marks, lines.trades(still_in, rows[still_in], market.contract))
    count = len(market.entities)
    position = Position(marks, trades, SENIOR, np.arange(count), np.ones(count, dtype=bool))
    marked = MarkedBook.of(lines, day, rows, [position], reasons, notes, is_simulated(quotes))
    return BookRisk(model, Converted(marked, Exchange(typed_rates({pair: spot}), day), market.liquid))


def _checked_hold(model: Model, hold: str | Collection[str]) -> frozenset[str]:
    if any(np.ndim(value) for value in model.values().values()):
        raise InputError("A book is valued at one set of parameters, not at an array of them.")
    return model.held(hold)


def _checked_pair(model: Model, pair: tuple[float, float]) -> tuple[float, float]:
    checked = model.replace(gamma=pair[0], rho=pair[1])
    return float(checked.jump), float(checked.rho)


def _of_one_day(quotes: pd.DataFrame, date: DateLike | None) -> tuple[pd.DataFrame, np.datetime64, list[Note]]:
    if quotes.empty or not {"date", "entity", "currency"} <= set(quotes):
        raise InputError("There are no CDS quotes to value the book on.")
    stamps = days(quotes["date"].to_numpy())
    day = stamps.max() if date is None else parse_date(date)
    chosen = stamps == day
    if not chosen.any():
        raise InputError(f"There are no quotes on {day}. They run from {stamps.min()} to {stamps.max()}.")
    if chosen.all():
        return quotes, day, []
    return quotes[chosen], day, [last_day_note(day)] if date is None else []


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


def _refuse_other_tiers(book: Book, table: pd.DataFrame, quotes: pd.DataFrame) -> None:
    """Where both tables state a seniority, a trade is valued only on quotes of its own."""
    if "seniority" not in table or "seniority" not in quotes:
        return
    stated = quotes[quotes["seniority"].fillna("") != ""]
    tiers = pd.Series(book.entities).map(dict(zip(stated["entity"], stated["seniority"], strict=True)))
    differs = (table["seniority"].fillna("") != "").to_numpy() & (
        tiers.notna() & (tiers != book.seniorities)
    ).to_numpy()
    book.refuse(differs, "Its entity's quotes are of another seniority.")
