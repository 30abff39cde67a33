"""Write docs/reference.md from the library's docstrings: `python -m docs.make_reference`."""

import ast
import dataclasses
import inspect
import itertools
import textwrap
from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import analytics
from analytics.parameters import Parameter, declared

PAGE = Path(__file__).with_name("reference.md")

SECTIONS = {
    "Data and assumptions": ("inputs",),
    "Files": ("readers",),
    "Markets and curves": ("market",),
    "Models": ("models", "parameters"),
    "Prices and calibration": ("pricing", "calibration"),
    "Monitor and redenomination": ("monitor", "redenomination"),
    "History": ("history",),
    "Trade": ("trade",),
    "Risk": ("risk",),
    "Other contracts": ("contracts",),
    "Studies": ("studies",),
    "Results, notes and errors": ("results", "origins", "notes", "errors"),
}
"""Each heading, with the parts of `analytics` that stand under it."""

CONSTRUCTED = {
    "Assumptions", "Axis", "CIR", "Curve", "FirstPassage", "GammaHazard", "Garch", "Lognormal", "MarketData",
    "NormalHazard", "Note", "RateCredit", "ReadOptions", "Scenario", "Severity", "Trade",
}  # fmt: skip
"""The classes that users call. The others come from a function or a method, so their constructors are not shown."""

INTERNAL = {
    "Assumptions": "typed with_values of_name of_owner",
    "BookRisk": "converted chosen marking lines positions marks trades shown",
    "CIR": "fx_loading",
    "Curve": "first_moment exposure of_rows",
    "Evidence": "devaluations correlations diffusion",
    "Garch": "levels",
    "Market": "standards columns flaws settled as_quoted assembled blank shapes flagged varied swapped recording",
    "MarketData": "of select basis_days latest_day spot_in unowned",
    "Model": "solve pricing_times unreachable correlated_volatility held with_derived",
    "Monitor": "of_pieces",
    "NormalHazard": "mean_and_variance fx_covariance",
    "Parameter": "scale allows check range_text",
    "Question": "asking_for",
    "Result": "of",
    "Scenario": "shocks",
    "Setup": "selections",
    "Strip": "empty",
}
"""The members that only join the program's own parts. They are left out, here and in each subclass."""

PUBLIC: dict[str, Any] = {name: getattr(analytics, name) for name in analytics.__all__ if not name.startswith("_")}


def is_shown(owner: object, name: str) -> bool:
    classes = owner.__mro__ if isinstance(owner, type) else ()
    is_internal = any(name in INTERNAL.get(each.__name__, "").split() for each in classes)
    return not (name.startswith("_") or is_internal)


def text_of(subject: object) -> str:
    """Its own docstring, not one that it inherits or that `dataclass` makes up."""
    text = subject.__doc__ or ""
    return "" if isinstance(subject, type) and text.startswith(f"{subject.__name__}(") else inspect.cleandoc(text)


def arguments(subject: Callable[..., object]) -> list[inspect.Parameter]:
    found = inspect.signature(subject).parameters.values()
    return [each for each in found if each.name not in ("self", "cls") and is_shown(subject, each.name)]


def members(kind: type) -> Iterator[tuple[str, Callable[..., object], bool]]:
    """Each method and property: its name, its function, and whether it is a property.

    One that overrides another and has no text of its own is left to the class that it comes from.
    """
    for name, member in vars(kind).items():
        if isinstance(member, property):
            function = member.fget
        elif isinstance(member, cached_property):
            function = member.func
        else:
            function = getattr(member, "__func__", member)
        if not (inspect.isfunction(function) and is_shown(kind, name)):
            continue
        if text_of(function) or not any(hasattr(base, name) for base in kind.__bases__):
            yield name, function, isinstance(member, property | cached_property)


@cache
def field_texts(kind: type) -> dict[str, str]:
    """The text that stands under a field in the class's source."""
    definition = ast.parse(inspect.getsource(kind)).body[0]
    assert isinstance(definition, ast.ClassDef)
    texts = {}
    for pair in itertools.pairwise(definition.body):
        match pair:
            case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))) if is_shown(kind, name):
                texts[name] = inspect.cleandoc(text)
    return texts


def parameters_of(kind: Any) -> Mapping[str, Parameter]:
    return declared(kind) if dataclasses.is_dataclass(kind) else {}


def page() -> str:
    blocks = [
        "# Reference",
        "This page is made from the docstrings by `python -m docs.make_reference`. It leaves out the members that\n"
        "only join the program's own parts. [Command line and library](library.md) is the place to start.",
        _markdown(text_of(analytics)),
    ]
    headings = {part: heading for heading, parts in SECTIONS.items() for part in parts}
    names: dict[str, list[str]] = {heading: [] for heading in SECTIONS}
    for name in sorted(PUBLIC, key=lambda name: (inspect.isclass(PUBLIC[name]), name.lower())):
        names[headings[PUBLIC[name].__module__.split(".")[1]]].append(name)
    index = [f"| {heading} | {', '.join(map(_link, own))} |" for heading, own in names.items()]
    blocks.append("\n".join(["| Part | Names |", "|---|---|", *index]))
    for heading, own in names.items():
        blocks += [f"## {heading}", *(block for name in own for block in _entry(name, PUBLIC[name]))]
    return "\n\n".join(blocks) + "\n"


def _entry(name: str, subject: Any) -> Iterator[str]:
    yield f'<a id="{_anchor(name)}"></a>\n\n### `{name}`'
    if inspect.isfunction(subject) or name in CONSTRUCTED:
        lines = textwrap.fill(_call(name, subject), 110, subsequent_indent="    ", break_on_hyphens=False)
        yield f"```text\n{lines}\n```"
    yield _markdown(text_of(subject))
    if inspect.isfunction(subject):
        yield from (f"It returns {link}." for link in _links_to(inspect.signature(subject).return_annotation))
        return
    if bases := [link for base in subject.__bases__ for link in _links_to(base)]:
        yield f"It has the members of {' and '.join(bases)} too."
    if name in CONSTRUCTED and (parameters := parameters_of(subject)):
        yield "\n".join(["| Parameter | Range | Meaning |", "|---|---|---|", *map(_row, parameters.values())])
    items = list(field_texts(subject).items())
    for member, function, is_property in members(subject):
        owner = f"{name}." if isinstance(vars(subject)[member], classmethod | staticmethod) else ""
        items.append((member if is_property else _call(owner + member, function), text_of(function)))
    if items:
        yield "\n".join(f"- `{head}`: {textwrap.indent(_markdown(text), '  ').lstrip()}" for head, text in items)


def _call(name: str, subject: Callable[..., object]) -> str:
    """The signature without its types. A default that is no plain value stands as an ellipsis."""
    shown = []
    for each in arguments(subject):
        is_plain = each.default in (each.empty, ()) or isinstance(each.default, str | int | float | None)
        shown.append(each.replace(annotation=each.empty, default=each.default if is_plain else ...))
    return name + str(inspect.Signature(shown)).replace("=Ellipsis", "=...")


def _row(parameter: Parameter) -> str:
    mode = f" It acts in {parameter.mode} mode only." if parameter.mode else ""
    return f"| `{parameter.name}` | {parameter.range_text()} | {parameter.help}{mode} |"


def _markdown(text: str) -> str:
    return "\n\n".join(f"```pycon\n{part}\n```" if part.startswith(">>>") else part for part in text.split("\n\n"))


def _anchor(name: str) -> str:
    """Anchors ignore case, and `proposition3` is not `Proposition3`."""
    return f"{'class' if inspect.isclass(PUBLIC[name]) else 'function'}-{name.lower()}"


def _link(name: str) -> str:
    return f"[`{name}`](#{_anchor(name)})"


def _links_to(kind: object) -> list[str]:
    return [_link(name) for name, subject in PUBLIC.items() if subject is kind]


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
