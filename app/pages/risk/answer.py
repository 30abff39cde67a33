"""What stands above the tabs: the answer, the headline figures, and what must be known to trust them."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from analytics.inputs.assumptions import Owner
from analytics.notes import Note, counted, listing
from analytics.origins import Input
from analytics.risk import BookRisk
from analytics.risk.book import unread_note
from app.pages.risk.inputs import Desk
from app.pages.risk.limits import passed_notes
from app.pages.risk.settings import NAMES
from app.state import shared
from app.state.datasets import examples
from app.state.loading import has_own_book
from app.state.parameters import MODEL_VALUES, QUANTO_PARAMETERS, VALUES
from app.state.values import origin_word
from app.state.view import maybe
from components.blocks import Lead, Tile, Tiles
from components.text import amount, day

_MOST_SPOTS, _SHORT_NAME = 4, 14


def lead(desk: Desk) -> Lead:
    risk, text = desk.risk, desk.risk.headline
    if desk.scope or not has_own_book(desk.view):
        subject = f"book on {desk.scope}" if desk.scope else "example book"
        text = text.replace("he book is worth", f"he {subject} is worth", 1)
    is_held_for_all = any(
        each.parameter in QUANTO_PARAMETERS and each.owner == Owner() for each in desk.view.state.typed.typed
    )
    if desk.tried or is_held_for_all:
        text = f"What-if: {text}"
    counted_in = _counted(risk)
    spots = [f"{each.owner} {each.text}" for each in risk.inputs if each.name == "spot"]
    parts = [
        f"{counted(len(counted_in.lines), 'trade')} on {counted(len(counted_in.subtotals()), 'name')}, "
        f"{day(risk.date)}, in {risk.base}",
        listing(spots, _MOST_SPOTS),
        f"γ and ρ are off their fit for {listing(desk.tried, 2)}" if desk.tried else risk.model.title,
        f"clause {desk.view[shared.CLAUSE]}" if desk.view[shared.CLAUSE] else "",
        *(f"{origin}: {words}" for origin in ("held", "borrowed", "assumed") if (words := of_origin(desk, origin))),
    ]
    return Lead("answer", text, " · ".join(filter(None, parts)))


def of_origin(desk: Desk, origin: str) -> str:
    """Each parameter of this origin, with its value, and whose it is unless it is everyone's."""
    owners: dict[str, int] = {}
    found: dict[str, list[Input]] = {}
    for each in desk.inputs:
        owners[each.name] = owners.get(each.name, 0) + 1
        if origin_word(each) == origin and not isinstance(each.value, str):
            found.setdefault(each.name, []).append(each)
    parts = []
    for name, own in found.items():
        parameter = (MODEL_VALUES[desk.view[shared.MODEL]].get(name) or VALUES[name]).parameter
        values = dict.fromkeys(f"{float(each.value) * parameter.scale:.4g}{parameter.unit}" for each in own)
        label = {"rate": "flat rates", "recovery": "recovery", "quote_error": "quote error"}.get(name, parameter.symbol)
        whose = f" ({listing([each.owner for each in own], 2)})" if len(own) < owners[name] else ""
        if name == "spot":
            parts += [f"{each.owner} {each.text}" for each in own]
            continue
        parts.append(f"{label or parameter.label} {listing(list(values), 2)}{whose}")
    return ", ".join(parts)


def tiles(desk: Desk) -> Tiles:
    """Over the whole names, if there are any."""
    risk, pnl = _counted(desk.risk), desk.pnl
    totals, worst = risk.totals, desk.risk.worst_default
    pinned = desk.pinned and _counted(desk.pinned.risk)
    lacking = _without(desk.risk.incomplete)
    is_alike = desk.pinned is not None and desk.pinned.risk.incomplete.keys() == desk.risk.incomplete.keys()

    def tile(label: str, value: float, detail: str, before: float | None, signed: bool = True) -> Tile:
        if before is not None and is_alike:
            detail = f"{amount(value - before, True)} from pinned"
        return Tile(label, amount(value, signed), ", ".join(filter(None, [detail, lacking])), number=value)

    def measure(name: str, detail: str, label: str = "") -> Tile:
        before = pinned.totals[name] if pinned else None
        return tile(label or NAMES[name], totals[name], detail, before, name != "value")

    is_quoted = not np.isnan(risk.converted.figures["value_market"][risk.lines]).any()
    quoted = f"{amount(totals['value_market'])} on own quotes" if is_quoted else "by the model"
    found = [measure("value", quoted, f"Value, {risk.base}")]
    if pnl and np.isfinite(made := pnl.totals["pnl"]):
        detail = f"since {pnl.start.day} {pnl.start:%b %Y}"
        ghost = desk.pinned.pnl if desk.pinned else None
        if ghost and (ghost.start, ghost.end, list(ghost.incomplete)) == (pnl.start, pnl.end, list(pnl.incomplete)):
            detail = f"{amount(made - ghost.totals['pnl'], True)} from pinned"
        detail += f", {_without(pnl.incomplete)}" if pnl.incomplete else ""
        found.append(Tile("Profit and loss", amount(made, True), detail, number=made))
    if worst:
        before = maybe(lambda: pinned.only(worst[0]).totals["jump_to_default"]) if pinned else None
        own = tile("Worst default", worst[1], "", before)
        found.append(replace(own, detail=", ".join(filter(None, [worst[0], own.detail]))))
    found += [
        measure("cs01", "spreads +1 bp"),
        measure("gamma01", "jump +0.01") if risk.model.has_jump() else measure("rho01", "correlation +0.01"),
        measure("fx_delta", f"{next(iter(risk.spots)) if len(risk.spots) == 1 else 'other currencies'} +1%"),
        measure("ir01", "rates +1 bp"),
    ]
    return Tiles("headline", found[:6])


def _without(incomplete: Collection[str]) -> str:
    if len(incomplete) == 1 and 0 < len(name := next(iter(incomplete))) <= _SHORT_NAME:
        return f"without {name}"
    return f"without {counted(len(incomplete), 'name')}" if incomplete else ""


def warnings(desk: Desk) -> list[Note]:
    """The gravest first."""
    risk, view = desk.risk, desk.view
    hint = " Choose its Name and Contract above and type γ, or borrow one on the Monitor page."
    hints = {
        name: hint
        for each in risk.positions
        for name in each.marks.market.entities[~each.marks.known & (each.marks.market.problems == "")]
    }
    notes = [
        Note(
            f"{name or 'A trade with no name'} is incomplete. {why}{hints.get(name, '')}", "incomplete", "warning", name
        )
        for name, why in risk.incomplete.items()
    ]
    if (made := desk.pnl) and risk.worst_default and np.isnan(made.totals["pnl"]) and made.incomplete:
        why = next(iter(made.incomplete.values()))
        why += " Paste or load that day's rates." if made.lacking_rates else ""
        notes.append(Note(f"There is no profit and loss since {day(made.start)}. {why}", "no-pnl", "warning"))
    readings = (view.context.read(source) for source in view.pool.used if source.files and "book" in source.kinds)
    unread = (unread_note(reading) for reading in readings if len(reading.book) and reading.quotes.empty)
    notes += [Note(text, "unread-trades", "warning") for text in unread if text]
    if risk.spots and has_own_book(view) and examples()["italy"] in view.pool.used and _takes_a_files_spot(risk):
        notes.append(Note("The exchange rate is the example's. Type your own.", "example-spot", "warning"))
    if desk.pinned and desk.pinned.risk.incomplete.keys() != risk.incomplete.keys():
        notes.append(Note("No change from the pinned book is shown: other names were incomplete in it.", "pinned"))
    own = [note for note in risk.warnings if note.code != "unchecked-fit"]
    of_rates = [note for note in own if note.code.startswith("spot")]
    return list(dict.fromkeys([*passed_notes(desk), *of_rates, *notes, *own]))


def remarks(desk: Desk) -> list[Note]:
    """What the reader of a review should also know."""
    risk, view = desk.risk, desk.view
    notes = [note for note in risk.warnings if note.code == "unchecked-fit"]
    notes += [note for note in risk.notes if note.code != "last-day"]
    if view[shared.MODE] == "parameter":
        notes.append(Note("A book is always valued on the curve of the quotes, not on one set by parameters.", "mode"))
    if matured := int((risk.converted.marked.book.matured & risk.shown).sum()):
        notes.append(Note(f"Left out, having matured: {counted(matured, 'trade')}.", "matured"))
    return notes


def first_few(notes: list[Note], most: int, where: str) -> list[Note]:
    if len(notes) <= most + 1:
        return notes
    return [*notes[:most], Note(f"And {len(notes) - most:,} more, {where}.", "more", notes[most].level)]


def _takes_a_files_spot(risk: BookRisk) -> bool:
    return any(each.name == "spot" and each.origin == "file" for each in risk.inputs)


def _counted(risk: BookRisk) -> BookRisk:
    return risk.whole() if risk.worst_default else risk
