"""The CVA and the CDS options against simulations, for sound and distressed names with calm and volatile hazards."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from analytics import Market, Model, cds_options, make_model, wrong_way_cva
from analytics.arrays import BP, Floats
from analytics.models import MODELS
from benchmarks.reference.simulation import simulated_cva, simulated_options
from benchmarks.timing import Ratio

_PATHS = 400_000
_TARGET = 0.02
# The 5Y spread in bp, σY, γ, ρ, σZ and the tenor.
CASES = (
    (130, 0.5, -0.3, -0.3, 0.12, 5),
    (130, 1.2, -0.5, -0.7, 0.12, 5),
    (600, 0.8, -0.3, 0.5, 0.2, 10),
    (2000, 1.0, -0.6, -0.5, 0.1, 5),
    (2000, 1.5, 0.3, 0.8, 0.15, 2),
)


def setup(
    name: str, spread_bp: float, sigma_y: float, gamma: float, rho: float, sigma_z: float
) -> tuple[Market, Model]:
    """A sound name's curve rises, and a distressed one's falls. Rates are zero, as in the simulations."""
    tenors = np.array([1.0, 3, 5, 10])
    mids = spread_bp * (tenors / 5) ** (0.2 if spread_bp < 1000 else -0.1)
    quotes = {"date": pd.Timestamp("2020-05-04"), "entity": "Drawn", "currency": "USD", "tenor_years": tenors}
    market = Market.from_quotes(pd.DataFrame({**quotes, "mid_bp": mids}), convention="continuous", rate=0.0)
    values = {"sigma_y": sigma_y, "gamma": gamma, "rho": rho, "sigma_z": sigma_z}
    return market, make_model(name, **{key: values[key] for key in values.keys() & MODELS[name].parameters().keys()})


def cva_errors(market: Market, model: Model, tenor: float, count: int, steps: int = 200) -> tuple[Floats, Floats]:
    """Each side's error and the simulation's standard error, as shares of the simulated value."""
    simulated, error = simulated_cva(market, model, tenor, 1.0, steps, count)
    return wrong_way_cva(market, model, 1.0, tenor).cva[2] / simulated - 1, error / np.abs(simulated)


def _sharp_cva_errors(market: Market, model: Model, tenor: float) -> tuple[Floats, Floats]:
    """With more paths where the simulation's own error is over a quarter of the target."""
    errors, noise = cva_errors(market, model, tenor, _PATHS)
    return (errors, noise) if noise.max() < _TARGET / 4 else cva_errors(market, model, tenor, 8 * _PATHS)


def option_errors(
    market: Market, model: Model, expiry: float, strike_bp: float | None, count: int
) -> tuple[Floats, Floats]:
    """The same for each currency's payer on a 4Y swap."""
    found = cds_options(market, model, expiry, 4, strike_bp)
    steps = round(40 * (expiry + 4))
    simulated, error = simulated_options(market, model, expiry, 4, found.strike_bp * BP, steps, count)
    return found.payer / simulated - 1, error / simulated


def _worst(name: str, results: list[tuple[Floats, Floats]]) -> Ratio:
    errors, noise = (np.abs(np.ravel(part)) for part in zip(*results, strict=True))
    name = f"worst {name} of {len(results)} cases (the simulation's standard error is {noise[errors.argmax()]:.1%})"
    return Ratio(name, "2% of the simulated value", errors.max(), _TARGET, 1.0, "")


def run(names: Sequence[str] = ("lognormal", "cir", "garch", "normal", "first-passage")) -> Iterator[Ratio]:
    """A CVA that comes with a warning is left out."""
    for name in names:
        setups = [(*setup(name, *case[:-1]), case[-1]) for case in CASES]
        trusted = [
            (market, model, tenor)
            for market, model, tenor in setups
            if not wrong_way_cva(market, model, 1.0, tenor).notes
        ]
        yield _worst(f"{name} CVA", [_sharp_cva_errors(*each) for each in trusted])
        yield _worst(f"{name} option", [option_errors(market, model, 1, None, _PATHS) for market, model, _ in setups])
