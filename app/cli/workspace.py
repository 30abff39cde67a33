"""The dashboard's state on the command line: from a workspace file, or for a report."""

import argparse
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from analytics.errors import InputError
from analytics.inputs.assumptions import Assumptions
from analytics.inputs.market_data import MarketData
from analytics.market.dates import parse_date
from analytics.readers.formats.source import load
from app.cli.output import tell
from app.jobs.jobs import Jobs
from app.jobs.services import Services
from app.jobs.store import DiskStore
from app.runtime.catalogue import SETTINGS
from app.runtime.tasks import TASKS
from app.state import shared
from app.state.choosing import showing
from app.state.context import Context
from app.state.sharing import from_workspace
from app.state.values import with_tried_held
from app.state.view import View, maybe


@contextmanager
def temporary_context() -> Iterator[Context]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        store = DiskStore(Path(folder))
        yield Context(Services(store, Jobs.at_once(store, TASKS)))


def workspace_view(path: str, context: Context) -> View:
    """A source that the dashboard could not read is left out here too, with a warning."""
    file = load(Path(path), Path(path).name)
    view = View(from_workspace(file.name, file.data, SETTINGS, context), context)
    unread = [f"{source.description} cannot be read as it stands. {why}" for source, why in view.pool.waiting.items()]
    if unread and view.pool.waiting.keys() >= set(view.state.sources):
        raise InputError(f"In {file.name}, {unread[0]}")
    tell((f"Left out of {file.name}: {problem}" for problem in unread), "warning")
    tell([view.state.message] if view.state.message else [])
    return view


def chosen(view: View, args: argparse.Namespace) -> View:
    """With the name, day and curves that the options ask for on show."""
    if args.entity:
        view = view.of(showing(view, str(view.data.quotes_of(args.entity)["entity"].iloc[0])))
    given = {each.key: getattr(args, each.key) for each in (shared.DATE, *shared.CURVES)}
    settings = {key: shared.SHARED[key].check(value) for key, value in given.items() if value}
    return view.of(view.state.with_settings(settings))


def narrowed(view: View, args: argparse.Namespace) -> MarketData:
    """As with files, --entity and --date leave only those quotes."""
    data = view.data if view.has_quotes or not view.state.preset else MarketData()
    quotes = data.quotes_of(args.entity) if args.entity else data.quotes
    if args.date and len(quotes):
        quotes = quotes[quotes["date"] == parse_date(args.date)]
        if quotes.empty:
            whose = f" for {args.entity}" if args.entity else ""
            raise InputError(f"The workspace has no quotes{whose} on {args.date}.")
    return data if quotes is data.quotes else MarketData(quotes, data.fx, data.rates, data.book)


def assumptions_of(view: View, sliders: bool) -> Assumptions:
    """With `sliders`, a γ or ρ that was being tried is held where it stands."""
    return with_tried_held(view) if sliders else view.assumptions


def on_show(view: View, args: argparse.Namespace) -> tuple[str | None, str | None, dict[str, Any]]:
    """The name, the day, and those of the choices among its curves that were made and not left as usual."""
    day = args.date or maybe(lambda: str(view.day))
    curves = {each.key: view[each] for each in shared.CURVES if view[each]}
    return view.name or None, day, curves
