"""Currency codes, and which way round the market quotes a pair."""

import re

from analytics.errors import InputError

# Of two currencies, the one that stands earlier here is the pair's first. The yen comes after all others.
_PRECEDENCE = ("EUR", "GBP", "AUD", "NZD", "USD", "CAD", "CHF")


def parse_currency(text: str) -> str:
    if not (len(code := str(text).strip().upper()) == 3 and code.isascii() and code.isalpha()):
        raise InputError(f"'{str(text)[:40]}' is not a currency code, such as USD.")
    return code


def parse_pair(text: str) -> str:
    pair = re.sub(r"[\s/]", "", str(text).upper())
    if not (len(pair) == 6 and pair.isascii() and pair.isalpha() and pair[:3] != pair[3:]):
        raise InputError(f"'{str(text)[:40]}' is not a currency pair. Write EURUSD for a rate in USD per EUR.")
    return pair


def market_pair(one: str, other: str) -> str:
    """The pair as the market quotes it.

    >>> market_pair("USD", "EUR"), market_pair("JPY", "USD")
    ('EURUSD', 'USDJPY')
    """

    def rank(code: str) -> tuple[int, bool, str]:
        return _PRECEDENCE.index(code) if code in _PRECEDENCE else len(_PRECEDENCE), code == "JPY", code

    return "".join(sorted((one, other), key=rank))


def usual_contract(liquid: str) -> str:
    """The other currency where the quotes name none."""
    return "USD" if liquid == "EUR" else "EUR"
