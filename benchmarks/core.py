"""A surface and a calibration in units of QuantLib's bootstrap of the same seven quotes, and the command's start-up."""

import subprocess
import sys
from collections.abc import Callable
from importlib import resources

from analytics import Lognormal, Market, calibrate, read_quotes
from analytics.surface import Axis, spread_surface
from benchmarks import quantlib
from benchmarks.timing import Ratio, paired

_ITALY = str(resources.files("assets") / "examples" / "italy-2011-04-13.csv")


def run() -> list[Ratio]:
    quotes = read_quotes(_ITALY)
    market, model = Market.from_quotes(quotes), Lognormal(gamma=-0.3)
    day, tenors, spreads = market.date, market.tenors.tolist(), market.liquid_quotes.mid.tolist()
    discount = quantlib.flat_discount(day, 0.02)
    axes = Axis("rho", -1, 1), Axis("gamma", -0.99, 0.5)

    def bootstrap() -> object:
        return quantlib.bootstrap(day, tenors, spreads, discount, 0.4)

    def process(*arguments: str) -> Callable[[], object]:
        return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)

    # Each starts from the table of quotes, so our own bootstrap is counted too.
    work: dict[str, Callable[[], object]] = {
        "41×41 market-mode surface over ρ and γ": lambda: spread_surface(Market.from_quotes(quotes), model, *axes),
        "one calibration": lambda: calibrate(Market.from_quotes(quotes), model),
    }
    ratios = [Ratio(name, "a QuantLib bootstrap", *paired(ours, bootstrap, 60), 10) for name, ours in work.items()]
    timings = paired(process("-m", "app", "price", _ITALY), process("-c", "import pandas, scipy.special"), 11)
    return [*ratios, Ratio("quanto-basis price", "importing pandas and scipy.special", *timings, 1.5)]
