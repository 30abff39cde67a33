"""From a tidy table of quotes and the user's terms to a `Market`."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import BP, Bools, Dates, Floats, Number, column, floats
from analytics.errors import InputError
from analytics.market.bootstrap import Bootstrapper
from analytics.market.curves import Curve
from analytics.market.dates import DateLike, days, parse_date
from analytics.market.discounting import discount_curve
from analytics.market.market import Market
from analytics.market.quotes import QUANTO, QuoteGrid, Strip
from analytics.market.schedule import parse_convention
from analytics.market.severity import widest_deviation
from analytics.market.tenors import tenor_label
from analytics.market.terms import TERMS


def choose_one(quotes: pd.DataFrame, date: DateLike | None, entity: str | None) -> pd.DataFrame:
    """The quotes of one entity on one date. Either may be left out where the table has only one."""
    if entity is not None:
        from analytics.readers import entity_key

        names = [name for name in quotes["entity"].unique() if entity_key(name) == entity_key(entity)]
        if not names:
            raise InputError(f"There are no quotes for {entity}. There are for {_some(quotes['entity'])}.")
        quotes = quotes[quotes["entity"].isin(names)]
    if date is not None:
        chosen = quotes[days(quotes["date"].to_numpy()) == parse_date(date)]
        if chosen.empty:
            raise InputError(f"There are no quotes on {parse_date(date)}. They run {_span(quotes)}.")
        quotes = chosen
    if "entity" in quotes and len(set(quotes["entity"].to_numpy(object))) > 1:
        raise InputError(f"The quotes cover several entities ({_some(quotes['entity'])}). Choose one with --entity.")
    if "date" in quotes and len(np.unique(days(quotes["date"].to_numpy()))) > 1:
        raise InputError(f"The quotes run {_span(quotes)}. Choose a day with --date.")
    return quotes


def assemble(
    quotes: pd.DataFrame,
    liquid: str,
    contract: str | None,
    convention: str,
    rates: pd.DataFrame | None,
    terms: Mapping[str, float],
) -> Market:
    """A stack with one row for each date and entity."""
    grid = QuoteGrid(quotes)
    liquid, contract = _currencies(liquid, contract, grid.currencies)
    if liquid not in grid.currencies:
        have = ", ".join(grid.currencies) or "only a quoted basis"
        raise InputError(f"There are no {liquid} quotes, only {have}. Choose the liquid currency with --liquid.")
    builder = _Builder(grid.dates, liquid, contract, rates, terms)
    builder.columns = {name: values for name in grid.extra_columns() if (values := grid.by_row(name)) is not None}
    builder.columns.pop("recovery", None)
    for name, currency in (("recovery", liquid), ("recovery_contract", contract)):
        if (values := grid.by_row("recovery", currency)) is not None:
            builder.columns.setdefault(name, values)
    strips = grid.strip(liquid), grid.strip(contract), grid.strip(QUANTO)
    builder.flag(np.asarray(~strips[0].quoted.any(axis=-1)), f"There is no {liquid} quote.")
    market = builder.market(grid.entities, convention, grid.tenors, strips)

    own = (
        ("liquid_quotes", liquid, market.discount, market.recovery),
        ("contract_quotes", contract, market.discount_contract, market.recovery_contract),
    )
    converted = {}
    for name, currency, discount, recovery in own:
        conventional, upfront = grid.is_type("conventional", currency), grid.is_type("upfront", currency)
        if conventional.any() or upfront.any():
            bootstrapper = Bootstrapper(market.convention, grid.dates, grid.tenors, discount, recovery)
            coupons = grid.cells("coupon_bp", currency) * BP
            coupons = np.where(np.isnan(coupons), column(market.coupon), coupons)
            converted[name], failed = _as_par(getattr(market, name), bootstrapper, coupons, conventional, upfront)
            for index in np.unique(failed[failed >= 0]):
                label = tenor_label(grid.tenors[index])
                builder.flag(failed == index, f"No hazard fits the {label} {currency} quote at this recovery.")
            builder.notes.append(f"{currency} quotes are shown as the par spreads that their upfronts stand for.")
    return market.replace(**converted, notes=tuple(builder.notes))


def assemble_blank(
    date: DateLike,
    liquid: str,
    contract: str | None,
    convention: str,
    rates: pd.DataFrame | None,
    terms: Mapping[str, float],
) -> Market:
    builder = _Builder(days([parse_date(date)]), *_currencies(liquid, contract, []), rates, terms)
    none = Strip.empty((1, 0))
    market = builder.market(np.array([""], dtype=object), convention, np.empty(0), (none, none, none))
    return market.replace(mode="parameter")[0].checked()


class _Builder:
    """Settles each term from what was typed, then the file, then the default, and collects each row's flaws."""

    def __init__(
        self, dates: Dates, liquid: str, contract: str, rates: pd.DataFrame | None, terms: Mapping[str, float]
    ) -> None:
        if unknown := sorted(set(terms) - set(TERMS)):
            raise InputError(f"A market has no term '{unknown[0]}'. It takes {', '.join(TERMS)}.")
        self._dates, self._liquid, self._contract, self._rates, self._terms = dates, liquid, contract, rates, terms
        self._flaws = np.full(dates.shape, "", dtype=object)
        self.columns: dict[str, Floats] = {}
        self.notes: list[str] = []

    def flag(self, rows: Bools, message: str) -> None:
        self._flaws[rows & (self._flaws == "")] = message

    def market(
        self, entities: NDArray[np.object_], convention: str, tenors: Floats, strips: tuple[Strip, Strip, Strip]
    ) -> Market:
        recovery, rate = self._term("recovery"), self._term("rate")
        recovery_contract, deviation = self._term("recovery_contract", recovery), self._term("recovery_sd")
        self.flag(
            np.broadcast_to(deviation > widest_deviation(recovery_contract), self._flaws.shape),
            "recovery_sd (recovery uncertainty) is too large: a recovery with mean R allows at most √(R(1 − R)).",
        )
        return Market(
            dates=self._dates,
            entities=entities,
            liquid=self._liquid,
            contract=self._contract,
            convention=parse_convention(convention),
            mode="market",
            tenors=tenors,
            liquid_quotes=strips[0],
            contract_quotes=strips[1],
            quanto_quotes=strips[2],
            discount=self._discount(self._liquid, "rate", rate),
            discount_contract=self._discount(self._contract, "rate_contract", self._term("rate_contract", rate)),
            recovery=recovery,
            recovery_contract=recovery_contract,
            recovery_sd=deviation,
            quote_error=self._term("quote_error"),
            coupon=self._term("coupon"),
            columns=self.columns,
            flaws=self._flaws,
            notes=tuple(self.notes),
        )

    def _term(self, name: str, same_as: Number = 0.0) -> Number:
        parameter = TERMS[name]
        if name in self._terms:
            return parameter.check(self._terms[name])
        default = same_as if parameter.default is None else parameter.default
        if name not in self.columns:
            return default
        values = self.columns[name]
        allowed = parameter.allows(values)
        self.flag(~allowed & np.isfinite(values), f"The file's {name} must be {parameter.range_text()}.")
        if np.isnan(values).any() and parameter.default is not None:
            self.notes.append(f"Where the file gives no {name}, {parameter.default:g} is assumed.")
        return np.where(allowed, values, default)

    def _discount(self, currency: str, name: str, flat: Number) -> Curve:
        if self._rates is None or self._rates.empty:
            return Curve.flat(flat)
        found = discount_curve(self._rates, currency, self._dates)
        if found is None:
            self.notes.append(f"The rates file has no {currency} curve, so the flat {name} is assumed.")
            return Curve.flat(flat)
        if name in self._terms:
            self.notes.append(f"The {currency} curve in the rates file is used in place of the flat {name}.")
        self.flag(~found[1], f"The rates file has no {currency} curve on or before this date.")
        return found[0]


def _as_par(
    strip: Strip, bootstrapper: Bootstrapper, coupons: Floats, conventional: Bools, upfront: Bools
) -> tuple[Strip, NDArray[np.int64]]:
    """Par spreads with the same upfronts, on the curve of the mids; and each row's first quote that nothing fits."""
    par = ~(conventional | upfront)

    def upfronts(quotes: Floats) -> Floats:
        if conventional.any():
            converted = bootstrapper.conventional_upfront(np.where(conventional, quotes, np.nan), coupons)
            # No upfront can pass the whole notional, so this stands for a spread that nothing fits.
            quotes = np.where(conventional, np.minimum(converted, 2.0), quotes)
        return quotes

    mid = upfronts(strip.mid)
    # Noisy quotes may imply a slightly negative hazard and still have par spreads.
    fitted = bootstrapper.fit(np.where(par, strip.mid, coupons), np.where(par, 0.0, mid), floor=-1.0)
    annuity = np.maximum(fitted.legs.annuity, 1e-12)

    def spreads(quotes: Floats, values: Floats) -> Floats:
        return floats(np.where(par, quotes, coupons + values / annuity))

    bid, ask = spreads(strip.bid, upfronts(strip.bid)), spreads(strip.ask, upfronts(strip.ask))
    return Strip(bid, ask, spreads(strip.mid, mid), strip.row), fitted.failed


def _currencies(liquid: str, contract: str | None, quoted: list[str]) -> tuple[str, str]:
    liquid = liquid.upper()
    others = [currency for currency in quoted if currency != liquid]
    if contract is None and len(others) > 1 and "EUR" not in others:
        raise InputError(f"The quotes are in {', '.join(quoted)}. Choose the contract currency with --contract.")
    contract = (contract or (others[0] if len(others) == 1 else "USD" if liquid == "EUR" else "EUR")).upper()
    if contract == liquid:
        raise InputError(f"The liquid and the contract currency are both {liquid}. They must differ.")
    return liquid, contract


def _some(names: "pd.Series[str]") -> str:
    unique = sorted(names.unique())
    return ", ".join(unique[:5]) + (f" and {len(unique) - 5} more" if len(unique) > 5 else "")


def _span(quotes: pd.DataFrame) -> str:
    stamps = days(quotes["date"].to_numpy())
    return f"from {stamps.min()} to {stamps.max()}"
