import argparse

from analytics.calibration.rows import with_file_parameters
from analytics.market.market import Market
from analytics.pricing import price, pricing_warnings
from app.cli.options import add_model_options, market_options, settings
from app.cli.output import add_format, tell, write
from app.cli.reading_options import add_reading_options, read_files

SUMMARY = "Price both currencies' contracts: fitted to the liquid QUOTES, or without them from the model's parameters."
EXAMPLE = "quanto-basis price quotes.csv --set gamma=-0.3 --set rho=-0.4 --tenors 6M,5,10"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("quotes", nargs="*", metavar="QUOTES")
    parser.add_argument("--tenors", help="such as 6M,1,5Y; default: the quoted ones")
    add_model_options(parser)
    add_reading_options(parser)
    add_format(parser)


def run(args: argparse.Namespace) -> None:
    chosen = settings(args)
    if args.quotes:
        market = Market.from_quotes(read_files(args.quotes, args, "quotes").quotes, **market_options(args, chosen))
    else:
        market = Market.without_quotes(date=args.date, **market_options(args, chosen))
    market, model, _ = with_file_parameters(market, chosen.model, chosen.typed)
    prices = price(market.checked(), model, args.tenors)
    chosen.note_idle(market.mode)
    tell(market.notes)
    tell(pricing_warnings(market, model, float(prices.tenors.max())), "warning")
    write(prices.to_frame(), args)
