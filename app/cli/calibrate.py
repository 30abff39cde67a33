import argparse

import pandas as pd

from analytics.calibration.dependence import gamma_dependence
from analytics.errors import InputError
from analytics.origins import joined
from analytics.pricing import pricing_warnings
from app.cli.loading import Loaded, load, tell_inputs
from app.cli.options import add_fit_options, add_model_options
from app.cli.output import add_format, tell, tell_notes, write
from app.cli.reading_options import add_reading_options, explain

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
    parser.add_argument(
        "--depends", action="store_true", help="print instead how far gamma and rho move with each assumption"
    )
    add_fit_options(parser)
    add_model_options(parser)
    add_reading_options(parser)
    add_format(parser)


def run(args: argparse.Namespace) -> None:
    loaded = load(args, args.quotes)
    loaded.tell_idle("parameter" if loaded.fit.get("method") == "paper" else "market")
    if args.depends and args.curve is not None:
        raise InputError("--curve and --depends each print a table of their own. Give one.")
    if args.curve is None and not args.depends and (len(loaded.data.names) > 1 or len(loaded.data.days()) > 1):
        write(_every_row(loaded, tell_all=True), args)
        return
    fit = loaded.setup().calibrate(**loaded.fit)
    tell_inputs([*fit.market.notes, *fit.notes], fit.inputs)
    tell_notes(pricing_warnings(fit.market, fit.model, float(fit.market.tenors.max())))
    if args.depends:
        dependence = gamma_dependence(fit)
        tell_notes(dependence.notes)
        write(dependence.to_frame(), args)
        return
    write(_every_row(loaded) if args.curve is None else fit.rho_band(args.curve or None), args)


def _every_row(loaded: Loaded, tell_all: bool = False) -> pd.DataFrame:
    """A name that leaves a question open has it as its status, and stops no other."""
    data = loaded.data
    setups, refused = data.setups(assumptions=loaded.assumptions, **loaded.curves)
    if not setups:
        raise next(iter(refused.values()), InputError("There are no CDS quotes."))
    parts = [setup.calibrate_rows(**loaded.fit) for setup in setups]
    for name, error in refused.items():
        parts.append(pd.DataFrame({"date": data.days(name), "entity": name, "status": explain(error)}))
    frame = pd.concat(parts).sort_values(["date", "entity"], kind="stable")
    if tell_all:
        is_held = {name: frame[name].notna() & frame[f"{name}_se"].isna() for name in ("gamma", "rho")}
        held = {(name, owner) for name, rows in is_held.items() for owner in frame["entity"][rows].unique()}
        inputs = joined(setup.inputs for setup in setups)
        tell_inputs(
            (note for setup in setups for note in setup.notes),
            [each for each in inputs if each.name not in is_held or (each.name, each.owner) in held],
        )
        if failed := int(frame["gamma"].isna().sum()):
            tell([f"{failed} of {len(frame)} rows could not be fitted; their status says why."], "warning")
    return frame
