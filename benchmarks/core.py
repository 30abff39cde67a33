"""A surface and a calibration in units of QuantLib's bootstrap of the same seven quotes, and the command's start-up."""

import subprocess
import sys
from collections.abc import Callable
from importlib import resources
from itertools import combinations

from analytics import Lognormal, Market, calibrate, read_quotes
from analytics.studies.surface import Axis, spread_surface
from benchmarks import quantlib
from benchmarks.timing import Ratio, paired

_ITALY = str(resources.files("assets") / "examples" / "italy-2011-04-13.csv")
_AXES = (
    Axis("rho", -1, 1),
    Axis("gamma", -0.99, 0.5),
    Axis("sigma_y", 0.05, 1.5),
    Axis("sigma_z", 0.01, 0.4),
    Axis("tenor", 0.25, 10),
)


def run() -> list[Ratio]:
    quotes = read_quotes(_ITALY)
    market, model = Market.from_quotes(quotes), Lognormal(gamma=-0.3)
    day, tenors, spreads = market.date, market.tenors.tolist(), market.liquid_quotes.mid.tolist()
    discount = quantlib.flat_discount(day, 0.02)

    def bootstrap() -> object:
        return quantlib.bootstrap(day, tenors, spreads, discount, 0.4)

    def process(*arguments: str) -> Callable[[], object]:
        return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)

    def surface(x: Axis, y: Axis) -> Callable[[], object]:
        return lambda: spread_surface(Market.from_quotes(quotes), model, x, y)

    # Each starts from the table of quotes, so our own bootstrap is counted too.
    work = {f"41×41 surface over {x.name} and {y.name}": surface(x, y) for x, y in combinations(_AXES, 2)}
    work["41×41 surface over rho and sigma_y, as the page opens it"] = surface(_AXES[0], Axis("sigma_y", 0.1, 1.0))
    work["one calibration, with its errors"] = lambda: calibrate(Market.from_quotes(quotes), model)
    ratios = [Ratio(name, "a QuantLib bootstrap", *paired(ours, bootstrap, 40), 8) for name, ours in work.items()]
    timings = paired(process("-m", "app", "price", _ITALY), process("-c", "import pandas, scipy.special"), 11)
    return [*ratios, Ratio("quanto-basis price", "importing pandas and scipy.special", *timings, 1.5)]
