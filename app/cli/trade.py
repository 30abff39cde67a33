import argparse

from analytics.errors import InputError
from analytics.market.currencies import parse_currency
from analytics.origins import Input
from analytics.trade.desk import find_marks, typed_level
from analytics.trade.switch import MATCHES, Switch, write_switch
from analytics.trade.terms import Trade, parse_day, parse_number
from analytics.trade.ticket import SOURCES, Ticket, write_ticket
from app.cli.loading import Loaded, load, tell_inputs
from app.cli.options import add_fit_options, add_model_options
from app.cli.output import add_format, tell, write
from app.cli.reading_options import add_reading_options

SUMMARY = "Price one trade or a quanto switch: from the QUOTES and the model, or as a converter from a typed level."
EXAMPLE = "quanto-basis trade --currency EUR --maturity Jun31 --notional 25m --spread 61.5 --rates swaps.csv"

# Other commands take these as options for reading. Here they describe the trade.
_OF_THE_TRADE = ("currency", "coupon_bp")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("quotes", nargs="*", metavar="QUOTES")
    add = parser.add_argument_group("the trade").add_argument
    add("--currency", dest="trade_currency", metavar="CCY", required=True)
    add("--maturity", default="5Y", help="such as 5Y (default), Jun31 or 20/06/2031")
    add("--notional", default="10m", metavar="AMOUNT", help="default: 10m")
    add("--coupon-bp", dest="trade_coupon", metavar="BP", help="default: that of the quotes, or 100")
    add("--side", type=str.lower, choices=("buy", "sell"), default="buy", help="of protection; default: buy")
    add = parser.add_argument_group("its level").add_mutually_exclusive_group().add_argument
    add("--level", choices=SOURCES, help="default: its currency's quotes; the model without any, or with a set γ or ρ")
    add("--spread", metavar="BP", help="a conventional spread")
    add("--upfront", metavar="POINTS", help="points upfront, clean")
    add("--price", help="100 less the points upfront")
    add = parser.add_argument_group("a quanto switch").add_argument
    add("--against", metavar="CCY", help="add the opposite trade in this currency")
    add("--match", choices=MATCHES, help="what sizes it: spot (default), CS01 or jump to default")
    add("--quanto", metavar="BP", help="the liquid conventional spread less the other")
    add("--fx", metavar="FILE", help="exchange rates; or give one as --set EURUSD=1.1")
    add_model_options(parser)
    add_fit_options(parser)
    add_reading_options(parser, without=_OF_THE_TRADE)
    add_format(parser)
    parser.add_argument("--line", action="store_true", help="print one line of text, for a chat")


def run(args: argparse.Namespace) -> None:
    if args.convention not in (None, "isda"):
        raise InputError("A ticket is always under the ISDA convention, so --convention has no place here.")
    if not args.against and (args.match or args.quanto):
        raise InputError("--match and --quanto are for a switch. Name its other currency with --against.")
    trade = Trade(args.trade_currency, args.notional, args.maturity, args.trade_coupon, args.side)
    args.date = args.date and parse_day(args.date)
    result = _priced(trade, load(args, args.quotes, extra=["spot"], sliders=True), args)
    if not args.date:
        tell([f"The trade date is {result.to_frame()['date'][0]:%Y-%m-%d}. --date chooses another."])
    tell_inputs(result.notes, _not_yet_told(result))
    if args.line:
        print(result.line())
    else:
        write(result.to_frame(), args, upright=True)


def _priced(trade: Trade, loaded: Loaded, args: argparse.Namespace) -> Ticket | Switch:
    data, assumptions = loaded.data, loaded.assumptions
    level = typed_level(args.level, spread_bp=args.spread, upfront=args.upfront, price=args.price)
    if not data.names and level in (None, "quotes"):
        raise InputError("Give QUOTES, or the level as --spread, --upfront or --price.")
    if data.names:
        loaded.check_one_name()
    currencies = [trade.currency, *([parse_currency(args.against)] if args.against else [])]
    name = loaded.name or (None if data.names else args.entity)
    curves = {"seniority": None if data.names else args.seniority, **loaded.curves}
    curves.pop("contract", None)
    marks = find_marks(data, currencies, name, loaded.date, assumptions, level, curves, loaded.fit, trade.coupon_bp)
    if not args.against:
        return write_ticket(marks, trade, level)
    quanto = None if args.quanto is None else parse_number(args.quanto, "a quanto spread in bp", "bps?")
    spot = data.spot_in(marks.market, assumptions=assumptions)
    return write_switch(marks, trade, spot, level, quanto, args.match or "spot")


def _not_yet_told(result: Ticket | Switch) -> list[Input]:
    """A ticket has its own words for its currency's rate and for the conversion's recovery."""
    told = {("rate", currency) for currency in result.to_frame()["currency"]}
    return [
        each for each in result.inputs if each.name != "recovery_conversion" and (each.name, each.owner) not in told
    ]
