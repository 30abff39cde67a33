"""Each model's 41×41 surface beside the lognormal model's."""

from functools import partial
from importlib.resources import files

from analytics import Lognormal, Market, Model, read_quotes
from analytics.models import MODELS
from analytics.studies.surface import Axis, spread_surface
from benchmarks.timing import Ratio, paired

_RHO = Axis("rho", -1.0, 1.0)
_GAMMA = Axis("gamma", -0.99, 0.5)
_SIGMA_Y = Axis("sigma_y", 0.05, 1.0)
_SIGMA_Z = Axis("sigma_z", 0.0, 0.4)


def run() -> list[Ratio]:
    quotes = read_quotes(str(files("assets") / "examples" / "italy-2011-04-13.csv"))
    market = Market.from_quotes(quotes, "USD", "EUR")
    ratios = []
    for kind in MODELS.values():
        for axis in _axes(kind) if kind is not Lognormal else []:
            ours, peer = (partial(spread_surface, market, model(rho=-0.3), _RHO, axis) for model in (kind, Lognormal))
            ratios.append(Ratio(f"{kind.name} surface, rho by {axis.name}", "lognormal", *paired(ours, peer), target=3))
    return ratios


def _axes(kind: type[Model]) -> list[Axis]:
    """One axis that leaves the fit to the liquid curve alone, and one that changes it, if the model has that."""
    return [_GAMMA if kind.has_jump() else _SIGMA_Z, *([_SIGMA_Y] if "sigma_y" in kind.parameters() else [])]
