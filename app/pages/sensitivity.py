"""Sensitivity: the contract spread or the basis over any two of the model's parameters and the tenor."""

from dataclasses import replace

import numpy as np

from analytics.arrays import Floats
from analytics.errors import InputError
from analytics.inputs.assumptions import COMMON_PARAMETERS
from analytics.market.tenors import parse_tenor, tenor_label
from analytics.pricing import Prices, pricing_warnings
from analytics.quoted import QuotedBasis
from analytics.studies.surface import Axis, Spreads, Surface, spread_surface
from app.pages.page import Needs, Page, argument
from app.pages.presets import paper_setup, preset
from app.state import shared
from app.state.parameters import MODEL_VALUES
from app.state.settings import Choice, Number, Text, Value, decimal_point
from app.state.state import State
from app.state.values import with_dragged
from app.state.view import View, attempt, maybe
from components.blocks import Block, Chart, Controls, Group, Lead, Notes
from components.charts import sensitivity as charts
from components.charts.sensitivity import Scale
from components.controls import Control
from components.nodes import Action
from components.text import number
from components.theme import Colour


def _ends(text: str) -> tuple[float, float]:
    try:
        low, high = (float(decimal_point(end)) for end in text.split(" to "))
    except ValueError:
        raise InputError(f"'{text}' is not a range. Write it as -0.5 to 0.5.") from None
    if not low < high:
        raise InputError(f"A range must rise, unlike '{text}'.")
    return low, high


def _range(text: str) -> str:
    return "{:g} to {:g}".format(*_ends(text))


MEASURE = Choice(
    "sensitivity.measure", "Show", "contract", {"contract": "Par spread", "basis": "Basis", "relative": "Relative"}
)
STYLE = Choice("sensitivity.style", "Style", "heatmap", {"heatmap": "Heatmap", "surface": "3-D"})
AXES = Text("sensitivity.x", "Across", "rho"), Text("sensitivity.y", "Up", "gamma")
RANGES = tuple(Text(f"{axis.key}_range", "range", "", _range, "In the unit of the slider.") for axis in AXES)


def _figure(number: int, axes: tuple[str, str], ranges: tuple[str, str], **model: float) -> Control:
    keys = [setting.key for setting in (*AXES, *RANGES)]
    values = {**paper_setup(**model), **dict(zip(keys, (*axes, *ranges), strict=True)), MEASURE.key: "contract"}
    return preset(f"figure-{number}", f"Figure {number}", "Brigo, Pede and Petrelli", values)


_PRESETS = (
    _figure(3, ("rho", "gamma"), ("-1 to 1", "-0.99 to 0")),
    _figure(4, ("sigma_z", "sigma_y"), ("1 to 20", "20 to 70"), rho=0.5),
    _figure(5, ("rho", "sigma_y"), ("-1 to 1", "20 to 60"), b=-204.0),
)


def render(view: View) -> list[Block]:
    available, chosen = _available(view), _chosen(view)
    options = [(name, f"{s.parameter.symbol}  {s.label}") for name, s in available.items()]
    fields: list[Control] = []
    for name, axis, span in zip(chosen, AXES, RANGES, strict=True):
        low, high = _default_range(view, name)
        scale = available[name].parameter.scale
        picker = view.field(axis, name, kind="select", options=options, action={"do": "choose-axis", "key": axis.key})
        fields += [picker, view.field(span, placeholder=f"{low * scale:.4g} to {high * scale:.4g}")]
    results = attempt("surface", lambda: _results(view))
    return [
        *results[:1],
        Controls("surface-axes", [*fields, view.field(MEASURE, kind="select")]),
        *results[1:],
        Controls("surface-presets", _PRESETS, "Set-ups of Brigo, Pede and Petrelli:"),
    ]


def _results(view: View) -> list[Block]:
    available, names = _available(view), _chosen(view)
    x_axis, y_axis = (_axis(view, name, view[span]) for name, span in zip(names, RANGES, strict=True))
    result = _surface(view, x_axis, y_axis)
    x, y = (_scale(view, available[axis.name], axis) for axis in (x_axis, y_axis))
    z = _measure(view, result, view.prices((view.tenor,)))
    quote = None if "tenor" in names else _quote(view)
    draw = charts.heatmap if view[STYLE] == "heatmap" else charts.surface3d
    pinned = view.pinned
    ghost = maybe(lambda: _surface(pinned, x_axis, y_axis)) if pinned else None
    colour = Colour.CONTRACT if view[MEASURE] == "contract" else Colour.BASIS

    def cut(name: str, along: Scale, held: Scale, values: Spreads, pinned_values: Spreads | None) -> Chart:
        title = f"Along {along.symbol}, at {held.symbol} = {number(held.current, 2)}{held.unit}"
        faint = _values(view, pinned_values) if pinned_values else None
        figure = charts.slice_chart(
            along,
            replace(z, values=_values(view, values)),
            colour,
            quote,
            faint,
        )
        return Chart(name, title, figure, span=12, height="short")

    horizon = y_axis.high if names[1] == "tenor" else x_axis.high if names[0] == "tenor" else view.tenor
    where = "" if "tenor" in names else f"{tenor_label(view.tenor)} "
    known = z.values[np.isfinite(z.values)]
    reach = f"{number(known.min())} to {number(known.max())}{z.unit}" if known.size else "nothing"
    source = (
        f"fitted to the {view.market.entity} {view.market.liquid} quotes"
        if view.market.mode == "market"
        else "its curve set by assumed parameters"
    )
    detail = f"{view.model.title}, {source} · now {number(z.current)}{z.unit} at {tenor_label(view.tenor)}"
    slices = [
        cut("slice-x", x, y, result.along_x, ghost and ghost.along_x),
        cut("slice-y", y, x, result.along_y, ghost and ghost.along_y),
    ]
    return [
        Lead("answer", f"Over {x.symbol} and {y.symbol}, the {where}{z.symbol} runs from {reach}.", detail),
        Notes("surface-notes", pricing_warnings(view.market, view.model, horizon)),
        Chart(
            "surface",
            f"How do {x.symbol} and {y.symbol} move the {where}{z.symbol}?",
            draw(x, y, z, view[MEASURE] != "contract", quote),
            "Click to move the sliders."
            if view[STYLE] == "heatmap"
            else "Drag to turn it." + " The line on it marks the market quote." * (quote is not None),
            span=7,
            height="tall",
            controls=[view.field(STYLE)],
            click={"do": "move-on-surface"} if view[STYLE] == "heatmap" else None,
        ),
        Group("slices", slices, span=5),
    ]


def _available(view: View) -> dict[str, Number]:
    own = MODEL_VALUES[view[shared.MODEL]]
    acting = {name: setting for name, setting in own.items() if setting.parameter.mode in (None, view.market.mode)}
    common = {name: acting[name] for name in COMMON_PARAMETERS if name in acting}
    return {**common, "tenor": shared.TENOR, **{name: s for name, s in acting.items() if not s.parameter.rare}}


def _chosen(view: View) -> list[str]:
    """The axes asked for, or where this model lacks one, the next that it has."""
    available = _available(view)
    return [name for name in dict.fromkeys([*(view[axis] for axis in AXES), *available]) if name in available][:2]


def _default_range(view: View, name: str) -> tuple[float, float]:
    """Most of the slider's range, widened to take in the current value."""
    parameter = _available(view)[name].parameter
    usual = {"gamma": (-0.8, 0.2), "sigma_y": (0.1, 1.0), "tenor": (0.25, max(10.0, *view.tenors))}
    low, high = usual.get(name, parameter.slider[:2])
    current = _current(view, name)
    return (
        (low, high)
        if low <= current <= high
        else (min(parameter.slider[0], current), max(parameter.slider[1], current))
    )


def _axis(view: View, name: str, typed: str) -> Axis:
    parameter = _available(view)[name].parameter
    low, high = (end / parameter.scale for end in _ends(typed)) if typed else _default_range(view, name)
    if not parameter.allows(np.array([low, high])).all():
        raise InputError(
            f"The range of {parameter.symbol} must be {parameter.range_text(parameter.scale, parameter.unit)}."
        )
    return Axis(name, low, high)


def _current(view: View, name: str) -> float:
    return view.tenor if name == "tenor" else view.parameter_values[name]


def _surface(view: View, x: Axis, y: Axis) -> Surface:
    return view.cached(("surface", x, y), lambda: spread_surface(view.market, view.model, x, y, view.tenor))


def _scale(view: View, setting: Number, axis: Axis) -> Scale:
    parameter = setting.parameter
    unit = "Y" if axis.name == "tenor" else parameter.unit.replace("bp", " bp")
    title = "Tenor (years)" if axis.name == "tenor" else f"{parameter.label} {parameter.symbol}"
    title += f" ({parameter.unit})" if parameter.unit else ""
    return Scale(
        parameter.symbol, title, unit, axis.values * parameter.scale, _current(view, axis.name) * parameter.scale
    )


def _values(view: View, spreads: Spreads | Prices) -> Floats:
    if view[MEASURE] == "relative":
        return 100 * spreads.relative_basis
    return spreads.contract_bp if view[MEASURE] == "contract" else spreads.basis_bp


def _measure(view: View, result: Surface, here: Prices) -> Scale:
    name = {"contract": f"{view.market.contract} spread", "basis": "basis", "relative": "relative basis"}[view[MEASURE]]
    unit = "%" if view[MEASURE] == "relative" else " bp"
    title = f"{name[0].upper()}{name[1:]} ({unit.strip()})"
    return Scale(name, title, unit, _values(view, result).round(4), float(_values(view, here)[0]))


def _quote(view: View) -> float | None:
    """The market's value at the chosen tenor. A curve set by hand has nothing to do with the quotes."""
    if view[shared.MODE] != "market":
        return None
    quoted = QuotedBasis.of(view.market, view.prices(view.market.tenors.tolist()))
    if (at := quoted.at(view.tenor)) is None:
        return None
    return float(_values(view, Spreads(quoted.liquid_bp, quoted.liquid_bp - quoted.basis_bp))[at])


def _choose_axis(view: View, action: Action) -> State:
    """Choosing the other axis's parameter swaps the two. A range belongs to its old parameter, so it is dropped."""
    names, own = _chosen(view), int(argument(action, "key", str) == AXES[1].key)
    name = AXES[own].check(action.get("value"))
    values: dict[str, Value | None] = {AXES[1 - own].key: names[1 - own], AXES[own].key: name, RANGES[own].key: None}
    if name == names[1 - own]:
        values |= {AXES[1 - own].key: names[own], RANGES[1 - own].key: None}
    return view.state.with_settings(values)


def _move(view: View, action: Action) -> State:
    available, values = _available(view), {}
    for name, coordinate in zip(_chosen(view), "xy", strict=True):
        setting, value = available[name], argument(action, coordinate, float)
        values[setting.key] = (
            parse_tenor(value) if name == "tenor" else setting.check(round(value / setting.parameter.scale, 8))
        )
    tenor = {shared.TENOR.key: values.pop(shared.TENOR.key)} if shared.TENOR.key in values else {}
    return with_dragged(view, values).with_settings(tenor)


PAGE = Page(
    "sensitivity",
    "Sensitivity",
    render,
    [MEASURE, STYLE, *AXES, *RANGES],
    {"choose-axis": _choose_axis, "move-on-surface": _move},
    needs=lambda _: Needs(idle=["tenors"]),
)
