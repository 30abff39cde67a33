"""The options that choose a model and a market, shared by the commands that price."""

import argparse
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from analytics.calibration.fitting import METHODS
from analytics.calibration.targets import USES
from analytics.errors import InputError
from analytics.market.schedule import Convention
from analytics.market.terms import TERMS
from analytics.models import MODELS, make_model
from analytics.models.base import Model
from analytics.parameters import Mode
from app.cli.output import tell
from app.cli.reading_options import read_files


@dataclass(frozen=True)
class Settings:
    """What `--model` and `--set` said. `typed` names the model's parameters that were given, and so are held."""

    model: Model
    typed: frozenset[str]
    terms: dict[str, float]
    extra: dict[str, float]

    def note_idle(self, mode: Mode) -> None:
        """Say which of the typed parameters have no effect in this mode."""
        idle = [
            name for name, p in self.model.parameters().items() if name in self.typed and p.mode not in (None, mode)
        ]
        tell(f"{name} has no effect in {mode} mode." for name in idle)


def add_model_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("model and market")
    group.add_argument("--model", choices=list(MODELS), default="lognormal", help="default: lognormal")
    own = "; ".join(f"{name}: {', '.join(model.parameters())}" for name, model in MODELS.items())
    group.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter, as a decimal or with %% or bp; a calibration holds it. "
        f"Any model: {', '.join(TERMS)}. {own}",
    )
    group.add_argument("--convention", choices=list(map(str, Convention)), help="default: isda with quotes")
    group.add_argument("--rates", metavar="FILE", help="zero rates or discount factors for each currency")


def add_fit_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("calibration")
    group.add_argument("--method", choices=METHODS, default="exact", help="exact-curve (default) or the paper's")
    group.add_argument("--tenors", help="the tenors to fit, such as 5,10; default: all")
    group.add_argument("--use", choices=USES, default="both", help="contract quotes, quoted quanto spreads, or both")


def settings(args: argparse.Namespace, extra: Collection[str] = ()) -> Settings:
    """`extra` are the names that this command takes besides the model's and the market's."""
    given = dict(_setting(text) for text in args.set)
    own = {name: value for name, value in given.items() if name not in TERMS and name not in extra}
    try:
        model = make_model(args.model, **own)
    except InputError as error:
        if own.keys() <= MODELS[args.model].parameters().keys():
            raise
        raise InputError(f"{error} Every model also takes {', '.join([*TERMS, *extra])}.") from None
    terms = {name: value for name, value in given.items() if name in TERMS}
    return Settings(model, frozenset(own), terms, {name: given[name] for name in extra if name in given})


def market_options(args: argparse.Namespace, chosen: Settings) -> dict[str, Any]:
    """The keywords of `Market.from_quotes`, `Market.stack` and `Market.without_quotes`."""
    options: dict[str, Any] = {"liquid": args.liquid or "USD", "contract": args.contract, **chosen.terms}
    if args.convention:
        options["convention"] = args.convention
    if args.rates:
        options["rates"] = read_files([args.rates], args, "rates").rates
    return options


def _setting(text: str) -> tuple[str, float]:
    name, equals, value = (part.strip() for part in text.partition("="))
    if not equals:
        raise InputError(f"--set takes NAME=VALUE, not '{text}'.")
    unit, scale = ("%", 100) if value.endswith("%") else ("bp", 1e4) if value.endswith("bp") else ("", 1)
    try:
        return name, float(value.removesuffix(unit).replace("−", "-")) / scale
    except ValueError:
        raise InputError(f"--set {name}: '{value}' is not a number.") from None
