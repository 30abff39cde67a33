"""The answer of the Basis page, in a sentence and six figures."""

import math
from collections.abc import Collection

import numpy as np

from analytics.arrays import BP, Floats
from analytics.calibration.single import Calibration
from analytics.errors import InputError
from analytics.inputs.standard_terms import OFFERED
from analytics.market.tenors import tenor_label
from analytics.notes import Note, counted
from analytics.pricing import Prices, pricing_warnings
from analytics.quoted import QuotedBasis
from app.pages.history.dropping import day_notes
from app.pages.redenomination import event
from app.state import shared
from app.state.view import View
from components.blocks import Lead, Notes, Tile, Tiles
from components.text import MISSING, bp, day, number, percent

# The line above the answer and the side panel show these.
_SAID_ELSEWHERE = ("other-seniority", "other-currency", "other-clause", "unowned-values", "idle-parameter", *OFFERED)


def lead(view: View, fit: Calibration | None) -> Lead:
    market = view.market
    symbols = {"sigma_y": "σY", "sigma_z": "σZ", "recovery": "recovery"}
    values = [
        f"{symbol} {percent(float(found.value), 0)}{' assumed' if found.origin == 'assumed' else ''}"
        for name, symbol in symbols.items()
        if (found := view.inputs.find(name))
    ]
    whose = f"{market.entity}, {day(market.date)}" if market.entity else "No quotes"
    detail = f"{whose} · {view.model.title} · {', '.join(values)}"
    if market.mode == "parameter":
        detail += " · the model's curve is set by its parameters"
    return Lead("answer", _sentence(view, fit) + _reservation(view, fit), detail)


def _sentence(view: View, fit: Calibration | None) -> str:
    market = view.market
    if not view.has_quotes or view[shared.MODE] == "parameter":
        basis = bp(view.prices((view.tenor,)).basis_bp[0])
        return f"At these parameters the {tenor_label(view.tenor)} basis is {basis}."
    if borrowed := next((each for each in view.inputs if each.origin == "borrowed"), None):
        spread = (
            f"{tenor_label(view.tenor)} {market.contract} spread is {bp(view.prices((view.tenor,)).contract_bp[0])}"
        )
        return f"On values borrowed {borrowed.detail}, the indicative {spread}."
    if fit is None:
        return f"The quotes do not give a calibration, so the {market.contract} curve follows the sliders."
    fits = f"{fit.quote_count - fit.missed_count} of {counted(fit.quote_count, 'quote')}"
    if not fit.model.has_jump():
        return f"This model has no jump. With correlation alone it fits {fits}."
    direction = "fall" if fit.gamma <= 0 else "rise"
    move = f"{direction} in {market.contract} against {market.liquid} if {market.entity} {event(view)}"
    size = percent(abs(fit.gamma), 0)
    article = "an" if size.startswith("8") or size in ("11%", "18%") else "a"
    if math.isnan(fit.gamma_se) and math.isnan(fit.rho_se):
        return f"With {article} {size} {move}, and ρ = {number(fit.rho, 2)}, the model fits {fits}."
    if math.isnan(fit.gamma_se):
        return f"Holding {article} {size} {move}, the quotes imply ρ = {number(fit.rho, 2)}."
    error = number(100 * fit.gamma_se, int(fit.gamma_se < 0.005))
    sentence = f"The market prices {article} {size} (± {error}) {move}"
    if size == "0%":
        sentence = f"The market prices no jump (± {error}%) {move.removeprefix(f'{direction} ')}"
    if math.isnan(fit.rho_se):
        sentence += f", given ρ = {number(fit.rho, 2)}"
    if not math.isnan(fit.gamma_any_rho_low):
        sentence += f". Over all ρ it is {_moves(fit.gamma_any_rho_low, fit.gamma_any_rho_high)}"
    return f"{sentence}."


def _moves(low: float, high: float) -> str:
    """A range of γ, in words."""
    first, last = percent(abs(low), 0), percent(abs(high), 0)
    if low < 0 < high:
        return f"from a fall of {first} to a rise of {last}"
    return f"{last} to {first}" if high <= 0 else f"{first} to {last}"


def _reservation(view: View, fit: Calibration | None) -> str:
    """What the sentence does not rest on, or should not."""
    if fit is None or view[shared.MODE] == "parameter":
        return ""
    if any(note.code == "fit-extrapolated" for note in fit.notes):
        return f" That rests on an extrapolated {view.market.liquid} curve."
    count = len(fit.left_out)
    return f" {counted(count, 'quote')} {'is' if count == 1 else 'are'} left out." if count else ""


def tiles(
    view: View, fit: Calibration | None, quoted: QuotedBasis, prices: Prices, reach: tuple[Floats, Floats]
) -> Tiles:
    market, label = view.market, tenor_label(view.tenor)
    at, entry = int(np.searchsorted(prices.tenors, view.tenor)), quoted.at(view.tenor)
    spreads = f"{market.liquid} {number(prices.liquid_bp[at])} − {market.contract} {number(prices.contract_bp[at])}"
    model = Tile(f"Model basis, {label}", bp(prices.basis_bp[at]), spreads, tone="basis")
    if entry is None:
        observed, most = Tile(f"Market basis, {label}", MISSING, "not quoted at this tenor"), reach[1][at]
        share = "the most that ρ can give"
    else:
        basis, liquid = quoted.basis_bp[entry], quoted.liquid_bp[entry]
        relative = percent(-basis / liquid) if liquid else MISSING
        observed = Tile(f"Market basis, {label}", bp(basis), f"relative: {relative}")
        most = reach[int(basis >= 0)][at]
        share = f"{percent(most / basis, 0)} of the market's" if abs(basis) > abs(most) else "covers the market's"
    correlation = Tile(f"Most with no jump, {label}", bp(most), share)
    return Tiles(
        "headline", [*_implied(view, fit), observed, model, _spread(view, fit, prices.contract_bp[at]), correlation]
    )


def _spread(view: View, fit: Calibration | None, spread_bp: float) -> Tile:
    """Beside the quote; or where there is none, beside how far the unknown ρ could move it."""
    market, detail = view.market, "not quoted"
    quote = market.contract_quotes[np.isclose(market.tenors, view.tenor) & market.contract_quotes.quoted]
    if quote.mid.size:
        sides = (quote.bid, quote.ask) if quote.two_sided[0] else (quote.mid,)
        detail = "quoted " + " / ".join(number(side[0] / BP) for side in sides)
    elif fit and not math.isnan(fit.gamma_se):
        band = view.cached("tenor's band", lambda: fit.rho_band(view.tenor), ["gamma"]).iloc[0]
        detail = f"fits: {number(band['low_bp'])} to {number(band['high_bp'])}"
    return Tile(f"Model {market.contract}, {tenor_label(view.tenor)}", bp(spread_bp), detail, tone="contract")


def _implied(view: View, fit: Calibration | None) -> list[Tile]:
    """A fit to the quotes says nothing of a curve that is set by its parameters, so it is not shown beside one."""
    if fit is None or view[shared.MODE] == "parameter":
        gamma = Tile("Jump γ", number(view.gamma, 3), _origin(view, "gamma"))
        return [
            gamma if view.model.has_jump() else Tile("Jump γ", "none", "this model has no jump"),
            Tile("Correlation ρ", number(view.rho, 2), _origin(view, "rho")),
        ]
    inside = f"{fit.quote_count - fit.missed_count} of {fit.quote_count} {fit.tolerance}"
    if not math.isnan(fit.gamma_any_rho_low):
        inside = f"any ρ: {number(fit.gamma_any_rho_low, 3)} to {number(fit.gamma_any_rho_high, 3)}"
    if not fit.model.has_jump():
        gamma = Tile("Implied jump γ", "none", "this model has no jump")
    elif math.isnan(fit.gamma_se):
        gamma = Tile("Jump γ", number(fit.gamma, 3), _origin(view, "gamma"))
    else:
        gamma = Tile("Implied jump γ", number(fit.gamma, 3), inside, f"± {number(fit.gamma_se, 3)}", "contract")
    if math.isnan(fit.rho_se):
        return [gamma, Tile("Correlation ρ", number(fit.rho, 2), _origin(view, "rho"))]
    verdict = "weakly identified" if fit.rho_se > 0.2 else "one standard error"
    verdict = "on its bound" if abs(fit.rho) == 1 else verdict
    error = f"± {number(fit.rho_se, 2)}" if fit.rho_se < 10 else "± over 10"
    return [gamma, Tile("Implied ρ", number(fit.rho, 2), verdict, error)]


def _origin(view: View, name: str) -> str:
    found = view.inputs.find(name)
    words = {"typed": "held as typed", "file": "held, from the file", "fitted": "fitted on the quotes' own curve"}
    words["borrowed"] = "borrowed, not fitted"
    return (
        "as set"
        if view.state.preset or name in view.tried
        else words.get(found.origin if found else "", "assumed, not fitted")
    )


def notes(view: View, horizon: float, said: Collection[str]) -> Notes:
    """Less those whose codes are `said` beside them."""
    found = [note for note in view.market.notes if note.code not in _SAID_ELSEWHERE]
    try:
        found += [note for note in view.fit.notes if note.code not in said] if view[shared.MODE] == "market" else ()
    except InputError as error:
        if not any(note.code == "borrowed" for note in found):
            found.append(Note(f"No calibration. {error}", "no-calibration", "warning"))
    found += day_notes(view)
    return Notes("basis-notes", [*found, *pricing_warnings(view.market, view.model, horizon)])


def slider_status(view: View, fit: Calibration | None, quoted: QuotedBasis) -> str:
    """Where the lines stand against the quotes. It is always one line, so that a drag does not move the page."""
    where = (
        f"γ = {number(view.gamma, 3)}, ρ = {number(view.rho, 2)}"
        if view.model.has_jump()
        else f"ρ = {number(view.rho, 2)}"
    )
    if not quoted.scores.size:
        return f"Model at {where}."
    inside = f"{quoted.inside_count} of {counted(quoted.scores.size, 'quote')} {quoted.targets.tolerance}"
    is_fitted = fit is not None and view.fitted and view[shared.MODE] == "market"
    return f"{'Trying' if view.tried else 'Calibrated' if is_fitted else 'Model at'} {where}: {inside}."
