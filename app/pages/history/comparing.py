"""Several names' histories on one chart. Each is the one that its own History page shows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.history.results import timeline
from analytics.history.timeline import Timeline
from analytics.market.tenors import tenor_label
from analytics.models import MODELS
from analytics.notes import Note, counted, listing
from app.pages.history import headline
from app.pages.history.events import entries
from app.pages.history.inputs import NAMES, Inputs
from app.pages.history.job import UnfinishedError, histories
from app.pages.page import argument
from app.state.choosing import showing
from app.state.state import State
from app.state.view import View, maybe
from components.blocks import Block, Chart, Controls, Lead, Notes, Tile, Tiles
from components.charts import history as charts
from components.controls import Button, Control, Field
from components.nodes import Action
from components.text import day, number
from components.theme import SERIES

_AT_FIRST, _MOST_SEARCHED = 3, 50


def names_on_show(view: View) -> list[str]:
    """The name on show and those chosen. Until some are, a few that have quotes over the same years."""
    if view.is_set(NAMES):
        others = [found for name in entries(view[NAMES]) if (found := view.data.find(name))]
    else:
        others = view.context.results.get(("names to compare", view.state.sources, view.name), lambda: _peers(view))
    return list(dict.fromkeys([view.name, *others]))[: len(SERIES)]


def compared(view: View) -> tuple[list[Block], list[Block]]:
    """The page's answer, which is then about all the names; and the tab's body. It waits for them all."""
    names, lines, found, notes = names_on_show(view), {}, {}, []
    inputs = {name: Inputs(view.of(showing(view, name))) for name in names}
    requests = {name: request for name, own in inputs.items() if (request := maybe(own.request))}
    fitted = dict(zip(requests, histories(view, list(requests.values())), strict=True))
    for history in fitted.values():
        if isinstance(history, UnfinishedError) and history.is_running:
            raise history
    for name, own in inputs.items():
        try:
            history = fitted.get(name) or own.history()
            if isinstance(history, UnfinishedError):
                raise InputError(history.status.error if history.status else "")
            history = history.view(**vars(own.choices))
            lines[name], found[name] = timeline(history), history.to_frame()
        except InputError as error:
            notes.append(Note(f"{name} is not drawn. {error}", "name-left-out", "warning"))
    lead, tiles = _answer(lines, found)
    return [lead, tiles], [Notes("history-compared-notes", notes), *_charts(view, found, lead.detail)]


def chooser(view: View) -> list[Block]:
    return [Controls("history-compared", _controls(view, names_on_show(view)))]


def add_name(view: View, action: Action) -> State:
    name = view.data.find(argument(action, "value", str))
    return _with_names(view, [*names_on_show(view), name]) if name else view.state


def remove_name(view: View, action: Action) -> State:
    return _with_names(view, [name for name in names_on_show(view) if name != argument(action, "name", str)])


def _with_names(view: View, names: Sequence[str]) -> State:
    return view.state.with_settings({NAMES.key: NAMES.check("; ".join(name.replace(";", " ") for name in names))})


def _peers(view: View) -> list[str]:
    first, last = view.days[[0, -1]]
    days = {name: view.data.days(name) for name in view.data.names[:_MOST_SEARCHED] if name != view.name}
    return [name for name, own in days.items() if ((own >= first) & (own <= last)).sum() > 1][:_AT_FIRST]


def _answer(lines: dict[str, Timeline], found: dict[str, pd.DataFrame]) -> tuple[Lead, Tiles]:
    """What the names share is said once, and then each one's differences."""
    own = {name: _terms(line) for name, line in lines.items()}
    shared = [term for term in next(iter(own.values())) if all(term in terms for terms in own.values())]
    differences = {name: [term for term in terms if term not in shared] for name, terms in own.items()}
    groups: dict[str, list[str]] = {}
    for name, terms in differences.items():
        groups.setdefault(", ".join(terms), []).append(name)
    dates = pd.concat(days["date"] for days in found.values())
    parts = [f"{', '.join(lines)}; {day(dates.min())} to {day(dates.max())}", *shared]
    parts += [f"{', '.join(names)}: {terms}" for terms, names in groups.items() if terms]
    held = [name for name, days in found.items() if days["gamma"].notna().any() and days["gamma_se"].isna().all()]
    means = pd.Series({name: days["gamma"].mean() for name, days in found.items() if name not in held}).dropna()
    sentence = "None of these names' quotes give a γ."
    if len(means):
        low, high = (f"{number(means[name], 2)} for {name}" for name in map(str, (means.idxmin(), means.idxmax())))
        sentence = f"On average γ ran from {low} to {high}." if len(means) > 1 else f"On average γ was {low}."
    if held:
        sentence += f" It is held, not fitted, for {listing(held)}."
    counts = {name: f"{days['gamma'].count():,} of {len(days):,} days" for name, days in found.items()}
    tiles = [
        Tile(f"Mean γ, {name}", number(days["gamma"].mean(), 3), "held" if name in held else counts[name])
        for name, days in found.items()
    ]
    return Lead("answer", sentence, " · ".join(parts)), Tiles("headline", tiles)


def _terms(line: Timeline) -> list[str]:
    run, fits = line.run, line.fits
    terms = [f"{run.contract} against {run.liquid}", f"basis at {tenor_label(line.tenor)}", MODELS[run.model].title]
    for name, symbol in (("gamma", "γ"), ("rho", "ρ")):
        held = np.isfinite(fits.values[name]) & np.isnan(fits.values[f"{name}_se"])
        if held.any() and (name == "rho" or run.has_jump):
            values = fits.values[name][held]
            is_historical = name == "rho" and (fits.rho_source[held] == "historical").all()
            at = number(values[0], 2) if np.ptp(values) == 0 else "the file's values"
            when = "" if len(values) == np.isfinite(fits.values[name]).sum() else f" on {counted(len(values), 'day')}"
            terms.append(f"{symbol} held at {'its historical value' if is_historical else at}{when}")
    dropped = [f"{counted(int(line.dropped.sum()), 'day')} dropped"] if line.dropped.any() else []
    return [*terms, *headline.assumptions(line), *dropped]


def _controls(view: View, names: Sequence[str]) -> list[Control]:
    controls: list[Control] = [
        Button(f"history-without-{index}", f"{name} ×", {"do": "remove-name", "name": name}, help=f"Remove {name}")
        for index, name in enumerate(names[1:])
    ]
    if len(names) < len(SERIES) and (others := [name for name in view.data.names if name not in names]):
        options = [("", "Choose…"), *((name, name) for name in others)]
        controls.insert(0, Field("history-add-name", "select", "Add a name", "", {"do": "add-name"}, options))
    return controls


def _charts(view: View, found: dict[str, pd.DataFrame], subject: str) -> list[Block]:
    def described(key: str) -> str:
        """What the names have in this column: the one value, or each name's."""
        values = {name: days[key].iloc[0] for name, days in found.items() if pd.notna(days[key].iloc[0])}
        words = {name: tenor_label(own) for name, own in values.items()}
        if len(set(words.values())) == 1:
            return next(iter(words.values()))
        return "; ".join(f"{own} for {name}" for name, own in words.items())

    about_gamma = "Bands are 95%, and take a held ρ as known."
    choices = Inputs(view).choices
    window = f"{choices.window} {choices.returns} returns. Spread: {described('correlation_tenor_years')}."
    marks, made = Inputs(view).marks(), []
    for key, title, note, span in (
        ("gamma", "What jump does each name's market imply?", about_gamma, 12),
        ("basis_bp", "How wide was each basis?", f"Mid quotes at {described('tenor_years')}.", 6),
        ("rho_historical", "How has each moved with FX?", window, 6),
    ):
        if drawn := [name for name, days in found.items() if days[key].notna().any()]:
            note += f" None for {listing(lacking)}." if (lacking := [own for own in found if own not in drawn]) else ""
            figure = charts.marked(charts.by_name(dict(sorted(found.items())), key), marks)
            made.append(Chart(f"history-names-{key.replace('_', '-')}", title, figure, note, span, subject=subject))
    return list(made)
