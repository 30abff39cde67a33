"""Par spreads over any two of a model's parameters and the tenor."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import BP, Floats
from analytics.chebyshev import fill
from analytics.errors import InputError
from analytics.market.market import Market
from analytics.market.tenors import parse_tenor
from analytics.models.base import GAMMA, Model
from analytics.pricing import Engine

MOST_POINTS = 201
_ABSOLUTE_ERROR, _RELATIVE_ERROR = 0.005 * BP, 2e-5


@dataclass(frozen=True)
class Axis:
    """Evenly spaced values of a parameter or of `"tenor"`, which are rounded to whole quarters."""

    name: str
    low: float
    high: float
    points: int = 41

    def __post_init__(self) -> None:
        if not self.low < self.high:
            raise InputError(f"The {self.name} axis must rise, but it runs from {self.low:g} to {self.high:g}.")
        if not (isinstance(self.points, int) and 2 <= self.points <= MOST_POINTS):
            raise InputError(f"The {self.name} axis takes 2 to {MOST_POINTS} points, not {self.points}.")

    @property
    def values(self) -> Floats:
        if self.name != "tenor":
            return np.linspace(self.low, self.high, self.points)
        return np.unique(np.rint(np.linspace(parse_tenor(self.low), parse_tenor(self.high), self.points) * 4) / 4)


@dataclass(frozen=True, eq=False)
class Spreads:
    liquid_bp: Floats
    contract_bp: Floats

    @property
    def basis_bp(self) -> Floats:
        return self.liquid_bp - self.contract_bp

    @property
    def relative_basis(self) -> Floats:
        return self.contract_bp / np.where(self.liquid_bp > 1e-6, self.liquid_bp, np.nan) - 1


@dataclass(frozen=True, eq=False)
class Surface(Spreads):
    """Spreads with one row for each y and one column for each x, and the slices through the model's own point.

    A slice is NaN where that point lies off the other axis.
    """

    x: Axis
    y: Axis
    along_x: Spreads
    along_y: Spreads

    def to_frame(self) -> pd.DataFrame:
        x, y = np.meshgrid(self.x.values, self.y.values)
        measures = {name: getattr(self, name) for name in ("liquid_bp", "contract_bp", "basis_bp", "relative_basis")}
        return pd.DataFrame({name: v.ravel() for name, v in {self.x.name: x, self.y.name: y, **measures}.items()})


def spread_surface(market: Market, model: Model, x: Axis, y: Axis, tenor: str | float = 5) -> Surface:
    """Both par spreads over a grid. In market mode each cell is fitted to the liquid curve.

    Spreads are smooth in every parameter, so the grid is filled from Chebyshev nodes, to about 0.005 bp.
    """
    if x.name == y.name:
        raise InputError(f"Both axes are {x.name}. Choose two different ones.")
    point = {**model.resolved(market.curve).values(), "tenor": parse_tenor(tenor)}
    for axis in (x, y):
        if axis.name not in point:
            raise InputError(f"The {model.name} model has no axis '{axis.name}'. Choose from {', '.join(point)}.")
    # The model's own value rides along as one more row and column.
    grid = {axis.name: np.append(axis.values, np.clip(point[axis.name], axis.low, axis.high)) for axis in (y, x)}
    tenors = grid.pop("tenor", np.array([point["tenor"]]))

    def spreads(nodes: list[Floats]) -> Floats:
        values = {name: _unbent(name, own) for name, own in zip(grid, nodes, strict=True)}
        engine = Engine(market, model.replace(**values), tenors)
        return np.concatenate(np.broadcast_arrays(engine.liquid.spread, engine.contract().spread), axis=-1)

    filled = fill(spreads, [_bent(*axis) for axis in grid.items()], _ABSOLUTE_ERROR, _RELATIVE_ERROR) / BP
    both = np.moveaxis(filled.reshape(*filled.shape[:-1], 2, len(tenors)), -2, 0)
    both = both if x.name == "tenor" else np.swapaxes(both, 1, 2) if y.name == "tenor" else both[..., 0]
    on_x, on_y = (1.0 if axis.low <= point[axis.name] <= axis.high else np.nan for axis in (x, y))
    along_x, along_y = Spreads(*both[:, -1, :-1] * on_y), Spreads(*both[:, :-1, -1] * on_x)
    return Surface(both[0, :-1, :-1], both[1, :-1, :-1], x, y, along_x, along_y)


def _bent(name: str, values: Floats) -> Floats:
    """Spreads are singular at γ = −1. In √(1 + γ) their series converges much sooner."""
    return np.sqrt(1 + values) if name == "gamma" else values


def _unbent(name: str, values: Floats) -> Floats:
    return np.minimum(values**2 - 1, GAMMA.limits[1]) if name == "gamma" else values
