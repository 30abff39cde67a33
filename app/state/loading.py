"""Adding, changing and removing sources. One that cannot be read waits in the drawer, and nothing else changes."""

import datetime as dt
import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import pandas as pd

from analytics.errors import InputError, Question
from analytics.inputs.assumptions import Owner
from analytics.inputs.edits import QuoteEdit
from analytics.market.quotes import QUANTO
from analytics.notes import counted, listing
from analytics.readers import Reading
from analytics.readers.kinds.naming import UNNAMED
from app.state import shared
from app.state.choosing import showing
from app.state.datasets import MOST_EDITS, MOST_FILES, Dataset, File, desk_example, examples
from app.state.state import MOST_SOURCES, State
from app.state.view import View, has_basis, maybe

PASTED = "Pasted text"
_EDITED_EXAMPLE = "Example book, edited"


def add_files(view: View, files: Iterable[File]) -> State:
    """Two that come together under one name are both kept."""
    named: dict[str, File] = {}
    for number, file in enumerate(dict.fromkeys(files), 1):
        name = f"({number}) {file.name}"[:255] if file.name in named else file.name
        named[name] = replace(file, name=name)
    if not 0 < len(named) <= MOST_FILES:
        raise InputError(f"Load between 1 and {MOST_FILES} files at once.")
    return _add(view, Dataset(tuple(named.values())))


def add_paste(view: View, text: str) -> State:
    if not any(character.isdigit() for character in text):
        return replace(view.state, message="That paste has no numbers in it, so nothing was added.")
    return _add(view, pasted(view, text))


def add_beside(view: View, source: Dataset) -> State:
    """For what is added to the page on show: examples that stand in stay, and what cannot be used is refused."""
    others = [each for each in sources_in_use(view) if each != source]
    added = view.of(_with_sources(view, [*others, source]))
    if error := added.pool.waiting.get(source):
        raise error
    return _announced(added, source, view)


def pasted(view: View, text: str) -> Dataset:
    file = File.keep(PASTED, text.encode(errors="replace"), view.context.services.store)
    labels = {source.origin for source in view.state.sources if source.files != (file,)}
    label = next(label for number in range(1, MOST_SOURCES + 2) if (label := f"Paste {number}") not in labels)
    return Dataset((file,), origin=label)


def add_examples(view: View) -> State:
    """They go first, so that the user's own quotes win. The user's book gets their quotes, and never their spot."""
    others = [source for source in view.state.sources if not _is_example(source)]
    added = _for_own_book(examples().values()) if has_own_book(view) else list(examples().values())
    return _with_sources(view, [*added, *others])


def has_own_book(view: View) -> bool:
    """Whether any trade in use is the user's, and not an example's."""
    if any(source.origin == _EDITED_EXAMPLE for source in view.pool.used):
        return False
    own = (each for each in view.pool.used if each.files and not _is_example(each) and each != desk_example())
    return any("book" in source.kinds and len(view.context.read(source).book) for source in own)


def _is_example(source: Dataset) -> bool:
    return any((source.files, source.origin) == (each.files, each.origin) for each in examples().values())


def _for_own_book(sources: Iterable[Dataset]) -> list[Dataset]:
    return [replace(s, kinds=("quotes",)) if _is_example(s) else s for s in sources if s != examples()["book"]]


def add_edits(view: View, edits: Sequence[QuoteEdit]) -> State:
    """Edits that follow one another are one source."""
    sources = sources_in_use(view)
    earlier = sources.pop().edits if sources and sources[-1].edits else ()
    merged = tuple({edit.point: edit for edit in (*earlier, *edits)}.values())
    if len(merged) > MOST_EDITS:
        raise InputError(f"At most {MOST_EDITS:,} quotes can be edited. Load them as a file instead.")
    return _checked(view, [*sources, Dataset(origin="Edits", edits=merged)])


def replace_book(view: View, file: File) -> State:
    """The earlier trades stay in their sources, and come back if this one is removed."""
    sources = sources_in_use(view)
    is_made_up = not view.data.book.empty and not has_own_book(view)
    origin = _EDITED_EXAMPLE if is_made_up else "The book, edited"
    kept = [source for source in sources if not source.replaces_book]
    return _checked(view, [*kept, Dataset((file,), origin=origin, kinds=("book",), replaces_book=True)])


def revise(view: View, index: int, source: Dataset) -> State:
    """One source read another way. If it was waiting, it is now announced as if it had just come."""
    sources = listed(view)
    old, sources[index] = sources[index], (source := _dated(view, source))
    if index < len(view.state.sources):
        sources = sources[: len(view.state.sources)]
    changed = view.of(_with_sources(view, sources))
    if source in changed.pool.waiting:
        return changed.state
    if old in view.pool.waiting:
        return _announced(changed, source, view).with_drawer(part=None, source=None)
    is_on_show = view.name in view.pool.names[old]
    return _showing(changed, source) if is_on_show and not changed.data.find(view.name) else changed.state


def revise_under_review(view: View, index: int, source: Dataset, table: str) -> State:
    """The same, with Review still open on that file or sheet: the user may have more to say."""
    state = revise(view, index, source)
    at = next((i for i, each in enumerate(state.sources) if each == source), min(index, len(state.sources) - 1))
    return state.with_drawer(part="sources", source=str(at), table=table)


def index_of(view: View, action: Mapping[str, object]) -> int:
    """The place in `listed` of the source that an action names."""
    if not (type(index := action.get("source")) is int and 0 <= index < len(listed(view))):
        raise InputError("That source is no longer there.")
    return index


def remove(view: View, index: int) -> State:
    if index >= len(sources := list(view.state.sources)):
        raise InputError("The examples step aside by themselves when your own data arrives.")
    removed = sources.pop(index)
    quoted = {name for source in sources if not source.edits for name in view.pool.names.get(source, ())}
    gone = view.pool.names.get(removed, frozenset()) - quoted
    edits = [tuple(edit for edit in source.edits if edit.entity not in gone) for source in sources]
    kept = [replace(source, edits=own) for source, own in zip(sources, edits, strict=True) if own or not source.edits]
    state = _with_sources(view, kept).with_drawer(source=None)
    if not kept and removed not in examples().values():
        state = state.with_settings({shared.HAD_OWN_DATA.key: True})
    also = "" if kept == sources else ", and the edits to its quotes"
    return replace(state, message=f"Removed {removed.description}{also}.")


def listed(view: View) -> list[Dataset]:
    """The user's sources, and after them the examples while those stand in."""
    return [*view.state.sources, *(source for source in view.pool.used if source not in view.state.sources)]


def sources_in_use(view: View) -> list[Dataset]:
    """To be edited, the examples become sources like any other."""
    return [*(source for source in view.pool.used if source not in view.state.sources), *view.state.sources]


def holdings(reading: Reading, kinds: Sequence[str]) -> str:
    """What a source holds, in a few words."""
    parts = []
    if "quotes" in kinds and len(quotes := reading.quotes):
        currencies = ["quanto" if code == QUANTO else code for code in sorted(quotes["currency"].unique())]
        whose = listing(sorted(quotes["entity"].unique()), 3)
        parts.append(f"{counted(len(quotes), 'quote')} for {whose} in {listing(currencies, 4)}, {_span(quotes)}")
    if "fx" in kinds and len(fx := reading.fx):
        parts.append(f"{listing(sorted(fx['pair'].unique()), 3)}, {_span(fx)}")
    if "rates" in kinds and len(rates := reading.rates):
        parts.append(f"rate curves for {listing(sorted(rates['currency'].unique()), 4)}")
    if "book" in kinds and len(book := reading.book):
        parts.append(f"{counted(len(book), 'trade')} on {listing(sorted(book['entity'].unique()), 3)}")
    return "; ".join(parts)


def _add(view: View, source: Dataset) -> State:
    """The same files again are not a second source: they become the latest."""
    same = [each for each in view.state.sources if each.files == source.files and not each.undated]
    source = same[-1] if same else _with_own_name(view, _dated(view, _asking(source)))
    others = [each for each in view.state.sources if each not in (*same, source)]
    added = view.of(_with_sources(view, [*others, source]))
    if source in added.pool.waiting:
        return added.state.with_drawer(part="sources", source=str(len(others)))
    return _announced(added, source, view)


def _asking(source: Dataset) -> Dataset:
    """Someone is there to answer for what has just come. Sources that were stored earlier are read as they were."""
    return replace(source, options=replace(source.options, unit_doubt="ask"))


def _with_own_name(view: View, source: Dataset) -> Dataset:
    """A second nameless run for the same day and currency is another name's, unless it is the same run again."""
    reading = maybe(lambda: view.context.read(source))
    if reading is None or not view.data.find(UNNAMED) or any(each.files == source.files for each in view.pool.used):
        return source
    new, curve = reading.quotes[reading.quotes["entity"] == UNNAMED], ["date", "currency"]
    if new[curve].merge(view.data.quotes_of(UNNAMED)[curve]).empty:
        return source
    name = next(name for number in itertools.count(2) if not view.data.find(name := f"{UNNAMED} {number}"))
    return replace(source, options=replace(source.options, aliases=((UNNAMED, name),)))


def _dated(view: View, source: Dataset) -> Dataset:
    """A paste that gives no date is today's."""
    if [file.name for file in source.files] != [PASTED]:
        return source
    try:
        view.context.read(source)
    except Question as question:
        if question.option == "date":
            return replace(source, options=source.options.correct(PASTED, date=str(dt.date.today())), undated=True)
    except InputError:
        pass
    return source


def _with_sources(view: View, sources: Sequence[Dataset]) -> State:
    if len(sources) > MOST_SOURCES:
        raise InputError(f"There can be at most {MOST_SOURCES} sources. Remove some under Data.")
    return replace(view.state.without_preset(), sources=tuple(sources))


def _checked(view: View, sources: Sequence[Dataset]) -> State:
    """For an edit, which is refused at its grid if it cannot be used. The name and day on show stay."""
    on_show = maybe(lambda: {shared.ENTITY.key: view.selection.name, shared.DATE.key: str(view.day)}) or {}
    changed = view.of(_with_sources(view, sources))
    if error := changed.pool.waiting.get(sources[-1]):
        raise error
    is_same = maybe(lambda: (changed.name, changed.day) == (view.name, view.day))
    return changed.state if is_same else changed.state.with_settings(on_show)


def _without_examples(view: View, added: Dataset) -> State:
    """Examples that were edited, or added beside the user's data, step aside too when data of their kind arrives."""
    reading = view.context.read(added)
    if not len(reading.quotes) + len(reading.fx) + len(reading.book):
        return view.state
    if added.kinds == ("book",):
        # A ticket was struck on the market on show, which therefore stays whole.
        made_up = [each for each in view.state.sources if each == examples()["book"] or each.origin == _EDITED_EXAMPLE]
        return replace(view.state, sources=tuple(each for each in view.state.sources if each not in made_up))
    is_market = len(reading.quotes) + len(reading.fx) > 0
    gone = [each for each in view.state.sources if each == desk_example() or (is_market and _is_example(each))]
    names = {name for source in gone for name in view.pool.names.get(source, ())}

    def goes(source: Dataset) -> bool:
        edits_them = bool(source.edits) and all(edit.entity in names for edit in source.edits)
        return source in gone or edits_them or source.origin == _EDITED_EXAMPLE

    return replace(view.state, sources=tuple(_for_own_book(each for each in view.state.sources if not goes(each))))


def _without_examples_values(view: View, before: View) -> State:
    """What was typed on an example goes with it, and does not pass to a name of the user's that is spelt the same."""
    gone = [source for source in examples().values() if source in before.pool.used and source not in view.pool.used]
    if not gone or before[shared.HAD_OWN_DATA]:
        return view.state
    names = {Owner(name).key[0] for source in gone for name in before.pool.names[source]}
    typed, tried = (
        replace(values, typed=tuple(each for each in values.typed if each.owner.key[0] not in names))
        for values in (view.state.typed, view.state.tried)
    )
    return replace(view.state, typed=typed, tried=tried)


def _announced(view: View, source: Dataset, before: View) -> State:
    view = view.of(_without_examples(view, source))
    typed, view = view.state.typed, view.of(_without_examples_values(view, before))
    read = view.context.read(source)
    sentences = [f"Added {holdings(read, source.kinds)}."]
    if count := len(read.warnings):
        sentences.append(f"Review, under Data, lists {counted(count, 'warning')}.")
    if source.undated:
        sentences.append("It gave no date, so it is taken as today's.")
    if typed != view.state.typed:
        sentences.append("What was typed for the examples' names went with them.")
    sentences += view.pool.used[source]
    names = {file.name for file in source.files} - {PASTED}
    if twins := [file.name for each in view.pool.used if each != source for file in each.files if file.name in names]:
        sentences.append(f"An earlier {twins[0]} is still loaded: remove it under Data if this one takes its place.")
    return replace(_showing(view, source), message=" ".join(sentences))


def _showing(view: View, source: Dataset) -> State:
    """With the source's quotes on show, on their own curve and on their latest day."""
    names, data = view.pool.names[source], view.data
    if not names:
        return view.state
    with_basis = (name for name in sorted(names) if has_basis(data, name))
    name = view.name if view.is_set(shared.ENTITY) and view.name in names else next(with_basis, min(names))
    quotes = view.context.read(source).quotes
    own = quotes[quotes["entity"].isin([each for each in quotes["entity"].unique() if data.find(each) == name])]
    view = view.of(
        showing(view, name, **dict.fromkeys(each.key for each in (*shared.CURVES, shared.DATE, shared.MODE)))
    )
    tiers = set(own["seniority"].replace("", "senior"))
    if view.seniority not in tiers:
        view = view.of(view.state.with_settings({shared.SENIORITY.key: min(tiers)}))
    if chosen := maybe(lambda: view.selection):
        others = set(own["currency"]) - {chosen.liquid, QUANTO}
        if others and chosen.contract not in others:
            view = view.of(view.state.with_settings({shared.CONTRACT.key: min(others)}))
        if not (own["date"] == view.day).any():
            return view.state.with_settings({shared.DATE.key: f"{own['date'].max():%Y-%m-%d}"})
    return view.state


def _span(table: pd.DataFrame) -> str:
    ends = dict.fromkeys(table["date"].dropna().agg(["min", "max"]).dropna())
    return " to ".join(f"{day.day} {day:%b %Y}" for day in ends) or "undated"
