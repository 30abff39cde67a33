"""Monitor: where every name stands."""

from collections.abc import Callable
from dataclasses import replace
from math import isnan

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.market.dates import parse_date
from analytics.market.tenors import tenor_label
from analytics.models import MODELS
from analytics.monitor.headline import headline, labels
from analytics.monitor.result import KEY, Monitor
from analytics.monitor.rows import rows_of
from analytics.notes import Note, counted
from app.pages.history.dropping import dropped_elsewhere
from app.pages.monitor import borrowing, tables
from app.pages.monitor.work import Work
from app.pages.page import Needs, Page, argument, results_id
from app.state import shared
from app.state.choosing import showing
from app.state.settings import Text
from app.state.state import State
from app.state.view import NO_QUOTES, View, attempt, maybe
from components.blocks import Block, Chart, Controls, Group, Kept, Lead, Notes, Progress
from components.charts import monitor as charts
from components.controls import Button, Control
from components.nodes import Action
from components.text import day, percent

DATE = Text("monitor.date", "Up to", "", lambda text: str(parse_date(text)), "Each name's latest day up to this one.")
BENCHMARK = Text("monitor.benchmark", "Benchmark", "", help="A safe name in the same pair, such as Germany.")

_MOST_DRAWN, _MOST_WARNINGS = 14, 3
_USUAL_BENCHMARK = "Germany"
_HAVE_THEIR_OWN_PLACE = ("borrowed", "borrowed-stale", "borrowed-other-pair", "borrowed-poor-fit")


def render(view: View) -> list[Block]:
    if not view.data.names:
        raise InputError(NO_QUOTES)
    work, name = Work(view, view[DATE]), results_id(view)
    try:
        found = work.result()
    except InputError as error:
        date = Controls("monitor-date", [view.field(DATE, placeholder="Latest")])
        return [Notes("page-error", [Note(str(error), "no-result", "error")]), date]
    if isinstance(found, Monitor):
        return [Group(name, _results(view, found)), Group("monitor-waiting", [])]
    if name in view.context.shown:
        bar = Progress("monitor-progress", "These results are out of date. Calibrating:", found.progress, floats=True)
        return [Kept(name), Group("monitor-waiting", [bar])]
    blocks: list[Block] = [Lead("answer", f"Fitting {counted(len(work.names), 'name')}…")]
    if some := work.so_far(found):
        blocks = _results(view, some, len(work.names))
    bar = Progress("monitor-progress", "Calibrating all names:", found.progress, floats=True, stamp="Unfinished")
    return [Group("monitor-so-far", blocks), Group("monitor-waiting", [bar])]


def _results(view: View, found: Monitor, of_names: int = 0) -> list[Block]:
    """With `of_names`, they are those of only some of that many names, so there is no answer yet."""
    frame = found.to_frame()
    frame["label"] = labels(frame)
    if of_names:
        lead = Lead("answer", f"Fitting {counted(of_names, 'name')}…", f"{frame['entity'].nunique():,} are in so far.")
    else:
        answer, doubts = headline(frame, found.has_jump)
        lead = Lead("answer", answer, f"{doubts} {_terms(view, found, frame)}".strip())
    benchmark = _benchmark(view, frame)
    excess = _labelled(found.against(benchmark), frame) if benchmark else None
    lending = [] if of_names else attempt("borrow", lambda: borrowing.blocks(view, frame))
    hint = "Give a name with no contract quote the γ and ρ of others."
    borrow = (
        [Button("to-borrowing", "Borrow γ…", {"do": "reveal", "id": "monitor-borrowing"}, help=hint)] if lending else []
    )
    controls = [*borrow, *_benchmark_field(view, frame, benchmark), view.field(DATE, placeholder="Latest")]

    def group(name: str, build: Callable[[], list[Block]]) -> list[Block]:
        return view.in_sight(name, lambda: [Group(name, build())])

    def relative() -> list[Block]:
        return (
            [] if of_names else _side_by_side(_rich_and_cheap(found, frame) + _excess(view, frame, benchmark, excess))
        )

    return [
        lead,
        Notes("monitor-notes", [*_warnings(found), *dropped_elsewhere(view)]),
        *view.in_sight("monitor-names", lambda: [tables.names(found, frame, excess, controls)]),
        *group("monitor-gammas", lambda: _gammas(frame) if found.has_jump else []),
        *group("monitor-relative", relative),
        Group("monitor-borrowing", lending),
        *group("monitor-more", lambda: [] if of_names else tables.details(found, frame)),
    ]


def _terms(view: View, found: Monitor, frame: pd.DataFrame) -> str:
    """The days and the assumptions, which an exported picture takes with it."""
    first, last = day(frame["date"].min()), day(frame["date"].max())
    parts = [last if first == last else f"Each name's latest day, {first} to {last}", MODELS[view[shared.MODEL]].title]
    values = []
    for name, symbol in (("sigma_y", "σY"), ("sigma_z", "σZ"), ("recovery", "recovery")):
        own = [each for each in found.inputs if each.name == name]
        if len({each.text for each in own}) > 1 or any(each.text == "varies" for each in own):
            values.append(f"{symbol} varies")
        elif own:
            is_assumed = any(each.origin == "assumed" for each in own)
            values.append(f"{symbol} {percent(float(own[0].value), 0)}{' assumed' if is_assumed else ''}")
    return " · ".join([*parts, ", ".join(values)] if values else parts)


def _warnings(found: Monitor) -> list[Note]:
    notes = [note for note in found.notes if note.level != "note" and note.code not in _HAVE_THEIR_OWN_PLACE]
    if (more := len(notes) - _MOST_WARNINGS) > 1:
        notes[_MOST_WARNINGS:] = [Note(f"{more} more warnings are at the foot of the page.", "more", "warning")]
    return [*notes, *(note for note in found.notes if note.code == "names-left-out")]


def _labelled(table: pd.DataFrame, frame: pd.DataFrame) -> pd.DataFrame:
    return table.merge(frame[[*KEY, "label"]], on=KEY)


def _gammas(frame: pd.DataFrame) -> list[Block]:
    gammas = frame["gamma"].to_numpy()
    rows = frame.take(np.argsort(gammas, kind="stable")[: np.isfinite(gammas).sum()])
    if rows.empty:
        return []
    some = f"The {_MOST_DRAWN} lowest of {len(rows):,}. " if len(rows) > _MOST_DRAWN else ""
    note = f"{some}Bars are one standard error, at the volatilities in the side panel. Click a point to open its name."
    by_name = charts.gamma_by_name(rows[:_MOST_DRAWN])
    return [
        Chart("monitor-gamma", "Where is the jump deepest?", by_name, note, click=tables.OPEN),
        Chart(
            "monitor-level", "Do wider names price a deeper fall?", charts.gamma_by_spread(rows),
            "Each name on its own latest day.", click=tables.OPEN,
        ),
    ]  # fmt: skip


def _rich_and_cheap(found: Monitor, frame: pd.DataFrame) -> list[Block]:
    quotes = _labelled(found.rich_and_cheap(), frame)
    if quotes.empty:
        return []
    title, tested = "Which quotes are rich or cheap?", quotes[quotes["is_tested"]]
    if tested.empty:
        return [_card("monitor-rich-none", title, "No name has more quotes than fitted parameters, so none can miss.")]
    worst = tested["half_spreads"].abs().groupby(tested["label"]).max().sort_values(ascending=False, kind="stable")
    drawn = tested.set_index("label").loc[worst.index[:_MOST_DRAWN]].reset_index()
    parts = [
        f"{tested['outside'].sum():,} of {counted(len(tested), 'quote')} outside.",
        "Rich protection costs more than its curve.",
    ]
    if len(worst) > _MOST_DRAWN:
        parts.append(f"These are the {_MOST_DRAWN} worst of {len(worst):,} names.")
    if tested["error_assumed"].any():
        parts.append("A quote with no bid/ask has an assumed one.")
    if others := quotes["label"].nunique() - len(worst):
        parts.append(f"Not shown: {counted(others, 'name')} with too few quotes to miss any.")
    return [Chart("monitor-rich", title, charts.rich_and_cheap(drawn), " ".join(parts), click=tables.OPEN)]


def _benchmarks(frame: pd.DataFrame) -> list[str]:
    rows = rows_of(frame, "entity", "basis_bp", "state")
    return list(
        dict.fromkeys(row["entity"] for row in rows if row["state"] != "borrowed" and not isnan(row["basis_bp"]))
    )


def _benchmark(view: View, frame: pd.DataFrame) -> str:
    name = view.data.find(view[BENCHMARK] or _USUAL_BENCHMARK)
    return name if name and name in _benchmarks(frame) else ""


def _benchmark_field(view: View, frame: pd.DataFrame, benchmark: str) -> list[Control]:
    names = _benchmarks(frame)
    options = [*([] if benchmark else [("", "Choose…")]), *((name, name) for name in names)]
    return [view.field(BENCHMARK, benchmark, kind="select", options=options)] if len(names) > 1 else []


def _excess(view: View, frame: pd.DataFrame, benchmark: str, excess: pd.DataFrame | None) -> list[Block]:
    if len(_benchmarks(frame)) < 2:
        return []
    title = f"Whose basis exceeds {benchmark or 'a safe name'}'s?"
    about = "De Santis reads the excess as redenomination risk."
    if excess is None:
        lacking = f"{view[BENCHMARK]} has no basis here. " if view[BENCHMARK] else ""
        return [_card("monitor-excess-none", title, f"{lacking}Choose a benchmark above the table. {about}")]
    rows = excess.dropna(subset="excess_basis_bp").sort_values("excess_basis_bp", ascending=False, kind="stable")
    remarks = tables.remarks(excess)
    if rows.empty:
        return [_card("monitor-excess-none", title, " ".join(remarks))]
    some = [f"The {_MOST_DRAWN} highest of {len(rows):,}."] if len(rows) > _MOST_DRAWN else []
    note = " ".join([*some, f"At {tenor_label(view.tenor)}, on the same day and in the same pair.", about, *remarks])
    figure = charts.excess_basis(rows[:_MOST_DRAWN], benchmark)
    return [Chart("monitor-excess", title, figure, note, click=tables.OPEN)]


def _side_by_side(blocks: list[Block]) -> list[Block]:
    """A chart that has no neighbour takes the whole row, above the words that stand in for the other."""
    drawn = [block for block in blocks if isinstance(block, Chart)]
    rest = [block for block in blocks if not isinstance(block, Chart)]
    return [*(replace(chart, span=12 // len(drawn)) for chart in drawn), *rest]


def _card(name: str, title: str, text: str) -> Group:
    """In place of a chart that has nothing to draw."""
    blocks: list[Block] = [Controls(f"{name}-title", [], title, "title"), Controls(f"{name}-why", [], text)]
    return Group(name, blocks, style="card")


def _open(view: View, action: Action) -> State:
    """The Basis page of the row with this label, or of the name."""
    label = argument(action, "customdata" if action.get("customdata") else "value", str)
    work = Work(view, view[DATE])
    found = result if isinstance(result := work.result(), Monitor) else work.so_far(result)
    frame = found.to_frame() if found else pd.DataFrame()
    if frame.empty or (rows := frame[labels(frame) == label]).empty:
        return showing(view, shared.ENTITY.check(label), page="basis")
    row = rows.iloc[0]
    several = frame[frame["entity"] == row["entity"]].nunique() > 1
    choices = {name: (row[name] or None) if several[name] else None for name in ("seniority", "contract")}
    choices["clause"] = row["clause"] if row["clause"] and row["clause"] == view[shared.CLAUSE] else None
    opened = view.of(showing(view, row["entity"], page="basis", date=None, **choices))
    # A day that is set would hide later quotes, so it is set only where it is not the name's latest.
    if maybe(lambda: opened.day) in (None, np.datetime64(row["date"], "D")):
        return opened.state
    return opened.state.with_settings({shared.DATE.key: f"{row['date']:%Y-%m-%d}"})


def _needs(view: View) -> Needs:
    return Needs(idle=("date", "mode", "tenors"), names=view.data.names, refits=True)


PAGE = Page(
    "monitor",
    "Monitor",
    render,
    [DATE, BENCHMARK, borrowing.BORROWER],
    {"open-entity": _open, **borrowing.ACTIONS},
    needs=_needs,
    takes_presets=False,
)
