import argparse

from analytics.errors import InputError
from analytics.inputs.setups import Setup
from analytics.pricing import Prices, price, pricing_warnings
from app.cli.loading import Loaded, load, tell_inputs
from app.cli.options import add_model_options
from app.cli.output import add_format, tell_notes, write
from app.cli.reading_options import add_reading_options

SUMMARY = "Price both currencies' contracts: fitted to the liquid QUOTES, or without them from the model's parameters."
EXAMPLE = "quanto-basis price quotes.csv --set gamma=-0.3 --set rho=-0.4 --tenors 6M,5,10"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("quotes", nargs="*", metavar="QUOTES")
    parser.add_argument("--tenors", dest="shown_tenors", metavar="TENORS", help="such as 6M,1,5Y; default: as quoted")
    add_model_options(parser)
    add_reading_options(parser)
    add_format(parser)


def run(args: argparse.Namespace) -> None:
    loaded = load(args, args.quotes, sliders=True)
    setup = loaded.setup()
    prices = (
        _as_on_the_page(loaded, setup, args.shown_tenors) if loaded.is_workspace else setup.price(args.shown_tenors)
    )
    loaded.tell_idle(setup.market.mode)
    tell_inputs(setup.notes, prices.inputs)
    tell_notes(pricing_warnings(setup.market, setup.model, float(prices.tenors.max())))
    write(prices.to_frame(), args)


def _as_on_the_page(loaded: Loaded, setup: Setup, tenors: str | None) -> Prices:
    """A workspace's γ and ρ are fitted where the quotes give them."""
    tenors = tenors or str(loaded.settings.get("tenors", "")) or None
    try:
        fit = setup.calibrate(**loaded.fit)
    except InputError:
        return setup.price(tenors)
    if loaded.fit["method"] == "paper" or setup.market.mode == "market":
        return price(fit.market, fit.model, tenors)
    return price(setup.market, fit.model, tenors)
