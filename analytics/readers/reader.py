"""The entry points."""

import dataclasses
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias, Unpack

import pandas as pd

from analytics.entities import entity_key
from analytics.errors import InputError, Question
from analytics.notes import listing
from analytics.readers import words
from analytics.readers.formats.cells import Kind
from analytics.readers.formats.files import grids_of
from analytics.readers.formats.grid import Grid
from analytics.readers.formats.source import Source, load
from analytics.readers.kinds.book import join_books, read_book_table
from analytics.readers.kinds.clashes import keep_one_source
from analytics.readers.kinds.fx import fx_fields, join_fx, read_fx_table
from analytics.readers.kinds.fx_spots import ask_if_no_rate, without_forwards
from analytics.readers.kinds.join import join_quotes
from analytics.readers.kinds.naming import Names
from analytics.readers.kinds.points import Labels, Part
from analytics.readers.kinds.products import quotes_only_indices
from analytics.readers.kinds.quotes import read_quote_table
from analytics.readers.kinds.rates import join_rates, read_rates_table
from analytics.readers.kinds.recognise import kind_of_table
from analytics.readers.kinds.unheeded import warn_of_unheeded
from analytics.readers.layouts.layout import Layout
from analytics.readers.layouts.ranges import within_range
from analytics.readers.layouts.struck import leave_out_struck
from analytics.readers.layouts.tables import NoTable, find_tables
from analytics.readers.layouts.titles import Facts
from analytics.readers.layouts.values import value_fields
from analytics.readers.log import Log, Mark
from analytics.readers.options import ReadKeywords, ReadOptions
from analytics.readers.recipes import Recipes, with_recipes
from analytics.readers.results import KIND_NAMES, BadRows, Reading, ReadWarning, Skipped, as_notes, empty, place

File: TypeAlias = Source | str | Path


@dataclass
class Trace:
    """What a reading met on its way, which outlives its failure: each grid with its tables, and the rows left out."""

    sheets: list[tuple[Grid, list[Layout]]] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)


@dataclass
class _Found:
    """The tables read so far, before they are joined."""

    log: Log
    quotes: list[Part] = field(default_factory=list)
    frames: list[tuple[str, pd.DataFrame]] = field(default_factory=list)
    indices: list[Layout] = field(default_factory=list)  # tables that wait to see what else their file holds

    def absorb(self, other: "_Found") -> None:
        self.log.absorb(other.log)
        self.quotes += other.quotes
        self.frames += other.frames
        self.indices += other.indices

    def of_kind(self, kind: str) -> list[pd.DataFrame]:
        return [frame for own, frame in self.frames if own == kind]


def read(
    sources: Iterable[File], options: ReadOptions | None = None, *, every_curve: bool = False, recipe: Recipes = ()
) -> Reading:
    """Read files of any kind together. Each file or sheet is recognised by what it holds.

    A curve has one seniority and one clause, and exchange rates are those between the currencies in use, unless
    `every_curve` keeps them all for the caller to choose from.
    `recipe` is a `Recipe`, the path of a saved one, or several; each file takes the first that fits it.
    Raises `Question` for what a file leaves open, and `InputError` for any other bad input.
    """
    try:
        return read_traced(sources, options or ReadOptions(), every_curve, None, recipe)
    except BadRows as error:
        if options and options.bad_rows == "skip":
            raise InputError(f"{error} Without those rows nothing is left.") from None
        raise


def read_traced(
    sources: Iterable[File], options: ReadOptions, every_curve: bool, trace: Trace | None, recipe: Recipes = ()
) -> Reading:
    """With a `trace`, every file, sheet and table is still looked at after an error. The first is then raised."""
    labels, found = Labels(), _new(trace)
    files = _loaded(sources, found.log)
    options = with_recipes(recipe, files, options, found.log)
    for source in files:
        with _going_on(trace):
            found.absorb(_read_file(source, options, labels, trace))
    if trace and trace.errors:
        raise trace.errors[0]
    log, names = found.log, Names(found.quotes, options, labels)
    quotes, with_sheet = empty("quotes"), trace is not None
    if found.quotes:
        quotes = join_quotes(found.quotes, names, options, labels, log, every_curve, with_sheet)
    fx, rates, books = map(found.of_kind, ("fx", "rates", "book"))
    return Reading(
        quotes=quotes,
        fx=join_fx(fx, set(quotes["currency"].unique()), options, log, every_curve) if fx else empty("fx"),
        rates=join_rates(rates, options, log) if rates else empty("rates"),
        book=join_books(books, names, log, with_sheet) if books else empty("book"),
        notes=as_notes(log.notes, "note"),
        warnings=as_notes(log.warnings, "warning"),
        skipped=tuple(dict.fromkeys(log.skipped)),
        understood=tuple(log.understood),
        questions=tuple({question.args: question for question in log.questions}.values()),
    )


def read_quotes(*paths: File, recipe: Recipes = (), **options: Unpack[ReadKeywords]) -> pd.DataFrame:
    """CDS quotes in bp, one row for each date, entity, currency and tenor.

    `paths` are the files. `recipe` is a `Recipe`, the path of a saved one, or several. The other `options` are the
    fields of `ReadOptions`, such as `date`, `entity`, `currency`, `tenor` and `unit`.

    >>> read_quotes("assets/examples/italy-2011-04-13.csv", tenor="5Y")[["currency", "mid_bp"]].values.tolist()
    [['EUR', 90.5], ['USD', 130.5]]
    """
    return _read_table("quotes", paths, ReadOptions(**options), recipe)


def read_fx(*paths: File, recipe: Recipes = (), **options: Unpack[ReadKeywords]) -> pd.DataFrame:
    """Exchange rates as date, pair and rate, oldest first. EURUSD is USD per EUR.

    `paths`, `recipe` and `options` are those of `read_quotes`.

    >>> read_fx("assets/examples/eurusd-2011-04-13.csv")[["pair", "rate"]].values.tolist()
    [['EURUSD', 1.45]]
    """
    return _read_table("fx", paths, ReadOptions(**options), recipe)


def read_rates(*paths: File, recipe: Recipes = (), **options: Unpack[ReadKeywords]) -> pd.DataFrame:
    """Zero rates as decimals, continuously compounded, ACT/365F, by date, currency and tenor.

    Deposit and swap rates are bootstrapped, and the table then has their `par_rate` and `index` too. `paths`, `recipe`
    and `options` are those of `read_quotes`.

    >>> read_rates("assets/examples/simulated-desk-rates.csv").query("currency == 'EUR'")["zero_rate"].iloc[0].item()
    0.02
    """
    return _read_table("rates", paths, ReadOptions(**options), recipe)


def read_book(*paths: File, recipe: Recipes = (), **options: Unpack[ReadKeywords]) -> pd.DataFrame:
    """CDS trades, one to a row. `side` is buy or sell, of protection.

    `notional` is in the trade's own currency. `paths`, `recipe` and `options` are those of `read_quotes`.

    >>> read_book("assets/examples/example-book.csv")[["currency", "side", "notional"]].values[0].tolist()
    ['USD', 'buy', 14500000.0]
    """
    return _read_table("book", paths, ReadOptions(**options), recipe)


def _read_table(kind: str, files: Iterable[File], options: ReadOptions, recipe: Recipes) -> pd.DataFrame:
    reading = read(files, dataclasses.replace(options, kind=kind), recipe=recipe)
    table: pd.DataFrame = getattr(reading, kind)
    if table.empty:
        held = " and ".join(dict.fromkeys(KIND_NAMES[each.kind] for each in reading.understood))
        raise InputError(f"{reading.understood[0].file} holds {held}, not {KIND_NAMES[kind]}.")
    for warning in reading.warnings:
        warnings.warn(warning, ReadWarning, stacklevel=3)
    return table


def _loaded(files: Iterable[File], log: Log) -> list[Source]:
    """A path is known by its last part, unless two share it."""
    listed = [files] if isinstance(files, str) else list(files)
    if not listed:
        raise InputError("No file was given.")
    counts = Counter(path.name for path in {Path(file) for file in listed if not isinstance(file, Source)})
    sources: dict[Source, None] = {}
    for file in listed:
        if not isinstance(file, Source):
            path = Path(file)
            file = load(path, path.name if counts[path.name] == 1 else str(path))
        if file in sources:
            log.note(f"{file.name} was given twice, and read once.", "repeated-file", file.name)
        sources[file] = None
    return list(sources)


def _new(trace: Trace | None) -> _Found:
    return _Found(Log(marks=trace.marks) if trace else Log())


@contextmanager
def _going_on(trace: Trace | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if not trace:
            raise
        trace.errors.append(error)


def _read_file(source: Source, options: ReadOptions, labels: Labels, trace: Trace | None) -> _Found:
    own, found = options.for_file(source.name), _new(trace)
    unread: list[tuple[str, InputError, bool]] = []
    sheets = []
    for grid in grids_of(source, options, found.log):
        sheets.append(grid.sheet)
        with _going_on(trace):
            try:
                found.absorb(_read_grid(grid, options, labels, trace))
            except (NoTable, Question) as error:
                if isinstance(error, Question) and error.option not in ("currency", "kind"):
                    raise
                has_numbers = any(column.usual_kind == Kind.NUMBER for column in grid.columns)
                unread.append((grid.sheet, error, has_numbers))
    _settle_indices(found, labels)
    for key, _ in options.files if not own.sheet else ():
        if key.startswith(f"{source.name}[") and (sheet := key[len(source.name) + 1 : -1]) not in sheets:
            text = f"{source.name} has no sheet '{sheet}', so the options for it were not used."
            found.log.warn(f"{text} It has {listing(sheets) if any(sheets) else 'none'}.", "no-such-sheet", source.name)
    questions = [error for _, error, _ in unread if isinstance(error, Question)]
    if not found.log.understood or (questions and not _supplies(found, own.entity, labels)):
        errors = [*questions, *(error for _, error, _ in unread)]
        raise errors[0] if errors else NoTable(f"{source.name} has no sheets.")
    for sheet, cause, has_numbers in unread:
        problem, where = cause.problem if isinstance(cause, Question) else str(cause), place(source.name, sheet)
        found.log.skipped.append(Skipped(source.name, sheet, None, "", "it" + problem.removeprefix(where)))
        if has_numbers:
            found.log.warn(f"{problem} It was skipped, since another sheet could be read.", "unused-sheet", where)
    return found


def _settle_indices(found: _Found, labels: Labels) -> None:
    """Beside single names, indices are left out. A file of nothing else was given for their sake, and is read."""
    is_mixed = bool(found.quotes)
    for layout in found.indices:
        layout.log = found.log  # that of its sheet is already absorbed
        if is_mixed:
            layout.leave_out("it quotes an index, not a single name.")
        else:
            layout.warn("it quotes only indices, which are priced as if they were single names.", "indices")
            _read_quotes(layout, labels, found, with_indices=True)


def _supplies(found: _Found, entity: str | None, labels: Labels) -> bool:
    keys = {entity_key(name) for part in found.quotes for name in labels.distinct(part.points["entity"])}
    return bool(found.quotes) and (not entity or entity_key(entity) in keys or not keys)


def _is_exchange_rate(facts: Facts) -> bool:
    return bool(facts.pair or facts.topic == "fx") and facts.currency != words.QUANTO


def _read_grid(grid: Grid, options: ReadOptions, labels: Labels, trace: Trace | None) -> _Found:
    found, own = _new(trace), options.for_file(grid.file, grid.sheet)
    tables = find_tables(within_range(grid, own), found.log, own.header_row)
    layouts: list[Layout] = []
    if trace:
        trace.sheets.append((grid, layouts))
    layouts.extend(Layout(table, options, found.log) for table in tables)
    unread: list[tuple[Layout, NoTable]] = []
    for layout in layouts:
        try:
            _read_one_table(layout, labels, found)
        except NoTable as error:
            unread.append((layout, error))
    for layout, cause in unread:
        if not (found.log.understood or found.indices):
            raise cause
        layout.leave_out(f"this table{str(cause).removeprefix(layout.place)}")
    warn_of_unheeded(grid, layouts, found.log)
    if own.cell_range:
        where = place(grid.file, grid.sheet)
        found.log.note(f"{where}: only the cells {own.cell_range} were read.", "cell-range", where)
    return found


def _read_one_table(layout: Layout, labels: Labels, found: _Found) -> None:
    leave_out_struck(layout)
    keep_one_source(layout)
    kind = layout.kind = kind_of_table(layout)
    if kind == "quotes" and quotes_only_indices(layout):
        found.indices.append(layout)
    elif kind == "quotes":
        _read_quotes(layout, labels, found)
    elif kind == "fx":
        without_forwards(layout)
        found.frames.append((kind, read_fx_table(layout, fx_fields(layout))))
    else:
        found.frames.append((kind, read_book_table(layout) if kind == "book" else read_rates_table(layout)))


def _read_quotes(layout: Layout, labels: Labels, found: _Found, with_indices: bool = False) -> None:
    fields = value_fields(layout)
    rates = [each for each in fields if _is_exchange_rate(each.facts)]
    for each in rates:
        ask_if_no_rate(layout, each)
    if rates and layout.having("date"):
        found.frames.append(("fx", read_fx_table(layout, rates, is_whole_table=False)))
    found.quotes.append(read_quote_table(layout, [each for each in fields if each not in rates], labels, with_indices))
