"""Par spreads over any two of a model's parameters and the tenor."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import BP, Floats
from analytics.chebyshev import FEWEST_NODES, fill
from analytics.errors import InputError
from analytics.file_values import with_file_values
from analytics.market.market import Market
from analytics.market.tenors import parse_tenor
from analytics.models.base import Model
from analytics.pricing import Engine
from analytics.results import Result

MOST_POINTS = 201
_ABSOLUTE_ERROR, _RELATIVE_ERROR = 0.005 * BP, 2e-5
# As one of these moves the other is fitted afresh, and spreads have a kink where that meets its floor.
_KINKED = ("lambda0", "theta")
_SIGMA_SCALE = 0.8


@dataclass(frozen=True)
class Axis:
    """One side of a surface: evenly spaced values of the model's parameter `name`, or of "tenor".

    They run from `low` to `high`, as decimals or in years, and number `points`: from 2 to 201. Tenors are rounded to
    whole quarters.

    >>> Axis("rho", -1, 1, points=5).values.tolist()
    [-1.0, -0.5, 0.0, 0.5, 1.0]
    """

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
        """The points, lowest first."""
        if self.name != "tenor":
            return np.linspace(self.low, self.high, self.points)
        return np.unique(np.rint(np.linspace(parse_tenor(self.low), parse_tenor(self.high), self.points) * 4) / 4)


@dataclass(frozen=True, eq=False)
class Spreads:
    """The par spreads `liquid_bp` and `contract_bp`, over a surface or along one slice of it."""

    liquid_bp: Floats
    contract_bp: Floats

    @property
    def basis_bp(self) -> Floats:
        """Liquid spread minus contract spread."""
        return self.liquid_bp - self.contract_bp

    @property
    def relative_basis(self) -> Floats:
        """Contract spread over liquid spread, less one."""
        return self.contract_bp / np.where(self.liquid_bp > 1e-6, self.liquid_bp, np.nan) - 1


@dataclass(frozen=True, eq=False, repr=False)
class Surface(Result, Spreads):
    """Spreads with one row for each value of the axis `y`, and one column for each of `x`.

    `along_x` and `along_y` are the slices through the model's own point. A slice is NaN where that point lies off the
    other axis.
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
    """Both par spreads of `model` on `market`, over the grid of the axes `x` and `y`.

    They are at `tenor`, in years or as "5Y", unless that is an axis. In market mode each cell is fitted to the liquid
    curve. Where spreads are smooth in a parameter the grid is filled from Chebyshev nodes, to about 0.005 bp.

    >>> spread_surface(market, model, Axis("rho", -1, 1, 5), Axis("gamma", -0.5, 0, 3)).basis_bp.shape
    (3, 5)
    """
    if x.name == y.name:
        raise InputError(f"Both axes are {x.name}. Choose two different ones.")
    model = with_file_values(market, model)
    resolved = model.resolved(market.curve)
    point = {**resolved.values(), "tenor": parse_tenor(tenor)}
    for axis in (x, y):
        if axis.name not in point:
            raise InputError(f"The {model.name} model has no axis '{axis.name}'. Choose from {', '.join(point)}.")
    # The model's own value rides along as one more row and column.
    grid = {axis.name: np.append(axis.values, np.clip(point[axis.name], axis.low, axis.high)) for axis in (y, x)}
    tenors = grid.pop("tenor", np.array([point["tenor"]]))

    def spreads(nodes: list[Floats]) -> Floats:
        values = {
            name: np.clip(_unbent(name, own), ends.min(), ends.max())
            for (name, ends), own in zip(grid.items(), nodes, strict=True)
        }
        engine = Engine(market, model.replace(**values), tenors)
        return np.concatenate(np.broadcast_arrays(engine.liquid.spread, engine.contract().spread), axis=-1)

    counts = [_first_count(*axis) for axis in grid.items()]
    filled = fill(spreads, [_bent(*axis) for axis in grid.items()], _ABSOLUTE_ERROR, _RELATIVE_ERROR, counts) / BP
    both = np.moveaxis(filled.reshape(*filled.shape[:-1], 2, len(tenors)), -2, 0)
    # The tenors are the last axis of `both`, and each currency's grid is to be y by x.
    if y.name == "tenor":
        both = np.swapaxes(both, 1, 2)
    elif x.name != "tenor":
        both = both[..., 0]
    on_x, on_y = (1.0 if axis.low <= point[axis.name] <= axis.high else np.nan for axis in (x, y))
    along_x, along_y = Spreads(*both[:, -1, :-1] * on_y), Spreads(*both[:, :-1, -1] * on_x)
    return Surface(both[0, :-1, :-1], both[1, :-1, :-1], x, y, along_x, along_y).of(market, resolved)


def _first_count(name: str, values: Floats) -> int:
    """Each try at a count solves the model afresh, so it pays to start with enough."""
    if name in _KINKED:
        return len(values)
    return max(FEWEST_NODES, math.ceil(13 * np.ptp(_bent(name, values)))) if name == "sigma_y" else FEWEST_NODES


def _bent(name: str, values: Floats) -> Floats:
    """Spreads are singular at γ = −1, and level off as σY grows. On these scales their series converge much sooner."""
    if name == "gamma":
        return np.cbrt(1 + values)
    return np.arctan(values / _SIGMA_SCALE) if name == "sigma_y" else values


def _unbent(name: str, values: Floats) -> Floats:
    if name == "gamma":
        return values**3 - 1
    return _SIGMA_SCALE * np.tan(values) if name == "sigma_y" else values
