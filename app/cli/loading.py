"""From a command's files and options to the data and the assumptions that the library takes."""

import argparse
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from analytics.errors import InputError
from analytics.inputs.assumptions import CHOICES, CURRENCY_CHOICES, Assumptions, Owner, parse_key
from analytics.inputs.market_data import MarketData
from analytics.inputs.setups import Setup
from analytics.market.regions import STANDARD
from analytics.market.terms import TERMS
from analytics.models import MODELS
from analytics.notes import Note, listing
from analytics.origins import Input, assumed_notes
from analytics.parameters import Mode
from app.cli.output import tell, tell_notes
from app.cli.reading_options import read_files
from app.state.workspace_file import is_workspace

_ANY_MODELS = (*TERMS, *CHOICES)
_SCALES = {"%": 100, "bp": 10_000, "": 1}


@dataclass(frozen=True)
class Loaded:
    """`name`, `date` and `curves` are what a workspace had on show, unless the options say otherwise.

    `curves` has the keywords `seniority` and `clause` of `MarketData.setup`, and `fit` those of `Setup.calibrate`.
    """

    data: MarketData
    assumptions: Assumptions
    name: str | None = None
    date: str | None = None
    curves: Mapping[str, Any] = field(default_factory=dict)
    fit: Mapping[str, Any] = field(default_factory=dict)
    settings: Mapping[str, str | float | bool] = field(default_factory=dict)
    """A workspace's own settings, by their keys. It is empty for plain files."""
    is_workspace: bool = False

    def check_one_name(self) -> None:
        if self.name is None and len(names := self.data.names) > 1:
            raise InputError(f"The quotes cover several entities ({listing(names, 5)}). Choose one with --entity.")

    def setup(self) -> Setup:
        """The one name and day that the command is about."""
        self.check_one_name()
        data = self.data
        setup = data.setup(self.name, self.date, assumptions=self.assumptions, **self.curves)
        if self.date is None and data.names and len(data.days(self.name)) > 1:
            tell([f"The quotes cover several days, and {setup.market.date} is used. --date chooses another."])
        return setup

    def tell_idle(self, mode: Mode) -> None:
        """Say which of the typed parameters have no effect in this mode."""
        parameters = MODELS[self.assumptions.model].parameters()
        names = dict.fromkeys(each.parameter for each in self.assumptions.typed if each.parameter in parameters)
        tell(f"{name} has no effect in {mode} mode." for name in names if parameters[name].mode not in (None, mode))


def load(args: argparse.Namespace, paths: Sequence[str], extra: Sequence[str] = (), sliders: bool = False) -> Loaded:
    """`paths` hold the quotes, or are a workspace with any later quotes.

    `extra` are the parameters that this command takes besides the model's and the terms. With `sliders`, a γ or ρ that
    the workspace was trying is held there, as on the pages that value trades.
    """
    saved, files = workspace_among(paths)
    if saved:
        loaded = _from_workspace(saved, args, sliders)
        data = loaded.data.add(_files(files, args, "quotes"))
        tell_notes(data.notes[len(loaded.data.notes) :] if files else [])
    else:
        loaded = Loaded(_files(paths, args, "quotes"), Assumptions(), date=None if paths else args.date)
        data = loaded.data
    for kind in ("book", "fx", "rates"):
        if (path := getattr(args, kind, None)) and path != saved:
            earlier = len(data.notes)
            later = MarketData(**{kind: getattr(_files([path], args, kind), kind)})
            data = data.add(later)
            tell_notes(note.about(path) for note in data.notes[earlier:])
    fit = {name: value for name in ("method", "tenors", "use") if (value := getattr(args, name, None))}
    assumptions = _assumptions(loaded.assumptions, args, extra)
    typed_here = _assumptions(Assumptions(assumptions.model), args, extra)
    _tell_narrower(loaded.assumptions, typed_here)
    is_narrowed = args.entity or args.date
    if not is_narrowed and (unowned := data.unowned(typed_here)):
        raise InputError(f"--set: {unowned[0]}")
    return replace(loaded, data=data, assumptions=assumptions, fit={**loaded.fit, **fit})


def workspace_among(paths: Sequence[str]) -> tuple[str | None, list[str]]:
    """The one of these files that is a workspace saved from the dashboard, if any is; and the others."""
    saved = [path for path in dict.fromkeys(paths) if _is_workspace(Path(path))]
    if len(saved) > 1:
        raise InputError(f"{listing(saved)} are each a workspace. Give one.")
    return next(iter(saved), None), [path for path in paths if path not in saved]


def tell_inputs(notes: Iterable[Note], inputs: Iterable[Input]) -> None:
    """A result's notes, and then all that it assumes."""
    tell_notes([*notes, *assumed_notes(inputs)])


def _from_workspace(path: str, args: argparse.Namespace, sliders: bool) -> Loaded:
    # The dashboard takes a second to import, which no other input should pay.
    from app.cli import workspace

    with workspace.temporary_context() as context:
        view = workspace.chosen(workspace.workspace_view(path, context), args)
        data = workspace.narrowed(view, args)
        if view.state.preset:
            tell([f"The workspace is in a preset: {view.state.preset.label}."])
        assumptions, on_show = workspace.assumptions_of(view, sliders), workspace.on_show(view, args)
        return Loaded(data, assumptions, *on_show, view.fit_options, view.state.settings, is_workspace=True)


def _tell_narrower(saved: Assumptions, given: Assumptions) -> None:
    """A value that is set for all does not overrule a workspace's value for one owner."""
    replaced = {(each.owner.key, each.parameter) for each in given.typed}
    for parameter in given.of_owner(Owner()):
        own = (each.owner for each in saved.typed if each.parameter == parameter)
        if kept := [str(owner) for owner in own if (owner.key, parameter) not in replaced]:
            tell([f"The workspace's own {parameter} stands for {listing(kept)}. Name the owner in --set to change it."])


def _is_workspace(path: Path) -> bool:
    """A pipe can be read only once, so only a plain file is looked into."""
    try:
        return path.suffix.lower() == ".json" and path.is_file() and is_workspace(path.read_bytes())
    except OSError:
        return False


def _files(paths: Sequence[str], args: argparse.Namespace, kind: str) -> MarketData:
    return MarketData.of(read_files(paths, args, kind, every_curve=True), args.liquid) if paths else MarketData()


def _assumptions(earlier: Assumptions, args: argparse.Namespace, extra: Sequence[str]) -> Assumptions:
    if args.liquid and args.liquid.upper() == (args.contract or "").upper():
        raise InputError(f"The liquid and the contract currency are both {args.liquid.upper()}. They must differ.")
    assumptions = replace(earlier, model=args.model or earlier.model, convention=args.convention or earlier.convention)
    assumptions = assumptions.for_all(**{name: code for name in CURRENCY_CHOICES if (code := getattr(args, name))})
    for text in args.set:
        key, equals, value = (part.strip() for part in text.rpartition("="))
        if not equals:
            raise InputError(f"--set takes NAME=VALUE, not '{text}'.")
        parameter = parse_key(key)[1]
        is_word = parameter in CHOICES or (parameter, value.lower()) == ("recovery", STANDARD)
        typed = value if is_word else _number(key, value)
        if parameter not in (*_ANY_MODELS, *extra) and "." not in parameter:
            _check_in_model(assumptions.model, parameter, float(typed), extra)
        assumptions = assumptions.set(key, typed)
    return assumptions


def _check_in_model(model: str, parameter: str, value: float, extra: Sequence[str]) -> None:
    try:
        MODELS[model]().replace(**{parameter: value})
    except InputError as error:
        if parameter in MODELS[model].parameters():
            raise
        raise InputError(f"{error} Every model also takes {', '.join([*TERMS, *extra])}.") from None


def _number(key: str, value: str) -> float:
    unit = next(unit for unit in _SCALES if value.endswith(unit))
    try:
        return float(value.removesuffix(unit).replace("−", "-")) / _SCALES[unit]
    except ValueError:
        raise InputError(f"--set {key}: '{value}' is not a number.") from None
