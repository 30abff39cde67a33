"""The answer of the Basis page, in a sentence and six figures."""

import math

import numpy as np

from analytics.arrays import BP, Floats
from analytics.calibration.single import Calibration
from analytics.errors import InputError
from analytics.market.tenors import tenor_label
from analytics.pricing import Prices, pricing_warnings
from analytics.quoted import QuotedBasis
from app.fitting import stands_at_fit
from app.view import View
from components.blocks import Lead, Note, Notes, Tile, Tiles
from components.text import MISSING, bp, day, number, percent


def lead(view: View, fit: Calibration | None) -> Lead:
    market = view.market
    values = view.parameter_values
    assumed = [
        f"{symbol} {percent(values[name], 0)}"
        for name, symbol in (("sigma_y", "σY"), ("sigma_z", "σZ"))
        if name in values
    ]
    detail = f"{market.entity}, {day(market.date)} · {view.model.title} · assuming {', '.join(assumed)}"
    detail += f" and recovery {percent(float(market.recovery), 0)}"
    if market.mode == "parameter":
        detail += " · the model's curve is set by its parameters"
    return Lead("answer", _sentence(view, fit), detail)


def _sentence(view: View, fit: Calibration | None) -> str:
    market = view.market
    if fit is None:
        return f"The quotes do not give a calibration, so the {market.contract} curve follows the sliders."
    if not fit.model.has_jump():
        fits = fit.quote_count - fit.missed_count
        return f"This model has no jump. With correlation alone it fits {fits} of {fit.quote_count} quotes."
    direction = "fall" if fit.gamma <= 0 else "rise"
    move = f"{direction} in {market.contract} against {market.liquid} if {market.entity} defaults"
    size = percent(abs(fit.gamma), 0)
    article = "an" if size.startswith("8") or size in ("11%", "18%") else "a"
    if math.isnan(fit.gamma_se):
        return f"Holding {article} {size} {move}, the quotes imply ρ = {number(fit.rho, 2)}."
    error = number(100 * fit.gamma_se, int(fit.gamma_se < 0.005))
    given = f", given ρ = {number(fit.rho, 2)}" if math.isnan(fit.rho_se) else ""
    return f"The market prices {article} {size} (± {error}) {move}{given}."


def tiles(
    view: View, fit: Calibration | None, quoted: QuotedBasis, prices: Prices, reach: tuple[Floats, Floats]
) -> Tiles:
    market, label = view.market, tenor_label(view.tenor)
    at, entry = int(np.searchsorted(prices.tenors, view.tenor)), quoted.at(view.tenor)
    spreads = f"{market.liquid} {number(prices.liquid_bp[at])} − {market.contract} {number(prices.contract_bp[at])}"
    model = Tile(f"Model basis, {label}", bp(prices.basis_bp[at]), spreads, tone="basis")
    if entry is None:
        observed, most = Tile(f"Market basis, {label}", MISSING, "not quoted at this tenor"), reach[1][at]
        share = "the most, with no jump"
    else:
        basis, liquid = quoted.basis_bp[entry], quoted.liquid_bp[entry]
        relative = percent(-basis / liquid) if liquid else MISSING
        observed = Tile(f"Market basis, {label}", bp(basis), f"relative: {relative}")
        most = reach[int(basis >= 0)][at]
        share = f"explains {percent(most / basis, 0)} at most" if abs(basis) > abs(most) else "could explain it"
    correlation = Tile(f"ρ alone, {label}", bp(most), share)
    return Tiles("headline", [*_implied(fit), observed, model, _spread(view, fit, prices.contract_bp[at]), correlation])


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


def _implied(fit: Calibration | None) -> list[Tile]:
    if fit is None:
        return [
            Tile("Implied jump γ", MISSING, "no calibration"),
            Tile("Implied ρ", MISSING, "no calibration"),
        ]
    inside = f"{fit.quote_count - fit.missed_count} of {fit.quote_count} inside bid/ask"
    if not fit.model.has_jump():
        gamma = Tile("Implied jump γ", "none", "this model has no jump")
    elif math.isnan(fit.gamma_se):
        gamma = Tile("Jump γ", number(fit.gamma, 3), "held at the slider")
    else:
        gamma = Tile("Implied jump γ", number(fit.gamma, 3), inside, f"± {number(fit.gamma_se, 3)}", "contract")
    if math.isnan(fit.rho_se):
        return [gamma, Tile("Correlation ρ", number(fit.rho, 2), "assumed, not fitted")]
    verdict = "weakly identified" if fit.rho_se > 0.2 else "one standard error"
    verdict = "on its bound" if abs(fit.rho) == 1 else verdict
    error = f"± {number(fit.rho_se, 2)}" if fit.rho_se < 10 else "± over 10"
    return [gamma, Tile("Implied ρ", number(fit.rho, 2), verdict, error)]


def notes(view: View, horizon: float) -> Notes:
    found = [Note(text) for text in view.market.notes]
    try:
        serious = "miss", "bound", "converge"
        found += [Note(text, "warning" if any(w in text for w in serious) else "note") for text in view.fit.notes]
    except InputError as error:
        found.append(Note(f"No calibration. {error}", "warning"))
    found += [Note(text, "warning") for text in pricing_warnings(view.market, view.model, horizon)]
    return Notes("basis-notes", found)


def slider_status(view: View, fit: Calibration | None, quoted: QuotedBasis) -> str:
    """Where the lines stand against the quotes. It is always one line, so that a drag does not move the page."""
    where = (
        f"γ = {number(view.gamma, 3)}, ρ = {number(view.rho, 2)}"
        if view.model.has_jump()
        else f"ρ = {number(view.rho, 2)}"
    )
    if not quoted.scores.size:
        return f"Model at {where}."
    inside = f"{quoted.inside_count} of {quoted.scores.size} quotes inside bid/ask"
    return f"{'Calibrated' if fit and stands_at_fit(view) else 'Sliders off the fit'}: {where}; {inside}."
