import argparse

import pandas as pd

from analytics.calibration.rows import fit_blocks, fits_frame, with_file_parameters
from analytics.calibration.single import calibrate
from analytics.errors import InputError
from analytics.market.market import Market
from analytics.market.tenors import parse_tenors
from analytics.pricing import pricing_warnings
from app.cli.options import add_fit_options, add_model_options, market_options, settings
from app.cli.output import add_format, tell, write
from app.cli.reading_options import add_reading_options, read_files

SUMMARY = "Fit the devaluation gamma and the correlation rho, with standard errors, for each date and entity."
EXAMPLE = "quanto-basis calibrate quotes.csv --set sigma_y=0.6 --set rho=-0.3"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("quotes", nargs="+", metavar="QUOTES")
    parser.add_argument(
        "--curve",
        nargs="?",
        const="",
        metavar="TENORS",
        help="print the fitted contract curve instead, with its band for the unknown rho",
    )
    add_fit_options(parser)
    add_model_options(parser)
    add_reading_options(parser)
    add_format(parser)


def run(args: argparse.Namespace) -> None:
    chosen = settings(args)
    stack = Market.stack(read_files(args.quotes, args, "quotes").quotes, **market_options(args, chosen))
    market, model, from_file = with_file_parameters(stack, chosen.model, chosen.typed)
    hold, tenors = chosen.typed | from_file, parse_tenors(args.tenors) if args.tenors else None
    chosen.note_idle("parameter" if args.method == "paper" else "market")
    tell(market.notes)
    volatilities = {name: value for name, value in model.values().items() if name in ("sigma_y", "sigma_z")}
    tell(f"{name} = {value:g} is assumed." for name, value in volatilities.items() if name not in hold)

    if len(market.dates) == 1:
        day, own, _ = with_file_parameters(stack[0], chosen.model, chosen.typed)
        fit = calibrate(day, own, hold=hold, method=args.method, tenors=tenors, use=args.use)
        tell(fit.notes)
        tell(pricing_warnings(fit.market, fit.model, float(day.tenors.max())), "warning")
        if args.curve is not None:
            write(fit.rho_band(args.curve or None), args)
            return
    elif args.curve is not None:
        raise InputError("--curve is for one date and entity. Choose them with --date and --entity.")
    frame = pd.concat(map(fits_frame, fit_blocks(market, model, hold, args.method, tenors, args.use)))
    if failed := int(frame["gamma"].isna().sum()):
        tell([f"{failed} of {len(frame)} rows could not be fitted; their status says why."], "warning")
    write(frame, args)
