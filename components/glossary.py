"""The terms of art. A label that holds one explains it on hover or focus."""

import re
from functools import lru_cache

_MOST_AT_ONCE = 4

TERMS: dict[str, str] = {
    r"γ(?!01)": "γ, the jump: how far the contract currency moves at default. −0.3 is a fall of 30%.",
    r"ρ(?!01)": "ρ: the correlation between the default rate and the contract currency's value, before any default.",
    r"σY": "σY: the yearly volatility of the default rate, as a share of its level.",
    r"σZ": "σZ: the yearly volatility of the exchange rate.",
    r"ISDA basis": "ISDA basis: the spread under the 2014 terms, which cover redenomination, less that under the 2003.",
    r"(?<!ISDA )basis": "Quanto basis: the spread in the liquid currency less the spread in the contract currency.",
    r"relative": "Relative basis: the contract spread over the liquid one, less 1. Over a short tenor it is near γ.",
    r"±|standard error": "±: one standard error, from the noise in the quotes. It leaves out wrong assumptions.",
    r"with no jump": "With no jump: the widest basis that correlation alone can give, at these volatilities.",
    r"^Model [A-Z]{3},": "The model's par spread in that currency, with γ and ρ where their sliders stand.",
    r"redenomination": "Redenomination: the debt is changed into a new currency, as on leaving the euro.",
    r"par spread": "Par spread: the yearly premium at which a CDS is worth nothing when it is struck.",
    r"conventional": "Conventional spread: an upfront restated as a spread, on a flat curve at the standard recovery.",
    r"upfront|principal": "Upfront, or principal: what the buyer pays at the start, before the accrued premium.",
    r"accrued": "Accrued: the premium since the last coupon date, which the seller hands back at the start.",
    r"annuity": "Annuity: today's value of one a year, paid until maturity or default.",
    r"hazard": "Hazard: the default rate, the chance of default in the next year if there has been none.",
    r"recovery(?!01)": "Recovery: the share of its face value that the debt is worth after default.",
    r"CS01": "CS01: the change in value if spreads rise by 1 bp: a book's liquid ones, or a ticket's own.",
    r"IR01": "IR01: the change in value if interest rates rise by 1 bp.",
    r"γ01": "γ01: the change in value if γ rises by 0.01.",
    r"ρ01": "ρ01: the change in value if ρ rises by 0.01.",
    r"rec(overy)?01": "Recovery01: the change in value if the recovery rises by one point.",
    r"FX delta": "FX delta: the change in value if the currency rises by 1%.",
    r"jump to default": "Jump to default: the gain or loss on a default now. In a book, the currency jumps by γ.",
    r"net protection": "Net protection: the notional bought less that sold, at today's exchange rates.",
    r"carry": "Carry: the coupons received less those paid.",
    r"CVA": "CVA: the cost of the chance that the other side defaults while it owes you money.",
    r"payer": "Payer: an option to buy protection.",
    r"receiver": "Receiver: an option to sell protection.",
    r"front-end": "Front-end protection: the cover for a default before the option expires.",
    r"Proposition 3|1 \+ γ": "Proposition 3 of Brigo, Pede and Petrelli: the chance of default in the contract "
    "currency is about 1 + γ times that in the liquid one.",
    r"historical": "Historical ρ: the correlation of past changes in the spread and in the exchange rate.",
    r"Newey|NW\b": "Newey–West: a standard error that allows for errors that last from day to day.",
    r"R²": "R²: the share of the variation that the line explains.",
    r"RMS": "RMS: the typical miss, as the root of the mean square.",
    r"\bmiss\b": "Miss: the model's spread against the quote.",
    r"unusual": "Unusual: how many standard deviations today lies from the name's own recent mean.",
    r"\brich\b|cheap": "Rich: protection that costs more than the name's own fitted curve. Cheap: that costs less.",
    r"borrowed": "Borrowed: taken from other names' fits, since this one has no contract quote. It is a guide only.",
    r"\bstale": "Stale: a quote that has not changed for days, and may not be a price at all.",
}

_PATTERNS = [(re.compile(pattern, re.IGNORECASE), meaning) for pattern, meaning in TERMS.items()]


@lru_cache(maxsize=2000)
def explain(text: str) -> str:
    """A line for each of the first few terms in `text`, in their order there."""
    found = sorted((match.start(), meaning) for pattern, meaning in _PATTERNS if (match := pattern.search(text)))
    return "\n".join(meaning for _, meaning in found[:_MOST_AT_ONCE])
