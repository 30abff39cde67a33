"""The slow part: every day of every entity is calibrated, into one plain table."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import BP, Floats, Ints, floats, take
from analytics.calibration.fitting import Method, fit_rows
from analytics.calibration.rows import BLOCK, model_rows
from analytics.calibration.targets import Use
from analytics.errors import InputError
from analytics.file_values import with_file_parameters
from analytics.history.measures import measure
from analytics.history.option_volatility import fit_sigma_y
from analytics.history.results import History, joined_histories
from analytics.history.series import exchange_rate, gives_pair
from analytics.history.table import ANY_RHO, PROFILED, Run, by_node, by_tenor, entity_rows, main_tenor, table_tenors
from analytics.history.volatility import Source, Volatilities, describe, with_realised
from analytics.inputs.assumptions import Assumptions
from analytics.inputs.market_data import MarketData
from analytics.market.market import Market
from analytics.market.quotes import QUANTO, is_simulated
from analytics.market.tenors import parse_tenors
from analytics.models import make_model
from analytics.models.base import Model
from analytics.models.lognormal import Lognormal
from analytics.models.normal import NormalHazard
from analytics.notes import Note
from analytics.origins import Input, Inputs
from analytics.pricing import Engine, Tenors
from analytics.results import list_inputs

_FITTED = ("gamma", "gamma_se", "rho", "rho_se", "rms_error_bp", "sigma_y", "sigma_z", "left_out", "extrapolated")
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
    """Calibrate `model` for each entity on each day. A day that cannot be fitted gets a status, and the run goes on.

    `quotes` and `fx` are the tables of `read_quotes` and `read_fx`. Parameters named in `hold` keep the model's values;
    any other that the quotes have a column for is held at that, day by day. `method`, `tenors` and `use` are those of
    `calibrate`. `liquid`, `contract`, `convention`, `rates` and `terms` are those of `Market.from_quotes`.

    `sigma_y_from` and `sigma_z_from` are those of `fit_history`. `option_vol` is the Black volatility of a one-month
    at-the-money option on the 5Y CDS, as a decimal, to which σY is then fitted. Each day's `profile` in ρ serves
    pooling, a historical ρ and the test for a jump. It is two fifths of the work. `progress(done, total)` is called as
    days finish; to cancel, raise from it.

    >>> history = calibrate_history(desk.quotes_of("Valmora"), Lognormal(), desk.fx, profile=False)
    >>> len(history.to_frame()), history.to_frame()["gamma"].mean().round(1).item()
    (15, -0.3)
    """
    market = Market.stack(_padded(quotes, liquid), liquid, contract, convention=convention, rates=rates, **terms)
    volatilities = Volatilities(sigma_y_from, sigma_z_from, option_vol)
    plan = _Plan(method, None if tenors is None else parse_tenors(tenors), use, volatilities, profile)
    return _fit_days(market, model, model.held(hold), fx, plan, is_simulated(quotes), progress)


def fit_history(
    data: MarketData,
    name: str | None = None,
    *,
    assumptions: Assumptions | None = None,
    seniority: str | None = None,
    clause: str | None = None,
    contract: str | None = None,
    method: Method = "exact",
    tenors: Tenors | None = None,
    use: Use = "both",
    sigma_y_from: Source = "auto",
    sigma_z_from: Source = "auto",
    profile: bool = True,
    progress: Callable[[int, int], object] | None = None,
) -> History:
    """Calibrate `name`, or every name in `data`, on each of its days, each in its own pair and with its own values.

    `assumptions`, `seniority`, `clause` and `contract` are those of `MarketData.setup`, and `method`, `tenors` and
    `use` those of `calibrate`. `sigma_y_from` and `sigma_z_from` are "auto" (typed, then the file's, then assumed),
    "typed", "column" or "realised", and the first may be "option". `profile` keeps each day's fit at every ρ, which
    pooling, a historical ρ and the test for a jump need. `progress(done, total)` is called as days finish; to cancel,
    raise from it. A name that is quoted in one currency only, and not USD, has no liquid curve and so no fit.

    >>> fit_history(desk, "Valmora").view(start="2026-03-26").to_frame()["gamma"].round(1).tolist()
    [-0.3, -0.3]
    """
    typed = assumptions or Assumptions()
    setups, refused = data.setups(
        None if name is None else [name],
        assumptions=typed, seniority=seniority, clause=clause, contract=contract, lone_is_liquid=False,
    )  # fmt: skip
    if not setups:
        raise next(iter(refused.values()), InputError("There are no CDS quotes."))
    total, done, parts = sum(len(setup.market.dates) for setup in setups), 0, []

    def report(days: int, _: int) -> None:
        if progress:
            progress(done + days, total)

    for setup in setups:
        like = setup.selections[0]
        option = typed.of_name(like.name, like.seniority).get("option_vol")
        volatilities = Volatilities(sigma_y_from, sigma_z_from, option and float(option.value))
        plan = _Plan(method, None if tenors is None else parse_tenors(tenors), use, volatilities, profile)
        market, fx = setup.market, data.fx
        if not (fx.empty or gives_pair(fx, like.liquid, like.contract)):
            text = f"The exchange rates do not give {like.contract} against {like.liquid}."
            market, fx = market.varied(notes=(*market.notes, Note(text, "no-pair", "warning"))), fx[:0]
        model = make_model(typed.model, **{key: float(setup.model.values()[key]) for key in setup.held})
        parts.append(_fit_days(market, model, setup.held, fx, plan, setup.is_simulated, report))
        done += len(market.dates)
    left_out = [Note(f"{own} is left out. {error}", "name-left-out", "warning", own) for own, error in refused.items()]
    return joined_histories(parts, left_out)


@dataclass(frozen=True)
class _Plan:
    method: Method
    tenors: tuple[float, ...] | None
    use: Use
    volatilities: Volatilities
    profile: bool


def _fit_days(
    market: Market,
    model: Model,
    typed: frozenset[str],
    fx: pd.DataFrame | None,
    plan: _Plan,
    simulated: bool,
    progress: Callable[[int, int], object] | None,
) -> History:
    """A stack of one pair. `model` has the values named in `typed`, and none yet from the file."""
    market = market[np.argsort(pd.factorize(market.entities, sort=True)[0], kind="stable")]
    grid, volatilities = table_tenors(market.tenors), plan.volatilities
    columns, main, fx_notes = _observed(market, grid, fx)

    sources = volatilities.settled(market, model, typed)
    not_from_file = (typed - set(sources)) | {name for name, source in sources.items() if source != "column"}
    notes = [*market.notes, *_assumptions(market, model, not_from_file)]
    plain, rho_is_typed = market, "rho" in typed | model.given
    market, model, from_file = with_file_parameters(market, model, not_from_file)
    for name in (name for name, source in sources.items() if source == "realised"):
        if name == "sigma_z" and not fx_notes:
            raise InputError("A realised sigma_z needs a series of exchange rates.")
        market, model = with_realised(market, model, name, columns["fx" if name == "sigma_z" else "liquid_bp"])
    market, options = volatilities.option_quotes(market) if sources.get("sigma_y") == "option" else (market, None)
    notes += [*(describe(name, source, market, model) for name, source in sources.items()), *fx_notes]

    if "rho" in from_file:
        columns["file_rho"] = market.columns["rho"]

    hold = typed | (from_file - {"gamma", "rho"})
    fitter = _Fitter(market, model, hold, plan.method, plan.tenors, plan.use, options, plan.profile)
    table = pd.concat([pd.DataFrame(columns), fitter.run(grid, main, progress)], axis=1)
    if plan.method == "exact":
        _add_curve_spreads(table, plain, np.flatnonzero(plain.flaws != market.flaws), grid)
    table.insert(0, "date", market.dates.astype("datetime64[s]"))
    table.insert(1, "entity", pd.Series(market.entities, dtype="str"))
    run = Run(
        market.liquid, market.contract, model.name, model.has_jump(), plan.method, grid.tolist(),
        sorted(typed | from_file), sources, bool(fx_notes), simulated, notes, _inputs(market, model, table, sources),
        rho_is_typed,
    )  # fmt: skip
    return History(table, dict.fromkeys(map(str, table["entity"].unique()), run))


def _inputs(market: Market, model: Model, table: pd.DataFrame, sources: dict[str, str]) -> Inputs:
    """A γ or ρ that any day fits counts as fitted, and so does a volatility that is estimated."""
    fitted = {
        (name, owner)
        for name in ("gamma", "rho")
        for owner in set(market.entities[table[f"{name}_se"].notna().to_numpy()])
    }
    estimated = {name for name, source in sources.items() if source in ("realised", "option")}
    return Inputs(
        Input(each.name, np.nan, each.owner, "fitted", "day by day")
        if (each.name, each.owner) in fitted or each.name in estimated
        else each
        for each in list_inputs(market, model)
    )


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
        names = [*_FITTED, *ANY_RHO, *_MODELLED, *(by_tenor("model_bp", tenor) for tenor in grid)]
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
            market = market.flagged(np.isnan(sigma_y), "No sigma_y gives this option volatility.")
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


def _observed(market: Market, grid: Floats, fx: pd.DataFrame | None) -> tuple[dict[str, Floats], Ints, list[Note]]:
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
    return columns, main, [Note(note, "exchange-rate")]


def _assumptions(market: Market, model: Model, ignored: Collection[str]) -> Iterator[Note]:
    strips = market.liquid_quotes, market.contract_quotes, market.quanto_quotes
    has_targets = any(strip.quoted.any() for strip in strips[1:])
    if has_targets and any((strip.quoted & ~strip.two_sided).any() for strip in strips):
        share = "the file's share" if np.ndim(market.quote_error) else f"{market.quote_error * 100:g}%"
        yield Note(f"Quotes with no bid/ask have an assumed standard error of {share} of mid.", "assumed-quote-error")
    for name, value in model.values().items():
        if name in market.columns and name not in ignored and (count := np.isnan(market.columns[name]).sum()):
            there = "it is fitted, if it can be" if name in ("gamma", "rho") else f"{value:g} is assumed"
            text = f"The file gives no {name} on {count} of {len(market.dates)} rows; there {there}."
            yield Note(text, "column-has-gaps")
