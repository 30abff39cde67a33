"""The entry points."""

import dataclasses
import warnings
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias, Unpack

import pandas as pd

from analytics.errors import InputError
from analytics.readers import words
from analytics.readers.book import join_books, read_book_table
from analytics.readers.entities import entity_key
from analytics.readers.fx import fx_fields, join_fx, read_fx_table
from analytics.readers.grid import Grid
from analytics.readers.join import join_quotes
from analytics.readers.kinds import kind_of_table
from analytics.readers.layout import Layout
from analytics.readers.log import Log
from analytics.readers.naming import Names
from analytics.readers.options import ReadKeywords, ReadOptions
from analytics.readers.points import Labels, Part
from analytics.readers.quotes import read_quote_table
from analytics.readers.rates import join_rates, read_rates_table
from analytics.readers.results import KIND_NAMES, Question, Reading, ReadWarning, Skipped, empty, place
from analytics.readers.series import value_fields
from analytics.readers.source import Source, load
from analytics.readers.tables import NoTable, find_tables
from analytics.readers.text import text_grid
from analytics.readers.titles import Facts
from analytics.readers.workbook import is_workbook, workbook_grids

File: TypeAlias = Source | str | Path


@dataclass
class _Found:
    """The tables read so far, before they are joined."""

    log: Log = field(default_factory=Log)
    quotes: list[Part] = field(default_factory=list)
    frames: list[tuple[str, pd.DataFrame]] = field(default_factory=list)

    def absorb(self, other: "_Found") -> None:
        self.log.absorb(other.log)
        self.quotes += other.quotes
        self.frames += other.frames

    def of_kind(self, kind: str) -> list[pd.DataFrame]:
        return [frame for own, frame in self.frames if own == kind]


def read(sources: Iterable[File], options: ReadOptions | None = None) -> Reading:
    """Read files of any kind together. Each file or sheet is recognised by what it holds.

    Raises `Question` for what a file leaves open, and `InputError` for any other bad input.
    """
    options = options or ReadOptions()
    labels, found = Labels(), _Found()
    for source in _loaded(sources, found.log):
        found.absorb(_read_file(source, options, labels))
    log, names = found.log, Names(found.quotes, options, labels)
    quotes = join_quotes(found.quotes, names, options, labels, log) if found.quotes else empty("quotes")
    fx, rates, books = map(found.of_kind, ("fx", "rates", "book"))
    return Reading(
        quotes=quotes,
        fx=join_fx(fx, set(quotes["currency"].unique()), options, log) if fx else empty("fx"),
        rates=join_rates(rates, options, log) if rates else empty("rates"),
        book=join_books(books, names, log) if books else empty("book"),
        notes=tuple(dict.fromkeys(log.notes)),
        warnings=tuple(dict.fromkeys(log.warnings)),
        skipped=tuple(dict.fromkeys(log.skipped)),
        understood=tuple(log.understood),
    )


def read_quotes(*paths: File, **options: Unpack[ReadKeywords]) -> pd.DataFrame:
    """CDS quotes in bp, one row for each date, entity, currency and tenor. The keywords are `ReadOptions`."""
    return _read_table("quotes", paths, ReadOptions(**options))


def read_fx(*paths: File, **options: Unpack[ReadKeywords]) -> pd.DataFrame:
    """Exchange rates as date, pair and rate, oldest first. EURUSD is USD per EUR."""
    return _read_table("fx", paths, ReadOptions(**options))


def read_rates(*paths: File, **options: Unpack[ReadKeywords]) -> pd.DataFrame:
    """Zero rates as decimals, continuously compounded, ACT/365F, by date, currency and tenor."""
    return _read_table("rates", paths, ReadOptions(**options))


def read_book(*paths: File, **options: Unpack[ReadKeywords]) -> pd.DataFrame:
    """CDS trades, one to a row. `side` is buy or sell, of protection."""
    return _read_table("book", paths, ReadOptions(**options))


def _read_table(kind: str, files: Iterable[File], options: ReadOptions) -> pd.DataFrame:
    reading = read(files, dataclasses.replace(options, kind=kind))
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
            log.notes.append(f"{file.name} was given twice, and read once.")
        sources[file] = None
    return list(sources)


def _read_file(source: Source, options: ReadOptions, labels: Labels) -> _Found:
    own, found = options.for_file(source.name), _Found()
    if not is_workbook(source):
        found.absorb(_read_grid(text_grid(source, own.encoding, found.log), options, labels))
        return found
    unread: dict[str, InputError] = {}
    for grid in workbook_grids(source, own.sheet):
        try:
            found.absorb(_read_grid(grid, options, labels))
        except (NoTable, Question) as error:
            if isinstance(error, Question) and error.option not in ("currency", "kind"):
                raise
            unread[grid.sheet] = error
    questions = [error for error in unread.values() if isinstance(error, Question)]
    if not found.log.understood or (questions and not _supplies(found, own.entity, labels)):
        raise next(iter([*questions, *unread.values()]), NoTable(f"{source.name} has no sheets."))
    for sheet, cause in unread.items():
        problem = cause.problem if isinstance(cause, Question) else str(cause)
        reason = "it" + problem.removeprefix(place(source.name, sheet))
        found.log.skipped.append(Skipped(source.name, sheet, None, "", reason))
        if isinstance(cause, Question):
            found.log.notes.append(f"{problem} It was skipped, since another sheet has quotes.")
    return found


def _supplies(found: _Found, entity: str | None, labels: Labels) -> bool:
    keys = {entity_key(name) for part in found.quotes for name in labels.distinct(part.points["entity"])}
    return bool(found.quotes) and (not entity or entity_key(entity) in keys or not keys)


def _is_exchange_rate(facts: Facts) -> bool:
    return bool(facts.pair or facts.topic == "fx") and facts.currency != words.QUANTO


def _read_grid(grid: Grid, options: ReadOptions, labels: Labels) -> _Found:
    found = _Found()
    for table in find_tables(grid, found.log):
        layout = Layout(table, options, found.log)
        kind = kind_of_table(layout)
        if kind == "quotes":
            fields = value_fields(layout)
            rates = [each for each in fields if _is_exchange_rate(each.facts)]
            if rates and layout.having("date"):
                found.frames.append(("fx", read_fx_table(layout, rates, is_whole_table=False)))
            found.quotes.append(read_quote_table(layout, [each for each in fields if each not in rates], labels))
        elif kind == "fx":
            found.frames.append((kind, read_fx_table(layout, fx_fields(layout))))
        else:
            found.frames.append((kind, read_book_table(layout) if kind == "book" else read_rates_table(layout)))
    return found
