"""Where exchange rates have been, which shows a pair that is named the wrong way round."""

import math
from types import MappingProxyType

from analytics.readers import words

# Bounds that these rates have kept within since 1999, with a margin.
_RANGES = MappingProxyType(
    {"EURUSD": (0.82, 1.65), "GBPUSD": (1.0, 2.2), "EURGBP": (0.55, 1.0), "USDJPY": (70, 250), "EURJPY": (80, 250)}
    | {
        base + quote: (1.1, math.inf)
        for base in ("USD", "EUR")
        for quote in words.word_set("RUB BRL MXN ZAR KRW CNY CNH HKD INR IDR SEK NOK DKK PLN CZK HUF ILS THB MYR")
    }
)
# Of two currencies, the market prices the earlier of these.
_PRECEDENCE = ("EUR", "GBP", "AUD", "NZD", "USD")


def has_been(pair: str, level: float, margin: float = 1.0) -> bool:
    """Whether the pair has been at this level, give or take a factor. Any level will do for a pair of no record."""
    if pair not in _RANGES:
        pair, level = pair[3:] + pair[:3], 1 / level
    low, high = _RANGES.get(pair, (0, math.inf))
    return not (level < low / margin or level > high * margin)


def is_far_off(pair: str, level: float) -> bool:
    """Whether neither the pair nor its inverse has ever been near this level."""
    return level > 0 and not (has_been(pair, level, 2) or has_been(pair, 1 / level, 2))


def market_pair(one: str, other: str) -> str:
    """EURUSD, but USDJPY."""
    ranks = [_PRECEDENCE.index(each) if each in _PRECEDENCE else len(_PRECEDENCE) for each in (one, other)]
    return one + other if ranks[0] <= ranks[1] else other + one
