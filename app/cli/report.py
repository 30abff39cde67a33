import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from analytics.errors import InputError
from app.cli.books import refuse_rates, require_rates, tell_left_out
from app.cli.loading import Loaded, load, tell_inputs, workspace_among
from app.cli.options import add_fit_options, add_model_options
from app.cli.output import tell
from app.cli.reading_options import add_reading_options, known_as, reading_options

if TYPE_CHECKING:
    from app.state.context import Context
    from app.state.view import View

SUMMARY = "Write the fit of a name, or the review of a book, as one HTML file or as an Excel workbook."
EXAMPLE = "quanto-basis report quotes.csv --book book.csv --set EURUSD=1.45 --out review.html"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("quotes", nargs="+", metavar="QUOTES", help="files of quotes, or a saved workspace")
    parser.add_argument("--book", metavar="FILE", help="add the risk of these trades")
    parser.add_argument("--fx", metavar="FILE", help="exchange rates, for the book")
    parser.add_argument("--base", metavar="CCY", help="of a book's amounts; default: its liquid one, or else USD")
    parser.add_argument("--out", required=True, type=Path, metavar="FILE", help="ending in .html or .xlsx")
    add_fit_options(parser)
    add_model_options(parser)
    add_reading_options(parser)


def run(args: argparse.Namespace) -> None:
    from app.cli.workspace import temporary_context
    from app.pages.risk.review import whole_desk
    from app.report.content import build_report, takes_risk
    from app.runtime.downloads import REPORT_FORMATS

    if (write := REPORT_FORMATS.get(args.out.suffix.lower().lstrip("."))) is None:
        raise InputError(f"--out must end in .html or .xlsx, unlike {args.out.name}.")
    loaded = load(args, args.quotes, extra=["spot"])
    with temporary_context() as context:
        view = _view(args, loaded, context)
        with_risk = bool(args.book) or (loaded.is_workspace and takes_risk(view))
        # What stops the other commands stops this one, where the page would only show it.
        if args.book or (with_risk and view.state.settings.get("page") == "risk"):
            risk = whole_desk(view).risk
            refuse_rates(risk.refused_rates)
            require_rates(risk.lacking_rates, risk.base, risk.date, bool(risk.contract))
            tell_inputs([*risk.notes, *risk.warnings], risk.inputs)
            tell_left_out(risk.left_out, args)
        else:
            tell_inputs(loaded.setup().notes, view.inputs)
        contents = write(build_report(view, with_risk))
    try:
        args.out.write_bytes(contents)
    except OSError as error:
        raise InputError(f"{args.out} cannot be written: {error.strerror}.") from None
    tell([f"Wrote {args.out}."])


def _view(args: argparse.Namespace, loaded: Loaded, context: "Context") -> "View":
    """The dashboard's state for these options, so that the command and the button give the same report."""
    from app.cli.workspace import chosen, workspace_view
    from app.pages.risk.settings import BASE
    from app.state import shared
    from app.state.datasets import KINDS, Dataset, File
    from app.state.loading import sources_in_use
    from app.state.state import State
    from app.state.view import View

    saved, quotes = workspace_among(args.quotes)
    view = workspace_view(saved, context) if saved else View(State(), context)
    sources = sources_in_use(view) if saved else []
    for kind, paths in (("quotes", quotes), ("book", [args.book]), ("fx", [args.fx]), ("rates", [args.rates])):
        if paths and all(paths):
            files = (
                File.keep(known_as(path, paths), Path(path).read_bytes(), context.services.store) for path in paths
            )
            sources.append(
                Dataset(tuple(files), reading_options(args, kind), kinds=KINDS if kind == "quotes" else (kind,))
            )
    given = {"model": args.model, "convention": args.convention, "method": args.method, "use": args.use}
    given["fit_tenors"] = args.tenors
    settings = {key: shared.SHARED[key].check(value) for key, value in given.items() if value}
    settings |= {BASE.key: BASE.check(args.base)} if args.base else {}
    settings |= {"page": "risk"} if args.book and not saved else {}
    typed = replace(view.state.typed, typed=loaded.assumptions.typed)
    view = view.of(replace(view.state, sources=tuple(sources), typed=typed).with_settings(settings))
    return chosen(view, args) if saved else view
