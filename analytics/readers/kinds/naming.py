"""Give each entity one name across all files, and keep the quotes that the user chose."""

import difflib
from collections import Counter

import numpy as np

from analytics.entities import display_name, entity_key
from analytics.errors import InputError, Question
from analytics.market.tenors import parse_tenor, tenor_label
from analytics.notes import listing
from analytics.readers.kinds.points import Labels, Part, Points, select
from analytics.readers.log import Log
from analytics.readers.options import ReadOptions
from analytics.readers.results import place

UNNAMED = "Unnamed"


class Names:
    """The name shown for each entity: a state's short name, or else the first spelling met."""

    def __init__(self, parts: list[Part], options: ReadOptions, labels: Labels) -> None:
        self._shown: dict[str, str] = {}
        for part in parts:
            counts = np.bincount(part.points["entity"])
            for code in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]:
                self._shown.setdefault(entity_key(labels.texts[code]), display_name(labels.texts[code]))
        self._tickers: dict[str, str] = {}
        for part in parts:
            own = {entity_key(name) for name in part.tickers.values()}
            self._tickers |= {key: name for code, name in part.tickers.items() if (key := entity_key(code)) not in own}
        self._merged = {entity_key(self._spelt_out(name)): self._spelt_out(to) for name, to in options.aliases}

    def _spelt_out(self, name: str) -> str:
        return self._tickers.get(entity_key(name)) or name

    def __call__(self, name: str) -> str:
        if not name:
            return name
        chain = [self._spelt_out(name)]
        while (target := self._merged.get(entity_key(chain[-1]))) and target not in chain:
            chain.append(target)
        name = min(chain[chain.index(target) :]) if target else chain[-1]
        return self._shown.setdefault(entity_key(name), display_name(name))


def named_points(parts: list[Part], names: Names, options: ReadOptions, labels: Labels, log: Log) -> list[Points]:
    """Each part with its entities' final names. The option `entity` names a table that has only a guess at one."""
    found = [labels.distinct(labels.translate(part.points["entity"], names)) for part in parts]
    sure = sorted({name for part, own in zip(parts, found, strict=True) if not part.name_is_a_guess for name in own})
    guesses = {(part.file, *own) for part, own in zip(parts, found, strict=True) if part.name_is_a_guess}
    per_file = Counter(guess[0] for guess in guesses)
    wanted = names(options.entity or "")
    is_guessed = any(wanted in guess[1:] for guess in guesses)
    named = []
    for part, own in zip(parts, found, strict=True):
        entities = labels.translate(part.points["entity"], names)
        where = place(part.file, part.sheet)
        if part.name_is_a_guess and wanted and (not own or (per_file[part.file] == 1 and not is_guessed)):
            entities[:] = labels.code(wanted)
        elif wanted and not entities.all():
            entities[entities == 0] = labels.code(wanted)
        elif not entities.all():
            if others := sure or sorted({name for each in found for name in each}):
                raise Question(f"{where} does not name its entity.", "entity", part.file, others, part.sheet)
            entities[entities == 0] = labels.code(names(UNNAMED))
            log.note(f"{where} does not name its entity.", "unnamed-entity", where)
        elif part.name_is_a_guess:
            log.note(
                f"{where}: the entity's name, {own[0]}, is from a title or the file's name.",
                "entity-from-heading",
                where,
            )
        named.append(part.points | {"entity": entities})
    return named


def chosen(points: Points, names: Names, options: ReadOptions, labels: Labels, log: Log) -> Points:
    """A currency or a tenor that one file needed is not also a choice among the others."""
    if options.entity:
        rows = points["entity"] == labels.code(names(options.entity))
        if not rows.any():
            raise _no_such_entity(options.entity, labels.distinct(points["entity"]))
        points = select(points, rows)
    if options.date:
        date = np.datetime64(options.date, "D")
        if not (rows := points["date"] == date).any():
            nearest = points["date"][np.abs(points["date"] - date).argmin()]
            raise InputError(f"There are no quotes on {date}. The nearest day with quotes is {nearest}.")
        points = select(points, rows)
    if options.currency and "currency" not in log.supplied:
        if not (rows := points["currency"] == labels.code(options.currency)).any():
            have = listing(labels.distinct(points["currency"]))
            raise InputError(f"There are no quotes in {options.currency}, only in {have}.")
        points = select(points, rows)
    if options.tenor and "tenor" not in log.supplied:
        if not (rows := points["tenor_years"] == (years := parse_tenor(options.tenor))).any():
            have = listing([tenor_label(tenor) for tenor in np.unique(points["tenor_years"])], 12)
            raise InputError(f"There are no {tenor_label(years)} quotes, only {have}.")
        points = select(points, rows)
    return points


def _no_such_entity(wanted: str, entities: list[str]) -> InputError:
    key, keys = entity_key(wanted), {entity_key(name): name for name in entities}
    near = [other for other in keys if key in other] + difflib.get_close_matches(key, keys)
    hint = f"The nearest names are {listing([keys[other] for other in dict.fromkeys(near)])}." if near else ""
    return InputError(f"There are no quotes for '{wanted}'. {hint or f'The files hold {listing(entities, 12)}.'}")
