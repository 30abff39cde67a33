import argparse
import sys
from collections.abc import Callable, Collection, Mapping
from types import MappingProxyType

import pandas as pd

from analytics.errors import InputError
from analytics.notes import Note
from analytics.risk import (
    BookRisk,
    Scenario,
    default_outcomes,
    limits_passed,
    model_values,
    net_protection,
    region_values,
    run_scenario,
    spread_fx_grid,
    usual_scenarios,
    value_book,
    value_ranges,
)
from analytics.risk.book import label
from analytics.risk.limits import LIMITED, parse_limit
from analytics.risk.scenarios import scenario_table
from analytics.risk.shocks import EXAMPLES, scenarios_in
from analytics.risk.tables import name_list
from app.cli.books import (
    add_book_options,
    in_whole_units,
    load_book,
    refuse_rates,
    require_rates,
    tell_left_out,
    valuing,
)
from app.cli.loading import Loaded, tell_inputs
from app.cli.output import tell, tell_notes, write

SUMMARY = "Value a BOOK of CDS on any names and in any currencies, and measure its risk in one base currency."
EXAMPLE = "quanto-basis risk book.csv quotes.csv --fx fx.csv --base USD --show totals"

_HEADLINE = ("value", "cs01", "ir01", "gamma01", "rho01", "recovery01", "fx_delta", "jump_to_default")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--show",
        choices=[*_TABLES, "scenarios", "limits"],
        metavar="TABLE",
        help="trades (default); totals (by name); tenors (CS01 by tenor); fits; inputs (each value and its origin); "
        "net-hedges (by name); hedges (by trade); fx (delta by currency); protection (against the exchange rate); "
        "grid (spread by FX); default (devaluation by recovery); range (of the value); region; models; "
        "scenarios (those of --scenario, or a few ready-made); limits (those passed)",
    )
    parser.add_argument(
        "--scenario",
        action="append",
        default=[],
        metavar="'[NAME: ]MOVES'",
        help=f"move the whole book at once, by any of: {EXAMPLES.replace('%', '%%')}",
    )
    parser.add_argument(
        "--limit",
        action="append",
        default=[],
        metavar="MEASURE=AMOUNT",
        help=f"warn of each name that passes it, such as cs01=10k; for {', '.join(LIMITED)}. "
        "It replaces a workspace's limit on that measure",
    )
    add_book_options(parser)


def run(args: argparse.Namespace) -> None:
    loaded = load_book(args)
    scenarios, limits = [Scenario.named(text) for text in args.scenario], dict(map(_limit, args.limit))
    args.show = args.show or ("scenarios" if scenarios else "trades")
    risk = value_book(loaded.data, loaded.date, **valuing(loaded, args))
    refuse_rates(risk.refused_rates)
    require_rates(risk.lacking_rates, risk.base, risk.date, bool(risk.contract) and len(risk.lacking_rates) == 1)
    passed = limits_passed(risk, _saved_limits(loaded, risk, but=limits) | limits)
    tell_inputs([*risk.notes, *_rates(risk), *_fits(risk)], risk.inputs)
    tell_notes(risk.warnings)
    tell_left_out(risk.left_out, args)
    args.format = args.format or ("table" if sys.stdout.isatty() else "csv")
    if args.format == "table" and args.show in ("trades", "totals", "tenors"):
        write(_for_reading(risk, args.show), args)
    elif args.show == "scenarios":
        frame = _scenarios(risk, scenarios or [*_saved_scenarios(loaded), *usual_scenarios(risk)])
        amounts = ["pnl", "credit", "fx", "worst_pnl"]
        write(in_whole_units(frame.drop(columns="moves"), amounts) if args.format == "table" else frame, args)
    elif args.show == "limits":
        write(passed, args)
    else:
        write(_TABLES[args.show](risk), args)
    tell([f"{'Simulated data. ' if risk.is_simulated else ''}{risk.headline}"])
    if len((whole := risk.whole()).lines):
        totals = ", ".join(f"{name} {whole.totals[name]:z,.0f}" for name in _HEADLINE)
        tell([f"In total{', of the whole names' if risk.incomplete else ''}, in {risk.base}: {totals}."])
    tell_notes(
        Note(f"{name} is over the limit on {measure}: {amount:,.0f} against {limit:,.0f}.", "limit", "warning")
        for name, measure, amount, limit, *_ in passed.itertuples(index=False)
    )
    tell(filter(None, [_totals_note(risk)]), "warning")


def _saved_scenarios(loaded: Loaded) -> list[Scenario]:
    """A workspace's own."""
    return scenarios_in(str(loaded.settings.get("risk.scenarios", "")))


def _saved_limits(loaded: Loaded, risk: BookRisk, but: Collection[str]) -> dict[str, float]:
    """A workspace's own. Each is kept with its currency, and is turned into the base at spot."""
    limits = {}
    for measure in LIMITED:
        amount, _, currency = str(loaded.settings.get(f"risk.limit_{measure}", "")).rpartition(" ")
        if not amount or measure in but:
            continue
        try:
            rate = risk.converted.exchange.rate(currency + risk.base)
        except InputError as error:
            tell([f"The workspace's limit on {measure} is not checked. {error}"], "warning")
        else:
            limits[measure] = parse_limit(amount, f"The limit on {measure}") * float(rate.value)
    return limits


def _limit(text: str) -> tuple[str, float]:
    measure, _, amount = (part.strip() for part in text.partition("="))
    return measure.lower(), parse_limit(amount, f"--limit {measure}")


def _scenarios(risk: BookRisk, scenarios: list[Scenario]) -> pd.DataFrame:
    results = [run_scenario(risk, each) for each in scenarios]
    tell_notes(note for each in results for note in each.notes)
    return scenario_table(results)


def _rates(risk: BookRisk) -> list[Note]:
    return [
        Note(f"{each.owner} = {each.text} ({', '.join(filter(None, [each.origin, each.detail]))}).", "spot")
        for each in risk.inputs
        if each.name == "spot"
    ]


def _fits(risk: BookRisk) -> list[Note]:
    names, notes = ("gamma", "rho") if risk.model.has_jump() else ("rho",), []
    for fit in risk.fits.dropna(subset="rho").to_dict("records"):
        told = [
            f"{name} = {fit[name]:.4g} "
            + (f"({fit[f'{name}_origin']})" if pd.isna(fit[f"{name}_se"]) else f"± {fit[f'{name}_se']:.2g}")
            for name in names
        ]
        notes.append(Note(f"{label(fit['entity'], fit['seniority'], fit['currency'])}: {', '.join(told)}.", "fit"))
    return notes


def _totals_note(risk: BookRisk) -> str:
    names = f"The totals leave out all of {name_list(risk.incomplete)}, as incomplete." if risk.incomplete else ""
    return f"{names} {risk.whole().totals_note}".strip()


def _totals(risk: BookRisk) -> pd.DataFrame:
    whole = {"entity": "TOTAL", "trades": len(risk.whole().lines), **risk.whole().totals}
    whole["status"] = _totals_note(risk) or "ok"
    names = risk.by_name()
    names = names.assign(status=names["status"].mask(names["complete"], ""))
    frame = pd.DataFrame([*names.to_dict("records"), whole | {"complete": not risk.incomplete}])
    return frame[[*frame.columns.drop("complete"), "complete"]]


def _tenors(risk: BookRisk) -> pd.DataFrame:
    return risk.to_frame()[["trade_id", "entity", "currency", "cs01", *risk.tenor_columns, "status"]]


def _for_reading(risk: BookRisk, table: str) -> pd.DataFrame:
    """What fits a terminal: the main measures in whole units, with their total."""
    measures = ["cs01", *risk.tenor_columns] if table == "tenors" else ["value", "value_market", "cash", *_HEADLINE[1:]]
    if table == "totals":
        frame = _totals(risk)[["entity", "trades", *measures, "status"]]
    else:
        frame = risk.to_frame()[["trade_id", "currency", *measures, "status"]]
        total = {"trade_id": "TOTAL", "currency": "", **risk.whole().totals, "status": _totals_note(risk)}
        frame = pd.concat([frame, pd.DataFrame([total], columns=frame.columns)])
    return in_whole_units(frame, measures)


_TABLES: Mapping[str, Callable[[BookRisk], pd.DataFrame]] = MappingProxyType(
    {
        "trades": BookRisk.to_frame,
        "totals": _totals,
        "tenors": _tenors,
        "fits": lambda risk: risk.fits,
        "inputs": lambda risk: risk.inputs.to_frame(),
        "net-hedges": BookRisk.net_hedges,
        "hedges": BookRisk.hedges,
        "fx": BookRisk.fx_deltas,
        "protection": net_protection,
        "grid": lambda risk: spread_fx_grid(risk).to_frame(),
        "default": lambda risk: default_outcomes(risk).to_frame(),
        "range": value_ranges,
        "region": region_values,
        "models": model_values,
    }
)
