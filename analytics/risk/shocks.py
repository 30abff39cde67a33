"""What a scenario is made of, and the words that it is written in."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, Self, TypeAlias, get_args

from analytics.errors import InputError
from analytics.readers import words

Kind: TypeAlias = Literal["default", "recovery", "spread", "spread_bp", "fx", "gamma"]

EXAMPLES = "Italy defaults; Italy recovery 30%; EUR falls 30%; spreads +25%; Spain spreads +100bp; gamma -0.1"
_LONGEST = 2_000
_LIMITS: dict[str, tuple[float, float, str]] = {
    "default": (0, 0, "A default has no size."),
    "recovery": (0, 1, "A recovery is from 0% to 100%."),
    "spread": (-1, 100, "Spreads can move from −100% to +10,000%."),
    "spread_bp": (-1e5, 1e5, "Spreads can move by at most 100,000 bp."),
    "fx": (-0.999, 100, "A currency can move from −99.9% to +10,000%."),
    "gamma": (-2, 2, "γ can move by at most 2. Write 0.1, or 10%."),
}
_DOWN = "falls?|drops?|down|tightens?|narrows?|weakens?|devalues?"
_UP = "rises?|up|widens?|strengthens?|gains?"
_NUMBER = r"(?P<sign>[-+])? ?(?P<number>\d+(?:\.\d*)?|\.\d+) ?(?P<unit>%|bps?)?"
_MOVE = rf"(?:(?:(?P<down>{_DOWN})|(?P<up>{_UP})) (?:by )?)?{_NUMBER}"
_WHOSE = r"(?:(?P<whose>.+?)(?:'s)? )?"
_CLAUSES = {
    "default": r"(?P<whose>.+) defaults?",
    "recovery": rf"{_WHOSE}(?:recovery|recoveries|recovers) (?:(?:is|of|at|to|=) )?{_NUMBER}",
    "spread": rf"{_WHOSE}spreads? {_MOVE}",
    "gamma": rf"{_WHOSE}(?:gamma|γ) {_MOVE}",
    "fx": rf"(?P<whose>[a-z]{{3}}) {_MOVE}",
}


@dataclass(frozen=True)
class Shock:
    """One move. `whose` is a name, or '' for all names; for "fx" it is a currency. `size` is a decimal, or in bp."""

    kind: Kind
    whose: str = ""
    size: float = 0.0

    def __post_init__(self) -> None:
        if self.kind not in get_args(Kind):
            raise InputError(f"'{self.kind}' is not a kind of move. Choose from {', '.join(get_args(Kind))}.")
        low, high, rule = _LIMITS[self.kind]
        if not low <= self.size <= high:
            raise InputError(rule)
        if self.kind == "default" and not self.whose:
            raise InputError("A default needs a name.")
        if self.kind == "fx" and self.whose not in words.CURRENCIES:
            raise InputError(f"'{self.whose}' is not a currency. For a name, write '{self.whose} spreads +10%'.")

    @property
    def subject(self) -> tuple[str, str]:
        """What it moves. A scenario moves each thing once."""
        return self.kind.removesuffix("_bp"), self.whose.casefold()

    def __str__(self) -> str:
        percent = f"{self.size * 100:+.10g}%"
        what = {
            "default": "defaults",
            "recovery": f"recovery {percent[1:]}",
            "spread": f"spreads {percent}",
            "spread_bp": f"spreads {self.size:+.10g} bp",
            "fx": percent,
            "gamma": f"γ {self.size:+.10g}",
        }[self.kind]
        return f"{self.whose} {what.replace('-', '−')}".strip()


@dataclass(frozen=True, init=False, repr=False)
class Scenario:
    """Moves that hit the whole book at once. `moves` are in words, joined by semicolons, commas or "and".

    Each is one of: "Italy defaults"; "Italy recovery 30%"; "Spain spreads +100bp" or "+25%"; "Italy gamma -0.1", a
    change in γ; "EUR falls 30%", against all other currencies. With no name, a move is for every name that has none of
    its own. `name` is what the scenario is called, and is its moves unless given.

    >>> Scenario("Italy defaults and EUR falls 30%")
    Scenario: Italy defaults; EUR −30%
    """

    shocks: tuple[Shock, ...]
    name: str

    def __init__(self, moves: str | Iterable[Shock], name: str = "") -> None:
        shocks = tuple(_parse(moves) if isinstance(moves, str) else moves)
        if not shocks:
            raise InputError(f"A scenario needs a move, such as: {EXAMPLES}.")
        seen: dict[tuple[str, str], Shock] = {}
        for each in shocks:
            if (other := seen.setdefault(each.subject, each)) != each:
                raise InputError(f"'{other}' and '{each}' move the same thing. Keep one.")
        vars(self).update(shocks=tuple(seen.values()))
        vars(self).update(name=name.strip() or self.moves)

    @classmethod
    def named(cls, text: str) -> Self:
        """From `text` such as "Exit: Italy defaults; EUR -30%", where the name and its colon may be left out."""
        name, _, moves = text.rpartition(": ")
        return cls(moves, name)

    @property
    def moves(self) -> str:
        """The moves in words that make the same scenario again."""
        return "; ".join(map(str, self.shocks))

    def __repr__(self) -> str:
        return f"Scenario: {self.moves}" if self.name == self.moves else f"Scenario: {self.name} ({self.moves})"


def scenarios_text(scenarios: Iterable[Scenario]) -> str:
    """As a workspace keeps them, one to a line: its name, a tab, and its moves."""
    lines = (("" if each.name == each.moves else " ".join(each.name.split()), each.moves) for each in scenarios)
    return "\n".join(map("\t".join, lines))


def scenarios_in(text: str) -> list[Scenario]:
    return [Scenario(moves, name[:80]) for name, _, moves in (line.rpartition("\t") for line in text.splitlines())]


def _parse(text: str) -> list[Shock]:
    if len(text) > _LONGEST:
        raise InputError(f"A scenario can have at most {_LONGEST:,} characters.")
    shocks = []
    for sentence in re.split(r"[;\n]", text.replace("−", "-").replace("’", "'")):
        # A comma or an "and" ends a move only where one is complete: it may be part of a name.
        pending = ""
        for piece in re.split(r"(,? and |, )", " ".join(sentence.split()).removesuffix(".")):
            if pending or not re.fullmatch(r",? and |, ", piece):
                pending += piece
            if pending and (shock := _clause(pending)):
                shocks.append(shock)
                pending = ""
        if pending:
            raise InputError(f"'{pending[:60]}' is not a move. Write them as: {EXAMPLES}.")
    return shocks


def _clause(text: str) -> Shock | None:
    for kind, pattern in _CLAUSES.items():
        if found := re.fullmatch(pattern, text, re.IGNORECASE):
            return _shock(kind, found.groupdict(), text)
    return None


def _shock(kind: str, parts: dict[str, str | None], text: str) -> Shock:
    whose, unit = parts["whose"] or "", (parts.get("unit") or "").lower()
    whose = "" if whose.casefold() in ("all", "every", "all names") else whose
    if kind == "default":
        return Shock("default", whose)
    is_down = bool(parts.get("down")) or parts["sign"] == "-"
    size = float(parts["number"] or 0) * (-1 if is_down else 1) / (100 if unit == "%" else 1)
    if kind != "recovery" and not (parts["sign"] or parts["down"] or parts["up"]):
        raise InputError(f"'{text[:60]}' does not say which way. Put + or - before the size of the move.")
    if kind == "spread" and unit:
        return Shock("spread" if unit == "%" else "spread_bp", whose, size)
    if kind == "fx" and unit == "%":
        return Shock("fx", whose.upper() if whose.upper() in words.CURRENCIES else whose, size)
    if kind == "recovery" and parts["sign"]:
        raise InputError(f"'{text[:60]}': a recovery is a level and not a change, such as recovery 30%.")
    if kind in ("recovery", "gamma") and unit in ("", "%"):
        return Shock("recovery" if kind == "recovery" else "gamma", whose, size)
    raise InputError(f"'{text[:60]}' needs its size in {'% or in bp' if kind == 'spread' else '%'}.")
