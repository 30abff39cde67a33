"""The exchange rate between any two currencies on a day, from what is typed and what is loaded."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.market.dates import DAY, days
from analytics.notes import Note
from analytics.origins import Input

# A fixing stands over a long weekend or a run of holidays, and no longer.
_STANDS_FOR = 5 * DAY
_MARGIN = 1.2
_NEIGHBOURS_WITHIN = 10 * DAY
# Units for one dollar: round bounds on where each has traded since 2000. They serve only to catch a slip.
_PER_DOLLAR = {
    "USD": (1, 1), "EUR": (0.6, 1.25), "GBP": (0.45, 1), "CHF": (0.7, 1.85), "JPY": (70, 180), "AUD": (0.9, 2.1),
    "NZD": (1.1, 2.6), "CAD": (0.9, 1.65), "SEK": (5.5, 12), "NOK": (4.9, 12.5), "DKK": (4.5, 9.2), "PLN": (2, 5.2),
    "CZK": (14, 43), "HUF": (140, 460), "RON": (1.8, 5.3), "TRY": (1.1, 100), "RUB": (23, 150), "ZAR": (5.5, 21),
    "BRL": (1.5, 7), "MXN": (9, 26), "CLP": (430, 1100), "COP": (1600, 5200), "PEN": (2.5, 4.2), "CNY": (6, 8.4),
    "CNH": (6, 8.4), "HKD": (7.7, 7.9), "SGD": (1.2, 1.9), "KRW": (890, 1700), "INR": (39, 110), "IDR": (7000, 20000),
    "THB": (28, 46), "MYR": (2.9, 4.9), "PHP": (40, 65), "ILS": (2.8, 5), "TWD": (27, 36), "SAR": (3.7, 3.8),
}  # fmt: skip


def _usual_range(pair: str) -> tuple[float, float]:
    if pair[:3] not in _PER_DOLLAR or pair[3:] not in _PER_DOLLAR:
        return 0.0, np.inf
    first, second = _PER_DOLLAR[pair[:3]], _PER_DOLLAR[pair[3:]]
    return second[0] / first[1] / _MARGIN, second[1] / first[0] * _MARGIN


def check_direction(pair: str, rate: float) -> None:
    """Refuse a rate that is far from where the pair has ever traded, if its inverse is not."""
    low, high = _usual_range(pair)
    if not low <= rate <= high and low <= 1 / rate <= high:
        raise InputError(
            f"{pair} = {rate:g} is upside down: {pair} is the price of one {pair[:3]} in {pair[3:]}, "
            f"which would be {1 / rate:.5g}."
        )


def is_inverse(rate: float, other: float) -> bool:
    """Whether one rate is within 3% of the other's inverse, and too far from the rate itself for a day's move."""
    return bool(abs(np.log(rate / other)) > 0.08 and abs(np.log(rate * other)) < 0.03)


def doubtful_rates(used: Iterable[Input], loaded: "Exchange", fx: pd.DataFrame, date: np.datetime64) -> list[Note]:
    """Warnings on the rates that are `used`: against history, against what is `loaded`, and against the days around."""
    stamps, notes = days(fx["date"].to_numpy()), []
    around = fx[(np.abs(stamps - date) <= _NEIGHBOURS_WITHIN) & (stamps != date)]
    for each in used:
        pair, rate, (low, high) = each.owner, float(each.value), _usual_range(each.owner)
        if not low <= rate <= high:
            text = f"{pair} = {each.text} is far outside where that pair has ever traded."
            notes.append(Note(text, "spot-unheard-of", "warning", pair))
        if each.origin == "typed" and loaded.links(pair) and not loaded.fault(pair):
            if abs(rate / float((theirs := loaded.rate(pair)).value) - 1) > 1e-4:
                text = f"{pair} is typed as {each.text}, which overrules the loaded {theirs.text} on {date}."
                notes.append(Note(text, "spot-over-file", "warning", pair))
        elif each.origin == "file":
            others = around["rate"][around["pair"] == pair].tolist()
            if sum(is_inverse(rate, other) for other in others) * 2 > len(others):
                text = f"{pair} = {each.text} on {date} may be upside down: the days around have about {1 / rate:.4g}."
                notes.append(Note(text, "spot-unlike-neighbours", "warning", pair))
    return notes


def exchange_rate(fx: pd.DataFrame, typed: Mapping[str, float], pair: str, date: np.datetime64) -> Input:
    """The price of one unit of the pair's first currency in its second. `typed` has rates by pair, which come first."""
    loaded = loaded_rates(fx, date)
    found = Exchange([*typed_rates(typed), *loaded], date).rate(pair)
    own = next((each for each in loaded if each.owner in (pair, pair[3:] + pair[:3])), None)
    return found if own is None or found.origin == "typed" else _facing(own, pair[:3])


def typed_rates(typed: Mapping[str, float]) -> list[Input]:
    return [Input("spot", rate, pair, "typed") for pair, rate in typed.items()]


def loaded_rates(fx: pd.DataFrame, date: np.datetime64) -> list[Input]:
    """Those that stand on `date`: the latest first, and on each day those against the dollar first."""
    stamps = days(fx["date"].to_numpy())
    recent = np.flatnonzero(np.isnat(stamps) | ((stamps <= date) & (stamps >= date - _STANDS_FOR)))[::-1]
    rows = zip(fx["pair"].iloc[recent], fx["rate"].iloc[recent], stamps[recent], strict=True)
    return [
        Input("spot", float(rate), pair, "file", "" if day == date or np.isnat(day) else f"as of {day}")
        for pair, rate, day in sorted(rows, key=lambda row: (-int(row[2].astype(np.int64)), "USD" not in row[0]))
    ]


class Exchange:
    """Rates that agree with each other, so that a value in one currency is that in another times their rate.

    Of `rates`, one is passed over if those before it already give it, directly or crossed. A typed one is refused if
    it is the inverse of what is `loaded`.
    """

    def __init__(self, rates: Iterable[Input], date: np.datetime64, loaded: "Exchange | None" = None) -> None:
        self._date, self._loaded = date, loaded
        self._from: dict[str, list[Input]] = {}
        self.passed_over: list[Input] = []
        for each in rates:
            first, second = each.owner[:3], each.owner[3:]
            if self._legs(first, second) is not None:
                self.passed_over.append(each)
                continue
            for code in (first, second):
                self._from.setdefault(code, []).append(each)

    def rate(self, pair: str) -> Input:
        """The price of one unit of the pair's first currency in its second."""
        first, second = pair[:3], pair[3:]
        if first == second:
            return Input("spot", 1.0, pair, "derived")
        if (legs := self._legs(first, second)) is None:
            raise InputError(f"There is no exchange rate between {first} and {second} on {self._date}.")
        value, reached = 1.0, [first]
        for leg in legs:
            self._check(leg)
            turned = _facing(leg, reached[-1])
            value *= float(turned.value)
            reached.append(turned.owner[3:])
        crossed = f"crossed through {' and '.join(reached[1:-1])}" if len(legs) > 1 else ""
        detail = ", ".join(filter(None, dict.fromkeys([crossed, *(leg.detail for leg in legs)])))
        return Input("spot", value, pair, "typed" if any(leg.origin == "typed" for leg in legs) else "file", detail)

    def links(self, pair: str) -> bool:
        """Whether any chain of rates, sound or not, joins the pair's currencies."""
        return self._legs(pair[:3], pair[3:]) is not None

    def fault(self, pair: str) -> str:
        """Why a rate that is there is refused, or ''."""
        try:
            for leg in self._legs(pair[:3], pair[3:]) or ():
                self._check(leg)
        except InputError as error:
            return str(error)
        return ""

    def used_for(self, pairs: Iterable[str]) -> list[Input]:
        """The sound rates, as they were given, from which these pairs are worked out."""
        chains = (self._legs(pair[:3], pair[3:]) or () for pair in pairs if not self.fault(pair))
        return list(dict.fromkeys(leg for chain in chains for leg in chain))

    def _check(self, leg: Input) -> None:
        pair, rate, loaded = leg.owner, float(leg.value), self._loaded
        check_direction(pair, rate)
        is_comparable = leg.origin == "typed" and loaded and loaded.links(pair) and not loaded.fault(pair)
        if is_comparable and loaded and is_inverse(rate, float((theirs := loaded.rate(pair)).value)):
            raise InputError(f"{pair} = {rate:g} is upside down: the loaded rate is {theirs.text}.")

    def _legs(self, start: str, end: str) -> list[Input] | None:
        """The one chain of rates from a currency to another."""
        chains: dict[str, list[Input]] = {start: []}
        waiting = [start]
        while waiting and end not in chains:
            code = waiting.pop()
            for leg in self._from.get(code, ()):
                other = leg.owner[3:] if leg.owner[:3] == code else leg.owner[:3]
                if other not in chains:
                    chains[other] = [*chains[code], leg]
                    waiting.append(other)
        return chains.get(end)


def _facing(rate: Input, first: str) -> Input:
    """The rate as the price of the currency `first`."""
    if rate.owner[:3] == first:
        return rate
    return Input("spot", 1 / float(rate.value), first + rate.owner[:3], rate.origin, rate.detail)
