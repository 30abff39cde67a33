"""The options that choose a model and a market, shared by the commands that price."""

import argparse

from analytics.calibration.fitting import METHODS
from analytics.calibration.targets import USES
from analytics.market.schedule import Convention
from analytics.market.terms import TERMS
from analytics.models import MODELS


def add_model_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("model and market")
    group.add_argument("--model", choices=list(MODELS), help="default: lognormal")
    own = "; ".join(f"{name}: {', '.join(model.parameters())}" for name, model in MODELS.items())
    group.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="[OWNER.]NAME=VALUE",
        help="a parameter, as a decimal or with %% or bp; a calibration holds it. It is for all names unless it has an "
        "owner: Turkey.recovery=25%%, Italy.EUR.gamma=-0.3, Albany.liquid=GBP, EUR.rate=2%%, EURUSD.sigma_z=8%%, "
        f"USDJPY=155. Any model: {', '.join(TERMS)}. {own}",
    )
    group.add_argument("--convention", choices=list(map(str, Convention)), help="default: isda with quotes")
    group.add_argument("--rates", metavar="FILE", help="deposit and swap rates, zero rates or discount factors")


def add_fit_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("calibration")
    group.add_argument("--method", choices=METHODS, help="exact (default), or paper: as Brigo, Pede and Petrelli")
    group.add_argument("--tenors", help="the tenors to fit, such as 5,10; default: all")
    group.add_argument("--use", choices=USES, help="contract quotes, quoted quanto spreads, or both (default)")
