"""The choices made for one file, saved for the next file of the same layout."""

import contextlib
import dataclasses
import json
import re
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from analytics.errors import InputError
from analytics.market.tenors import tenor_label
from analytics.readers.formats.cells import Kind
from analytics.readers.formats.files import grids_of
from analytics.readers.formats.grid import Grid, letter
from analytics.readers.formats.source import Source, load
from analytics.readers.layouts.layout import Layout
from analytics.readers.layouts.ranges import within_range
from analytics.readers.layouts.tables import Table, find_tables
from analytics.readers.layouts.titles import without_dates
from analytics.readers.log import Log
from analytics.readers.options import COLUMN_OPTIONS, FOR_ALL_FILES, ReadOptions, parse_range

_FORMAT = 1
_BELOW = "the row below the range"
_MOST_CHARACTERS = 1_000_000
# The next file is of another day, and perhaps of another name.
_NOT_SAVED = ("date", "entity", "unit_doubt", *FOR_ALL_FILES)
_TERMS = ("currency", "tenor", "seniority", "clause", "unit", "pair", "quote_type")


class _Sheet(NamedTuple):
    name: str
    layout: dict[str, str]
    corrections: ReadOptions


@dataclass(frozen=True, repr=False)
class Recipe:
    """Options for one file, with the signature of the layout that they were chosen for: each column's titles.

    Make one with `of` or `load`. `name` is what it is offered under. A recipe that overrules a term, such as the
    currency, fits only a file that says of that term what the first one did.

    >>> recipe = Recipe.of("assets/examples/italy-2011-04-13.csv", ReadOptions(bad_rows="skip"))
    >>> recipe.choices, recipe.fits("assets/examples/example-book.csv")
    (('bad rows skip',), False)
    """

    name: str
    _general: ReadOptions
    _for_file: ReadOptions
    _sheets: tuple[_Sheet, ...]

    @classmethod
    def of(cls, source: Source | str | Path, options: ReadOptions, name: str = "") -> Self:
        """The `options` in force for the file `source`, but for its date and entity. `name` defaults to the file's."""
        source = _source(source)
        general = _saved(dict(dict(options.fallbacks).get(source.name, ())) | options.to_dict())
        sheets = []
        for grid in grids_of(source, options, Log()):
            own = options.corrections(source.name, grid.sheet)
            in_force = options.for_file(source.name, grid.sheet)
            if in_force.cell_range and not _below_range(grid, in_force):  # the next file may be longer
                own["cell_range"] = in_force.cell_range.rstrip("0123456789")
            if layout := _signature(grid, general, _saved(own)):
                sheets.append(_Sheet(grid.sheet, layout, _saved(own)))
        if not sheets:
            raise InputError(f"{source.name} has no table to make a recipe of. Set its header row first.")
        for_file = {
            key: value for key, value in options.corrections(source.name).items() if key in ("sheet", "encoding")
        }
        return cls(name or source.name, general, _saved(for_file), tuple(sheets))

    def fits(self, source: Source | str | Path) -> bool:
        """Whether the file `source` has the same titles in the same columns. One that cannot be opened does not."""
        try:
            return first_fitting([self], _source(source)) is not None
        except InputError:
            return False

    def apply(self, source: Source | str | Path, options: ReadOptions | None = None) -> ReadOptions:
        """`options` with the recipe's, for the file `source` alone. What they already give wins.

        Raises `InputError`, which names the first difference, if the recipe does not fit.
        """
        return self._applied(_source(source), options or ReadOptions(), {})

    def _applied(self, source: Source, given: ReadOptions, opened: dict[object, dict[str, Grid]]) -> ReadOptions:
        """`opened` keeps the file's sheets for the next recipe that is tried."""
        fallbacks = dict(given.fallbacks) | {source.name: tuple(self._general.to_dict().items())}
        options = dataclasses.replace(given, fallbacks=tuple(fallbacks.items()))

        def with_ours(options: ReadOptions, sheet: str, ours: ReadOptions) -> ReadOptions:
            own, theirs = ours.to_dict(), given.to_dict() | given.corrections(source.name, sheet)
            for name in own.keys() & theirs.keys():
                own[name] = dict(own[name]) | dict(theirs[name]) if isinstance(own[name], tuple) else theirs[name]
            return options.correct(source.name, sheet, **own)

        options = with_ours(options, "", self._for_file)
        way = (options.for_file(source.name).sheet, options.for_file(source.name).encoding)
        if way not in opened:
            opened[way] = {grid.sheet: grid for grid in grids_of(source, options, Log())}
        grids = opened[way]
        misfit = f"The recipe '{self.name}' does not fit {source.name}"
        for sheet in self._sheets:
            grid = next(iter(grids.values())) if len(grids) == len(self._sheets) == 1 else grids.get(sheet.name)
            if grid is None:
                raise InputError(f"{misfit}: it has no sheet '{sheet.name}'.")
            found = _signature(grid, self._general, sheet.corrections)
            if odd := next((key for key in sheet.layout | found if sheet.layout.get(key) != found.get(key)), None):
                if odd == _BELOW:
                    raise InputError(f"{misfit}: its table does not end where the recipe's range does.")
                theirs, ours = (f"'{each[odd]}'" if odd in each else "blank" for each in (found, sheet.layout))
                raise InputError(f"{misfit}: {odd} is {theirs}, not {ours}.")
            options = with_ours(options, grid.sheet, sheet.corrections)
        return options

    @property
    def choices(self) -> tuple[str, ...]:
        """What it sets, in words: "header row 2", "column B: bid, percent, USD"."""
        parts = (self._general, self._for_file, *(sheet.corrections for sheet in self._sheets))
        return tuple(dict.fromkeys(choice for options in parts for choice in _in_words(options)))

    def __repr__(self) -> str:
        return f"Recipe '{self.name}': {'; '.join(self.choices) or 'no choices'}"

    def save(self, path: str | Path) -> None:
        """Write it as JSON to the file at `path`."""
        try:
            Path(path).write_text(self.to_json() + "\n", encoding="utf-8")
        except OSError as error:
            raise InputError(f"Cannot write {path}: {error.strerror}.") from None

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """The recipe in the file at `path`, from `save`, the command line or the dashboard."""
        source = _source(path)
        try:
            return cls.from_json(source.data)
        except InputError as error:
            raise InputError(f"{source.name}: {error}") from None

    def to_json(self) -> str:
        """The text that `from_json` reads. It holds titles and choices, and no quote."""
        sheets = [
            {"sheet": sheet.name, "layout": sheet.layout, "corrections": _readable(sheet.corrections)}
            for sheet in self._sheets
        ]
        whole = {"options": _readable(self._general), "corrections": _readable(self._for_file), "sheets": sheets}
        return json.dumps({"recipe": _FORMAT, "name": self.name} | whole, indent=2, ensure_ascii=False)

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """The recipe that `to_json` wrote as `text`. Anything else raises `InputError`."""
        try:
            saved = json.loads(text[:_MOST_CHARACTERS])
            if saved["recipe"] != _FORMAT or not saved["sheets"]:
                raise ValueError
            sheets = tuple(
                _Sheet(str(each["sheet"]), {k: str(v) for k, v in each["layout"].items()}, _saved(each["corrections"]))
                for each in saved["sheets"]
            )
            return cls(str(saved["name"]), _saved(saved["options"]), _saved(saved["corrections"]), sheets)
        except InputError:
            raise
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            raise InputError("This is not a recipe that this version of quanto-basis can read.") from None


Recipes: TypeAlias = Recipe | str | Path | Sequence[Recipe | str | Path]


def first_fitting(recipes: Sequence[Recipe], source: Source) -> Recipe | None:
    opened: dict[object, dict[str, Grid]] = {}
    for recipe in recipes:
        with contextlib.suppress(InputError):
            recipe._applied(source, ReadOptions(), opened)
            return recipe
    return None


def with_recipes(recipes: Recipes, sources: Sequence[Source], options: ReadOptions, log: Log) -> ReadOptions:
    """`options`, with the first recipe that fits each file. A recipe that fits none raises `InputError`."""
    listed = [recipes] if isinstance(recipes, (Recipe, str, Path)) else recipes
    loaded = [each if isinstance(each, Recipe) else Recipe.load(each) for each in listed]
    waiting = list(sources)
    for recipe in loaded:
        fitting = [source for source in sources if recipe.fits(source)]
        for source in [each for each in fitting if each in waiting] if fitting else sources[:1]:
            options = recipe.apply(source, options)
            waiting.remove(source)
            choices = "; ".join(recipe.choices) or "no choices"
            log.note(f"{source.name} was read by the recipe '{recipe.name}' ({choices}).", "recipe", source.name)
    for source in waiting if loaded else ():
        log.warn(f"No recipe fits {source.name}, so it was read without one.", "no-recipe", source.name)
    return options


def _source(file: Source | str | Path) -> Source:
    return file if isinstance(file, Source) else load(Path(file), Path(file).name)


def _in_words(options: ReadOptions) -> list[str]:
    by_column: dict[str, list[str]] = {}
    choices = []
    for name, value in options.to_dict().items():
        if isinstance(value, tuple):
            for column, choice in value:
                by_column.setdefault(column, []).append(f"titled '{choice}'" if name == "columns" else choice)
        else:
            choices.append(f"{name.replace('_', ' ')} {tenor_label(value) if name == 'tenor' else value}")
    return choices + [f"column {column}: {', '.join(own)}" for column, own in by_column.items()]


def _saved(options: dict[str, Any]) -> ReadOptions:
    return ReadOptions(**{name: value for name, value in options.items() if name not in _NOT_SAVED})


def _readable(options: ReadOptions) -> dict[str, Any]:
    return {name: dict(value) if isinstance(value, tuple) else value for name, value in options.to_dict().items()}


def _signature(grid: Grid, general: ReadOptions, own: ReadOptions) -> dict[str, str]:
    """Each column's titles, or its kind of cell where it has none. Empty for a sheet with no table."""
    options = ReadOptions(**(general.to_dict() | own.to_dict()))
    try:
        tables = list(find_tables(within_range(grid, options), Log(), options.header_row))
    except InputError:
        return {}
    overruled = [term for term in _TERMS if getattr(own, term) or getattr(options, COLUMN_OPTIONS.get(term, ""), ())]
    found: dict[str, set[str]] = {}
    for table in tables:
        for index, (titles, cells) in enumerate(zip(table.titles, table.columns, strict=True)):
            if titles or cells.filled.any():
                title = without_dates(" / ".join(titles)) or _kind(cells.usual_kind)
                found.setdefault(f"column {letter(index)}", set()).add(title)
        for term, value in _stated(table, options, overruled).items():
            found.setdefault(f"its {term.replace('_', ' ')}", set()).add(value)
    signature = {place: " | ".join(sorted(texts)) for place, texts in found.items()}
    if below := _below_range(grid, options):  # a longer table must not be cut short unnoticed
        signature[_BELOW] = below
    return signature


def _stated(table: Table, options: ReadOptions, terms: list[str]) -> dict[str, str]:
    """What the headings, the file's name or a column of one value say of these terms."""
    if not terms:
        return {}
    layout, stated = Layout(table, options, Log()), {}
    for term in terms:
        written = getattr(layout.context.facts, term)
        values = field.cells.sample(2) if (field := layout.key(term)) else []
        if values or written:
            one = tenor_label(float(written)) if term == "tenor" and written else written
            stated[term] = "several" if len(values) > 1 else values[0] if values else one
    return stated


def _kind(kind: Kind) -> str:
    return f"<{kind.name.lower()}>"


def _below_range(grid: Grid, options: ReadOptions) -> str:
    """How many rows stand below the range, and the kinds of cell in the first; "" if there are none."""
    rows, columns = parse_range(options.cell_range or ":")
    inside = grid.columns[columns.start : columns.stop]
    if not (count := int(np.count_nonzero(np.any([column.filled[rows.stop :] for column in inside], axis=0)))):
        return ""
    label = zlib.crc32(re.sub(r"[\W\d]", "", inside[0].text(rows.stop)).encode())  # tells a footer from a name
    return " ".join([str(count), str(label), *(_kind(Kind(column.kinds[rows.stop])) for column in inside)])
