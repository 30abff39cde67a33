"""What stands above the answer: one line that chooses the name, day and currencies, and what must be known first."""

from collections.abc import Container

import numpy as np

from analytics.errors import Question
from analytics.inputs.selection import Selection
from analytics.inputs.standard_terms import offers
from analytics.market.quotes import QUANTO
from analytics.notes import Note
from analytics.readers.kinds.naming import UNNAMED
from app.pages.page import Needs, setter, sources_of
from app.panels import corrections, recipes
from app.panels.drawer import review_button
from app.panels.talk import view_banner
from app.state import shared
from app.state.loading import PASTED, listed
from app.state.view import NO_QUOTES, View, maybe
from components.blocks import Block, Controls, Group, Lead, Notes
from components.controls import Button, Control, Field, Label
from components.text import day

_MOST_DAYS_LISTED, _MOST_WARNINGS = 30, 2


def above_the_answer(view: View, needs: Needs) -> list[Block]:
    is_shown = needs.data and view.has_quotes
    assumed = _assumed(view, needs)
    return [
        Group("preset", [*view_banner(view), *_preset(view)]),
        Group("choices", [Controls("choice-line", _line(view, needs), style="line")] if is_shown else []),
        Group("waiting", _waiting(view)),
        Group("offers", _offers(view) if is_shown and needs.names is None else []),
        Group("assumed", list(assumed.values())),
        Notes("source-notes", [*_warnings(view, needs, assumed), *pinned_notes(view, needs)]),
    ]


def open_question(view: View, needs: Needs) -> list[Block]:
    """In place of a page that cannot start: the way to give it quotes, or the question that they leave open."""
    if not needs.data or needs.names is not None:
        return []
    if not view.has_quotes and view[shared.MODE] == "market":
        buttons: list[Control] = [
            Button("open-data", "Open Data", {"do": "drawer", "part": "sources"}, primary=True),
            Button("add-examples", "Show the examples too", {"do": "add-examples"}),
        ]
        first, _, rest = NO_QUOTES.partition(". ")
        return [Lead("answer", f"{first}.", rest), Controls("no-quotes", buttons)]
    try:
        _ = view.has_quotes and view.selection
    except Question as question:
        why = "It is the one in which the name mainly trades. The other is the one that may jump at default."
        answers = [Button(f"liquid-{code}", code, {"do": "set-liquid", "value": code}) for code in question.choices]
        return [Lead("answer", f"Which is {view.name}'s liquid currency?", why), Controls("liquid-question", answers)]
    return []


def pinned_notes(view: View, needs: Needs) -> list[Note]:
    """Whose the ghost lines are, where that is not the name and day on show."""

    def subject(of: View) -> str:
        market = of.market
        whose = f"{market.entity} on {day(market.date)}" if of.has_quotes else "a set-up with no quotes"
        return f"{whose}, {market.contract} against {market.liquid}"

    pinned = view.pinned
    if pinned is None or not needs.data or needs.choices or (theirs := maybe(lambda: subject(pinned))) is None:
        return []
    return [] if theirs == maybe(lambda: subject(view)) else [Note(f"“Pinned” is {theirs}.", "pinned")]


def _preset(view: View) -> list[Block]:
    if view.state.preset is None:
        return []
    leave = Button("leave-preset", "Back to my settings", {"do": "leave-preset"}, primary=True)
    label = f"Preset: {view.state.preset.label}. Your own settings are set aside."
    return [Controls("preset-banner", [leave], label, style="banner")]


def _line(view: View, needs: Needs) -> list[Control]:
    names = [(name, name) for name in view.data.names]
    controls: list[Control] = [view.field(shared.ENTITY, view.name, kind="select", options=names)]
    if len(tiers := sorted(view.data.currencies(view.name))) > 1:
        controls.append(view.field(shared.SENIORITY, view.seniority, kind="select", options=[(t, t) for t in tiers]))
    if not (chosen := maybe(lambda: view.selection)):
        return [*controls, *needs.choices]
    if "date" not in needs.idle:
        controls += _day(view)
    controls += [*_currencies(view, chosen), *_clause(view, chosen), *needs.choices]
    sources = sources_of(view, Needs(tables=()))
    if nameless := next((each for each in reversed(sources) if view.name.startswith(UNNAMED)), None):
        controls.append(review_button(view, nameless, "name-it", "Name it…"))
    shown = sources_of(view, Needs(names=needs.names, tables=()))
    return [*controls, Label("sources-in-use", "; ".join(dict.fromkeys(each.description for each in shown)))]


def _day(view: View) -> list[Control]:
    days, now = view.days, view.day
    undated = [source for source, names in view.pool.names.items() if source.undated and view.name in names]
    given = {source.options.corrections(PASTED).get("date") for source in undated}
    tag = "undated paste" if str(now) in given else ""
    if len(days) <= _MOST_DAYS_LISTED:
        options = [(str(each), day(each.item())) for each in days[::-1]]
        return [view.field(shared.DATE, str(now), kind="select", options=options, tag=tag)]
    at = int(np.searchsorted(days, now))
    earlier, later = (str(days[np.clip(at + step, 0, len(days) - 1)]) for step in (-1, 1))
    return [
        view.field(shared.DATE, str(now), tag=tag),
        setter("day-before", "‹", {shared.DATE.key: earlier}, "The day before"),
        setter("day-after", "›", {shared.DATE.key: later}, "The day after"),
    ]


def _currencies(view: View, chosen: Selection) -> list[Control]:
    quoted = [code for code in chosen.currencies if code != chosen.liquid]
    offered = dict.fromkeys(
        [*quoted, chosen.contract, *(code for code in shared.COMMON_CURRENCIES if code != chosen.liquid)]
    )
    contracts = [(code, f"{code}, unquoted" if quoted and code not in quoted else code) for code in offered]
    liquids = [(code, code) for code in dict.fromkeys([*chosen.currencies, chosen.liquid])]
    hint = "The currency in which the name mainly trades, and its hazard is fitted."
    return [
        Field("set-liquid", "select", "Liquid", chosen.liquid, {"do": "set-liquid"}, liquids, help=hint),
        view.field(shared.CONTRACT, chosen.contract, kind="select", options=contracts, style="narrow"),
    ]


def _clause(view: View, chosen: Selection) -> list[Control]:
    def several() -> list[str]:
        own = view.data.quotes_of(chosen.name)
        own = own[(own["seniority"] == chosen.seniority) & (own["clause"] != "") & (own["currency"] != QUANTO)]
        curves = own[["date", "currency", "clause"]].drop_duplicates()
        return sorted(curves["clause"][curves.duplicated(["date", "currency"], keep=False)].unique())

    if not (clauses := view.context.results.get(("clauses", view.state.sources, chosen), several)):
        return []
    used = maybe(lambda: view.setup.inputs.find("clause"))
    usual = f"{used.text}, as usual" if used and not view[shared.CLAUSE] else "as usual"
    return [view.field(shared.CLAUSE, kind="select", options=[("", usual), *((code, code) for code in clauses)])]


def _offers(view: View) -> list[Block]:
    """The name's standard terms, where others are in use by default."""
    blocks: list[Block] = []
    for offer in maybe(lambda: offers(view.setup.market)) or []:
        name = f"offer-{offer.parameter}"
        take = Button(f"{name}-take", offer.label, {"do": "take-standard", "parameter": offer.parameter})
        blocks.append(Controls(name, [take], offer.note, style="banner"))
    return blocks


def _waiting(view: View) -> list[Block]:
    blocks: list[Block] = []
    for source, error in list(view.pool.waiting.items())[-_MOST_WARNINGS:]:
        text = f"{source.description} is not in use yet. {error.problem if isinstance(error, Question) else error}"
        name = f"waiting-{len(blocks)}"
        blocks.append(Controls(name, [review_button(view, source, f"{name}-review", "Review")], text, style="warning"))
    for index in range(len(view.state.sources)):
        blocks += recipes.offer(view, index, f"offer-{index}")
    return blocks


def _assumed(view: View, needs: Needs) -> dict[str, Block]:
    """By their warnings, the first few things that the reader assumed for this page, with the answers to each."""
    sources = listed(view)
    questions = [(source, each) for source in sources_of(view, needs) for each in view.context.read(source).questions]
    return {
        question.problem: corrections.assumption(f"assumed-{number}", sources.index(source), source, question)
        for number, (source, question) in enumerate(questions[:_MOST_WARNINGS])
    }


def _warnings(view: View, needs: Needs, shown: Container[str]) -> list[Note]:
    """What else the reader doubted in the sources behind this page."""
    warnings = [
        Note(note.replace(PASTED, source.description, 1), note.code, note.level, note.place)
        for source in sources_of(view, needs)
        for note in view.context.read(source).warnings
        if note not in shown
    ]
    warnings += [note for source in sources_of(view, needs) for note in view.pool.used[source] if note.level != "note"]
    if (more := len(warnings) - _MOST_WARNINGS) <= 1:
        return warnings
    return [*warnings[:_MOST_WARNINGS], Note(f"Review, under Data, lists {more} more warnings.", "more", "warning")]
