import argparse
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from analytics.errors import InputError
from analytics.market.market import Market
from app.cli.options import Settings, add_fit_options, add_model_options, market_options, settings
from app.cli.output import tell
from app.cli.reading_options import add_reading_options, known_as, read_files, reading_options
from app.cli.risk import risk_of

if TYPE_CHECKING:
    from app.view import View

SUMMARY = "Write the fit, and the risk of a book, as one HTML file or as an Excel workbook."
EXAMPLE = "quanto-basis report quotes.csv --book book.csv --set spot=1.45 --out review.html"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("quotes", nargs="+", metavar="QUOTES")
    parser.add_argument("--book", metavar="FILE", help="add the risk of these trades; needs --set spot=...")
    parser.add_argument("--out", required=True, type=Path, metavar="FILE", help="ending in .html or .xlsx")
    add_fit_options(parser)
    add_model_options(parser)
    add_reading_options(parser)


def run(args: argparse.Namespace) -> None:
    from app.downloads import REPORT_FORMATS
    from app.report.content import build_report

    if (write := REPORT_FORMATS.get(args.out.suffix.lower().lstrip("."))) is None:
        raise InputError(f"--out must end in .html or .xlsx, unlike {args.out.name}.")
    chosen = settings(args, extra=["spot"])
    quotes = read_files(args.quotes, args, "quotes").quotes
    # The same checks and notes as the other commands give, in their words.
    if args.book:
        market = risk_of(args.book, quotes, args, chosen).marks.market[0]
    else:
        market = Market.from_quotes(quotes, **market_options(args, chosen))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        contents = write(build_report(_view(args, chosen, market, Path(folder)), with_risk=bool(args.book)))
    try:
        args.out.write_bytes(contents)
    except OSError as error:
        raise InputError(f"{args.out} cannot be written: {error.strerror}.") from None
    tell([f"Wrote {args.out}."])


def _view(args: argparse.Namespace, chosen: Settings, market: Market, folder: Path) -> "View":
    """The dashboard's state for these options, so that the command and the button give the same report."""
    from app.catalogue import SETTINGS
    from app.fitting import refitted
    from app.server.local import local_services
    from app.state import shared
    from app.state.datasets import Dataset, File
    from app.state.state import State
    from app.view import Context, View

    services, own = local_services(folder), shared.MODEL_SETTINGS[args.model]
    values: dict[str, object] = {"model": args.model, "method": args.method, "use": args.use, **chosen.terms}
    values |= {"entity": market.entity, "date": str(market.date), "liquid": market.liquid, "contract": market.contract}
    values |= {"convention": args.convention, "fit_tenors": args.tenors, "risk.spot": chosen.extra.get("spot")}
    values |= {own[name].key: chosen.model.values()[name] for name in chosen.typed & own.keys()}
    values |= {flag.key: name in chosen.typed or name in market.columns for name, flag in shared.HOLD.items()}
    data = {}
    for slot, paths in (("quotes", args.quotes), ("book", [args.book]), ("rates", [args.rates])):
        if all(paths):
            names = [known_as(path, paths) for path in paths]
            files = (
                File.keep(name, Path(path).read_bytes(), services.store)
                for name, path in zip(names, paths, strict=True)
            )
            data[slot] = Dataset(tuple(files), reading_options(args, slot))
    state = State({key: SETTINGS[key].check(value) for key, value in values.items() if value is not None}, data)
    view = View(state, Context(services))
    return view.of(refitted(view))
