"""What a valuation rests on, and what is doubtful in it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.arrays import Bools, Floats, Ints
from analytics.errors import InputError
from analytics.inputs.exchange import Exchange
from analytics.market.currencies import market_pair
from analytics.market.dates import year_fraction
from analytics.notes import Note, listing
from analytics.origins import Input
from analytics.pricing import pricing_warnings
from analytics.risk.book import Texts, label
from analytics.risk.positions import Position

_MOST_HEALTH_CHECKS = 10
_OF_THE_LIQUID_CURVE = ("liquid", "seniority", "clause", "recovery", "coupon")


def quanto_rows(position: Position, base: str, shown: Ints) -> Bools:
    """The rows whose γ and ρ count: they have contract trades, or their name is among `shown` and the base jumps."""
    marks, trades = position.marks, position.trades
    found = np.zeros(len(position.curves), dtype=bool)
    found[trades.row[trades.in_contract]] = True
    if position.pair[1] == base:
        found |= marks.known & position.has_contract & np.isin(position.curves, shown)
    return found


def market_inputs(positions: Sequence[Position], base: str, shown: Ints) -> Iterator[Input]:
    """The values behind the figures of the `shown` curves. A name's γ and ρ are by currency if it has several."""
    counted = [quanto_rows(position, base, shown) for position in positions]
    curves = [curve for each, rows in zip(positions, counted, strict=True) for curve in each.curves[rows].tolist()]
    pair_count = pd.Series(curves, dtype=int).value_counts().to_dict()
    for position, is_quanto in zip(positions, counted, strict=True):
        marks, (liquid, contract) = position.marks, position.pair
        owners = {name: label(name, position.seniority) for name in marks.market.entities}
        owners = {name: owner for name, owner in owners.items() if owner != name}
        for row in np.flatnonzero(is_quanto).tolist():
            several = pair_count[position.curves[row]] > 1
            owner = label(marks.market.entities[row], position.seniority, contract if several else "")
            for name in ("gamma", "rho") if marks.model.has_jump() else ("rho",):
                yield Input(name, float(marks.x[row, int(name == "rho")]), owner, marks.origin(name, row))
        origins = {marks.origin(name, row) for row in np.flatnonzero(is_quanto).tolist() for name in ("gamma", "rho")}
        unused = {"gamma", "rho", "contract", *([] if "fitted" in origins else ["quote_error"])}
        plain = np.setdiff1d(position.trades.row, np.flatnonzero(is_quanto))
        for rows, in_full in ((np.flatnonzero(is_quanto), True), (plain, False)):
            for each in marks.inputs_of(rows):
                is_liquid = each.name in _OF_THE_LIQUID_CURVE or (each.name, each.owner) == ("rate", liquid)
                if is_liquid or (in_full and each.name not in unused):
                    yield replace(each, owner=owners[each.owner]) if each.owner in owners else each


def spot_inputs(exchange: Exchange, base: str, currencies: Iterable[str]) -> list[Input]:
    """Each currency's rate against the base, as the market quotes it, where there is one."""
    found = []
    for currency in sorted(set(currencies) - {base}):
        try:
            found.append(exchange.rate(market_pair(currency, base)))
        except InputError:
            continue
    return found


def flat_rate_notes(positions: Iterable[Position]) -> list[Note]:
    flat: dict[str, str] = {}
    for position in positions:
        if len(position.trades):
            used = position.pair if position.trades.in_contract.any() else position.pair[:1]
            flat |= {
                each.owner: f"{float(each.value):.2%}" for each in position.marks.assumed_rates if each.owner in used
            }
    if not flat:
        return []
    listed = listing([f"{currency} {rate}" for currency, rate in sorted(flat.items())])
    text = f"The figures rest on an assumed flat interest rate: {listed}. Load rate curves, or type each rate."
    return [Note(text, "assumed-flat-rate")]


def no_jump_notes(names: Texts, base: str) -> list[Note]:
    """`names` have no γ for the base currency."""
    if not names.size:
        return []
    text = f"{base} has no γ for {listing(sorted(set(names)))}, so at default it stays with the liquid currency."
    return [Note(text, "base-does-not-jump")]


def repeat_notes(ids: Texts) -> list[Note]:
    index = pd.Index(ids, dtype=object)
    repeated = [name for name in index[index.duplicated()].unique() if name]
    text = f"Some trades share an id, and each is counted: {listing(repeated, 5)}."
    return [Note(text, "repeated-ids", "warning")] if repeated else []


def doubts(positions: Sequence[Position], rates: Floats) -> list[Note]:
    """Fits that are not clean, and the model's own warnings for the names with the most notional at these `rates`."""
    exposed = []
    for position in positions:
        trades = position.trades
        exposure = np.bincount(trades.row, np.abs(trades.size) * rates[trades.line] * trades.in_contract)
        exposed += [(float(exposure[row]), position, row) for row in np.flatnonzero(exposure).tolist()]
    exposed.sort(key=lambda each: -each[0])
    found, unchecked = [], []
    for _, position, row in exposed:
        marks, name = position.marks, position.marks.market.entities[row]
        # A given pair is the user's own choice, and `fits` says how it stands against the quotes.
        is_given = row in marks.fitting.given
        if not marks.has_targets[row]:
            unchecked.append(label(name, position.seniority, position.pair[1]))
        elif not is_given and (status := marks.quality.status[row]) != "ok":
            worded = re.sub(r": ([^;]+)", r" (\1)", status).replace("rho", "ρ").replace("gamma", "γ")
            text = f"The fit of {label(name, position.seniority)} in {position.pair[1]}: {worded}."
            found.append(Note(text, "doubtful-fit", "warning", name))
    if unchecked:
        text = f"γ and ρ are taken as given for {listing(sorted(unchecked))}: there is no quote to fit or check them."
        found.append(Note(text, "unchecked-fit", "warning"))
    for _, position, row in exposed[:_MOST_HEALTH_CHECKS]:
        market, trades = position.marks.market, position.trades
        horizon = float(year_fraction(market.dates, trades.maturity[trades.row == row].max()))
        # A standard contract runs up to a quarter past its tenor, and its quote covers that.
        own = pricing_warnings(*position.marks.entity(row), max(horizon - 0.26, 0.25))
        found += [warning.about(market.entities[row]) for warning in own]
    return found
