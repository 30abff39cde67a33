"""The slow part: every day of every entity is calibrated, into one plain table."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import BP, Floats, Ints, floats, take
from analytics.calibration.fitting import Method, fit_rows
from analytics.calibration.rows import BLOCK, flag_rows, model_rows, with_file_parameters
from analytics.calibration.targets import Use
from analytics.errors import InputError
from analytics.history.measures import measure
from analytics.history.option_volatility import fit_sigma_y
from analytics.history.results import History
from analytics.history.series import exchange_rate
from analytics.history.table import PROFILED, Run, by_node, by_tenor, entity_rows, main_tenor, table_tenors
from analytics.history.volatility import Source, Volatilities, describe, with_realised
from analytics.market.market import Market
from analytics.market.quotes import QUANTO, is_simulated
from analytics.market.tenors import parse_tenors
from analytics.models.base import Model
from analytics.models.lognormal import Lognormal
from analytics.models.normal import NormalHazard
from analytics.pricing import Engine, Tenors

_FITTED = ("gamma", "gamma_se", "rho", "rho_se", "rms_error_bp", "sigma_y", "sigma_z")
_MODELLED = ("relative_1Y", "relative_5Y", "relative_slope", "annuity_slope")


def calibrate_history(
    quotes: pd.DataFrame,
    model: Model,
    fx: pd.DataFrame | None = None,
    *,
    hold: str | Collection[str] = (),
    method: Method = "exact",
    tenors: Tenors | None = None,
    use: Use = "both",
    sigma_y_from: Source = "auto",
    sigma_z_from: Source = "auto",
    option_vol: float | None = None,
    profile: bool = True,
    progress: Callable[[int, int], object] | None = None,
    liquid: str = "USD",
    contract: str | None = None,
    convention: str = "isda",
    rates: pd.DataFrame | None = None,
    **terms: float,
) -> History:
    """Calibrate each entity on each day. A day that cannot be fitted gets a status, and the run goes on.

    Parameters named in `hold` keep the model's values; any other that the quotes have a column for is held at that,
    day by day. σY and σZ may also be `"realised"`, and σY fitted to an `"option"` volatility. `progress(done, total)`
    is called as days finish; to cancel, raise from it. The other keywords are those of `calibrate` and `Market.stack`.

    Each day's `profile` in ρ serves pooling, a historical ρ and the test for a jump. It doubles the time taken.
    """
    typed = model.held(hold)
    market = Market.stack(_padded(quotes, liquid), liquid, contract, convention=convention, rates=rates, **terms)
    market = market[np.argsort(pd.factorize(market.entities, sort=True)[0], kind="stable")]
    grid = table_tenors(market.tenors)
    columns, main, fx_notes = _observed(market, grid, fx)

    volatilities = Volatilities(sigma_y_from, sigma_z_from, option_vol)
    sources = volatilities.settled(market, model, typed)
    not_from_file = (typed - set(sources)) | {name for name, source in sources.items() if source != "column"}
    notes = [*market.notes, *_assumptions(market, model, not_from_file)]
    plain = market
    market, model, from_file = with_file_parameters(market, model, not_from_file)
    for name in (name for name, source in sources.items() if source == "realised"):
        if name == "sigma_z" and not fx_notes:
            raise InputError("A realised sigma_z needs a series of exchange rates.")
        market, model = with_realised(market, model, name, columns["fx" if name == "sigma_z" else "liquid_bp"])
    market, options = volatilities.option_quotes(market) if sources.get("sigma_y") == "option" else (market, None)
    notes += [*(describe(name, source, market, model) for name, source in sources.items()), *fx_notes]

    held = sorted(typed | from_file)
    fitted_tenors = None if tenors is None else parse_tenors(tenors)
    fitter = _Fitter(market, model, held, method, fitted_tenors, use, options, profile)
    table = pd.concat([pd.DataFrame(columns), fitter.run(grid, main, progress)], axis=1)
    if method == "exact":
        _add_curve_spreads(table, plain, np.flatnonzero(plain.flaws != market.flaws), grid)
    table.insert(0, "date", market.dates.astype("datetime64[s]"))
    table.insert(1, "entity", pd.Series(market.entities, dtype="str"))
    run = Run(
        market.liquid, market.contract, model.name, model.has_jump(), method, grid.tolist(), held, sources,
        bool(fx_notes), is_simulated(quotes), notes,
    )  # fmt: skip
    return History(table, run)


@dataclass(frozen=True, eq=False)
class _Fitter:
    market: Market
    model: Model
    hold: Collection[str]
    method: Method
    tenors: tuple[float, ...] | None
    use: Use
    option_vols: Floats | None
    profile: bool

    def run(self, grid: Floats, main: Ints, progress: Callable[[int, int], object] | None) -> pd.DataFrame:
        """A row for each of the market's. Only those with sound inputs cost any time."""
        status, sound = self.market.flaws.copy(), np.flatnonzero(self.market.flaws == "")
        parts: list[pd.DataFrame] = []
        size = self._block_size(sound)
        for first in range(0, len(sound), size):
            if progress:
                progress(first, len(sound))
            parts += self._fit(sound[first : first + size], grid, main)
        if progress:
            progress(len(sound), len(sound))
        found = pd.concat(parts) if parts else pd.DataFrame({"status": []})
        status[found.index] = found.pop("status").to_numpy(object)
        names = [*_FITTED, *_MODELLED, *(by_tenor("model_bp", tenor) for tenor in grid)]
        names += [key for name in PROFILED for key in by_node(name) if self.profile]
        table = found.reindex(index=range(len(status)), columns=list(dict.fromkeys([*names, *found]))).astype(float)
        return pd.concat([table, pd.Series(status, dtype="str", name="status")], axis=1)

    def _block_size(self, rows: Ints) -> int:
        """A solver's work grows fast with σY. Smaller blocks keep progress moving, and a cancel prompt."""
        sigma = self.model.values().get("sigma_y", 0.0) if self.option_vols is None else self.option_vols[rows]
        return max(4, int(BLOCK / np.max(2 * floats(sigma) ** 2, initial=1.0) ** 1.5))

    def _fit(self, rows: Ints, grid: Floats, main: Ints) -> Iterator[pd.DataFrame]:
        market, model = self.market[rows], model_rows(self.model, rows)
        needs_curve = self.method != "paper" or self.option_vols is not None
        if self.option_vols is not None and np.all(market.problems == ""):
            sigma_y = fit_sigma_y(market, self.option_vols[rows], model.values().get("a", Lognormal().a))
            market = flag_rows(market, np.isnan(sigma_y), "No sigma_y gives this option volatility.")
            model = model.replace(sigma_y=np.nan_to_num(sigma_y))
        # The solver's steps are set by the wildest curve in a block, so one that did not bootstrap is kept out.
        if needs_curve and (bad := market.problems != "").any():
            yield pd.DataFrame({"status": market.problems[bad]}, index=rows[bad])
            if not bad.all():
                yield from self._fit(rows[~bad], grid, main)
            return
        if self.method == "exact" and not (market.contract_quotes.quoted | market.quanto_quotes.quoted).any():
            # With nothing to fit only the liquid spreads are wanted, and those are the same in the cheapest model.
            model = NormalHazard()
        fits = fit_rows(market, model, self.hold, self.method, self.tenors, self.use)
        yield measure(fits, grid, main[rows], self.profile).set_index(rows)


def _add_curve_spreads(table: pd.DataFrame, market: Market, rows: Ints, grid: Floats) -> None:
    """A day that lacks only a parameter still has its liquid curve, which the historical correlation needs."""
    for first in range(0, len(rows), BLOCK):
        block = market[rows[first : first + BLOCK]]
        spreads = Engine(block, NormalHazard(), grid).liquid.spread / BP
        names = [by_tenor("model_bp", tenor) for tenor in grid]
        table.loc[rows[first : first + BLOCK].tolist(), names] = np.where(
            (block.problems == "")[:, None], spreads, np.nan
        )


def _padded(quotes: pd.DataFrame, liquid: str) -> pd.DataFrame:
    """Quotes in the contract currency alone gain an empty liquid one, so that the pair keeps its direction."""
    currencies = set(quotes["currency"].unique()) - {QUANTO} if "currency" in quotes else set()
    if len(currencies) != 1 or liquid.upper() in currencies:
        return quotes
    blank = quotes[:1].assign(currency=liquid.upper(), bid_bp=np.nan, ask_bp=np.nan, mid_bp=np.nan)
    return pd.concat([quotes, blank.filter(["date", "entity", "currency", "tenor_years", "mid_bp"])])


def _observed(market: Market, grid: Floats, fx: pd.DataFrame | None) -> tuple[dict[str, Floats], Ints, list[str]]:
    """The columns that are data; where in `grid` each row's main tenor is; and how the exchange rate was read."""
    liquid, contract = np.full((2, len(market.dates), len(grid)), np.nan)
    mids, quoted = market.liquid_quotes.mid, np.searchsorted(grid, market.tenors)
    own = np.where(market.contract_quotes.quoted, market.contract_quotes.mid, mids - market.quanto_quotes.mid)
    # Rounding undoes the trip through decimals, so that a quote reads as it did in the file.
    liquid[:, quoted], contract[:, quoted] = np.round(mids / BP, 9), np.round(own / BP, 9)
    main = np.empty(len(liquid), dtype=np.int64)
    for rows in entity_rows(market.entities).values():
        main[rows] = main_tenor(grid, np.isfinite(liquid[rows]), np.isfinite(contract[rows]))

    columns = {"tenor_years": grid[main], "fx": np.full(len(main), np.nan)}
    for name, spreads in (("liquid_bp", liquid), ("contract_bp", contract)):
        columns[name] = take(spreads, main[:, None])[:, 0]
        columns |= {by_tenor(name, tenor): spreads[:, index] for index, tenor in enumerate(grid)}
    columns |= {name: market.columns[name] for name in ("true_gamma", "true_rho") if name in market.columns}
    if fx is None or fx.empty:
        return columns, main, []
    columns["fx"], note = exchange_rate(fx, market.liquid, market.contract, market.dates)
    return columns, main, [note]


def _assumptions(market: Market, model: Model, ignored: Collection[str]) -> Iterator[str]:
    if any((strip.quoted & ~strip.two_sided).any() for strip in (market.contract_quotes, market.quanto_quotes)):
        share = "the file's share" if np.ndim(market.quote_error) else f"{market.quote_error * 100:g}%"
        yield f"Quotes with no bid/ask have an assumed standard error of {share} of mid."
    for name, value in model.values().items():
        if name in market.columns and name not in ignored and (count := np.isnan(market.columns[name]).sum()):
            yield f"The file gives no {name} on {count} of {len(market.dates)} rows; there {value:g} is assumed."
