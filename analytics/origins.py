"""Whose each value is, and where it came from."""

import math
from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields
from typing import Literal, TypeAlias

import pandas as pd

from analytics.notes import Note, listing

Origin: TypeAlias = Literal["typed", "file", "fitted", "borrowed", "standard", "assumed", "derived"]

ALL = "all names"


@dataclass(frozen=True)
class Input:
    """One value that a result rests on.

    `name` says which it is, such as "recovery". `value` is a decimal or a code, and NaN for one that varies by day.
    `owner` is a name, a currency, a pair or "all names". `origin` is "typed", "file", "fitted", "borrowed" (from other
    names' fits), "standard" (a market convention), "assumed", or "derived" (it follows from the others). `detail` says
    more where there is more to say, such as the day of a curve.
    """

    name: str
    value: float | str
    owner: str
    origin: Origin
    detail: str = ""

    @property
    def text(self) -> str:
        """The value for reading."""
        if isinstance(self.value, str):
            return self.value
        return "varies" if math.isnan(self.value) else f"{self.value:.6g}"


class Inputs(tuple[Input, ...]):
    """The values that a result rests on: a tuple of `Input`, each with its owner and its origin."""

    def find(self, name: str, owner: str | None = None) -> Input | None:
        """The first value called `name`, such as "recovery"; of `owner`, such as "EUR", if one is given."""
        return next((each for each in self if each.name == name and owner in (None, each.owner)), None)

    def to_frame(self) -> pd.DataFrame:
        """One row for each value."""
        return pd.DataFrame(map(astuple, self), columns=[field.name for field in fields(Input)])

    def __repr__(self) -> str:
        return self.to_frame().assign(value=[each.text for each in self]).to_string(index=False)


def joined(parts: Iterable[Iterable[Input]]) -> Inputs:
    """Several results' inputs as one list, in which a currency or a pair that they share stands once."""
    return Inputs({(each.name, each.owner, each.text, each.origin): each for part in parts for each in part}.values())


def assumed_notes(inputs: Iterable[Input]) -> list[Note]:
    """A sentence for each assumed value. Where it is not so for every owner, the sentence names those it is for."""
    owners: dict[str, set[str]] = {}
    assumed: dict[tuple[str, str], dict[str, None]] = {}
    for each in inputs:
        owners.setdefault(each.name, set()).add(each.owner)
        if each.origin == "assumed":
            assumed.setdefault((each.name, each.text), {})[each.owner] = None
    notes = []
    for (name, value), whose in assumed.items():
        is_named = name == "rate" or len(whose) < len(owners[name])
        notes.append(
            Note(f"{name} = {value} is assumed{f' for {listing(list(whose))}' if is_named else ''}.", "assumed")
        )
    return notes
