"""Terms that can be priced, but are more likely a slip."""

from analytics.arrays import BP
from analytics.notes import Note
from analytics.origins import Input
from analytics.readers.words import CURRENCIES
from analytics.trade.converter import Converter

_EVER_STANDARD_BP = (25, 100, 300, 500, 750, 1000)


def doubts(contract: Converter, notional: float, spread: float, rate: Input, coupons_bp: tuple[int, ...]) -> list[Note]:
    """`coupons_bp` are the name's standard coupons, if those are known."""
    currency, maturity, coupons_bp = contract.currency, contract.maturity, coupons_bp or _EVER_STANDARD_BP
    flat = abs(float(rate.value)) if rate.origin == "typed" else 0.0
    checks = {
        "unusual-currency": (currency not in CURRENCIES, f"{currency} is not a currency known here."),
        "unusual-notional": (notional < 1000, f"The notional is only {currency} {notional:g}. Millions take an m."),
        "unusual-spread": (0 < spread < BP, f"The spread is only {spread / BP:.4g} bp."),
        "unusual-recovery": (
            0 < contract.recovery < 0.01,
            f"The recovery is {contract.recovery * 100:.4g}%, not {contract.recovery * 1e4:.4g}%.",
        ),
        "unusual-rate": (0 < flat < 0.001, f"The flat {currency} rate is only {float(rate.value) * 100:.4g}%."),
        "unusual-date": (contract.date.weekday() > 4, f"The trade date is a {contract.date:%A}."),
        "unusual-coupon": (
            round(contract.coupon / BP, 6) not in coupons_bp,
            f"A coupon of {contract.coupon / BP:g} bp is not among the standard {', '.join(map(str, coupons_bp))} bp.",
        ),
        "unusual-maturity": (
            maturity.day != 20 or maturity.month % 3 > 0,
            "A standard contract matures on 20 March, June, September or December, and this one does not.",
        ),
    }
    return [Note(text, code, "warning") for code, (is_odd, text) in checks.items() if is_odd]
