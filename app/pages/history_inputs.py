"""The History page's settings, and what they and the side panel ask of the analytics."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytics.errors import InputError
from analytics.history import History
from analytics.history.option_volatility import OPTION_VOL
from analytics.history.table import table_tenors
from analytics.history.view import POOLS, WINDOWS
from analytics.history.view import View as Choices
from analytics.market.dates import parse_date
from analytics.market.quotes import QUANTO
from analytics.market.tenors import parse_tenor, tenor_label
from analytics.parameters import Parameter
from app.pages.history_job import Request, UnfinishedError
from app.selection import currency_pair
from app.state import shared
from app.state.settings import AnySetting, Choice, Flag, Number, Text
from app.view import QUANTO_PARAMETERS, View
from components.controls import Button, Control


class _Count(Number):
    def check(self, stored: object) -> float:
        if not (value := super().check(stored)).is_integer():
            raise InputError(f"{self.parameter.symbol} must be a whole number, not {value:g}.")
        return value

    def parse(self, typed: object) -> float | None:
        value = super().parse(typed)
        return value and self.check(value)


def _count(key: str, name: str, label: str, default: int, limits: tuple[int, int], help: str) -> Number:
    return _Count(key, label, default, Parameter(key, name, label, default, limits, (*limits, 1), help), slider=False)


def _day(text: str, of_the_year: str) -> str:
    return str(parse_date(f"{text.strip()}-{of_the_year}" if len(text.strip()) == 4 else text))


TAB = Choice(
    "history.tab", "Show", "time",
    {"time": "Through time", "evidence": "Is there a jump?", "rules": "Rules of thumb", "screen": "All names",
     "data": "Data quality"},
    "tabs",
)  # fmt: skip
ENTITY = Text("history.entity", "Entity", "")
WINDOW = _count("history.window", "The window", "Window", 50, WINDOWS, "Returns in each historical correlation.")
POOL = _count(
    "history.pool", "The days to pool", "Pool ρ over days", 0, POOLS,
    "Fit one ρ to this many trailing business days, each with its own γ. 0 fits each day alone.",
)  # fmt: skip
RETURNS = Choice("history.returns", "Returns", "daily", {"daily": "Daily", "weekly": "Weekly"})
TENOR = Text(
    "history.tenor", "Spread", "1Y", lambda text: tenor_label(parse_tenor(text)),
    "The tenor in the historical correlation. Where it is not quoted, the model's spread stands in.",
)  # fmt: skip
RHO_FROM = Choice(
    "history.rho_from", "Hold ρ at", "typed", {"typed": "Slider", "historical": "Historical"},
    help="On a day with one tenor, which cannot give both γ and ρ.",
)  # fmt: skip
MORE = Flag("history.more", "More choices", False)
_SOURCES = {"auto": "Slider or file", "typed": "Slider", "column": "File's column", "realised": "Realised"}
_AUTO = "“Slider or file” takes the file's column, if there is one, until the slider is moved."
SIGMA_Y = Choice("history.sigma_y", "σY from", "auto", {**_SOURCES, "option": "Option volatility"}, "select", _AUTO)
SIGMA_Z = Choice("history.sigma_z", "σZ from", "auto", _SOURCES, "select", _AUTO)
OPTION = Number.of(OPTION_VOL, "history.option_vol", slider=False)
FX_SHIFT = Choice(
    "history.fx_shift", "Shift FX", "0", {"-1": "−1", "0": "0", "1": "+1"},
    help="Move the exchange rates this many days later, if they close out of step with the quotes.",
)  # fmt: skip
START = Text("history.start", "From", "", lambda text: _day(text, "01-01"), "A year, or a date such as 2011-04-13.")
END = Text("history.end", "To", "", lambda text: _day(text, "12-31"), START.help)
CANCELLED = Text("history.cancelled", "Cancelled run", "")

SETTINGS: Sequence[AnySetting] = (
    TAB, ENTITY, WINDOW, POOL, RETURNS, TENOR, RHO_FROM, MORE, SIGMA_Y, SIGMA_Z, OPTION, FX_SHIFT, START, END,
    CANCELLED,
)  # fmt: skip


@dataclass(frozen=True)
class _Quoted:
    """What one entity has quotes in."""

    currencies: tuple[str, ...]
    tenors: tuple[float, ...]
    two_sided: bool


@dataclass(frozen=True)
class Inputs:
    view: View

    @cached_property
    def entities(self) -> dict[str, _Quoted]:
        view = self.view
        key = ("history entities", view.dataset("history"), view[shared.LIQUID], view[shared.CONTRACT])
        return view.context.results.get(key, self._survey)

    @cached_property
    def entity(self) -> str:
        """The one chosen, or else the first that has a basis."""
        chosen = self.view[ENTITY]
        return chosen if chosen in self.entities else max(self.entities, key=lambda name: self.entities[name].two_sided)

    @property
    def pair(self) -> tuple[str, str]:
        """The liquid and the contract currency. One currency alone does not make itself the liquid one."""
        quoted, liquid = self.entities[self.entity].currencies, self.view[shared.LIQUID]
        return currency_pair(
            quoted if len(quoted) > 1 else (*quoted, liquid or "USD"), liquid, self.view[shared.CONTRACT]
        )

    @property
    def tenors(self) -> list[float]:
        return list(table_tenors(np.array(self.entities[self.entity].tenors)).tolist())

    @property
    def tenor(self) -> float:
        """Of the historical correlation. A choice made for other quotes falls back to the default."""
        chosen = parse_tenor(self.view[TENOR])
        return chosen if chosen in self.tenors else parse_tenor(TENOR.default)

    @property
    def has_fx(self) -> bool:
        return not self.view.reading("history").fx.empty

    def request(self, everyone: bool = False) -> Request:
        """γ and ρ are left out unless they are held, so that dragging them starts no job."""
        view, own = self.view, shared.MODEL_SETTINGS[self.view[shared.MODEL]]
        typed = {
            name for name, setting in own.items() if view.is_set(setting) and setting.parameter.mode != "parameter"
        }
        held = sorted(typed.difference(QUANTO_PARAMETERS) | own.keys() & view.held)
        options = {
            **view.fit_options,
            **{name: view[setting] for name, setting in shared.TERM_SETTINGS.items() if view.is_set(setting)},
            **dict(zip(("liquid", "contract"), self.pair, strict=True)),
            "hold": held,
            "convention": view[shared.CONVENTION],
            "sigma_y_from": view[SIGMA_Y] if "sigma_y" in own else "auto",
            "sigma_z_from": view[SIGMA_Z],
        }
        if options["sigma_y_from"] == "option" and view.is_set(OPTION):
            options["option_vol"] = view[OPTION]
        return Request(
            view.dataset("history").to_json(),
            view.dataset("rates").to_json(),
            None if everyone else self.entity,
            view[shared.LIQUID] or None,
            view[shared.CONTRACT] or None,
            view[shared.MODEL],
            {name: view[own[name]] for name in held},
            options,
        )

    @property
    def choices(self) -> Choices:
        """What the results depend on besides the request."""
        view = self.view
        return Choices(
            window=int(view[WINDOW]),
            tenor=self.tenor,
            returns="weekly" if view[RETURNS] == "weekly" else "daily",
            pool=int(view[POOL]),
            rho_from="historical" if self.has_fx and view[RHO_FROM] == "historical" else "typed",
            fx_shift=int(view[FX_SHIFT]),
            rho=view[shared.MODEL_SETTINGS[view[shared.MODEL]]["rho"]],
            start=view[START],
            end=view[END],
        )

    def history(self, everyone: bool = False) -> History:
        """Raises `UnfinishedError` while there is none for these inputs."""
        request, context = self.request(everyone), self.view.context
        if self.view[CANCELLED] == request.digest:
            raise UnfinishedError(None)
        fitted = context.large_results.get(("history", request.digest), lambda: request.result(context.services.jobs))
        return fitted.view(**vars(self.choices))

    def controls(self) -> list[Control]:
        view = self.view
        entities = [(name, name) for name in self.entities]
        tenors = [(label, label) for label in map(tenor_label, self.tenors)]
        more = Button("history-more", "More", {"do": "apply", "values": {MORE.key: not view[MORE]}}, pressed=view[MORE])
        return [
            view.field(ENTITY, self.entity, kind="select", options=entities),
            view.field(WINDOW, symbol=""),
            view.field(RETURNS),
            view.field(TENOR, tenor_label(self.tenor), kind="select", options=tenors),
            *self._rho_controls()[:1],
            more,
        ]

    def more_controls(self) -> list[Control]:
        view = self.view
        sigma_y: list[Control] = [view.field(SIGMA_Y)]
        if view[SIGMA_Y] == "option":
            sigma_y.append(view.field(OPTION, symbol="", placeholder="file"))
        return [
            view.field(START, placeholder="first day"),
            view.field(END, placeholder="last day"),
            *(sigma_y if "sigma_y" in shared.MODEL_SETTINGS[view[shared.MODEL]] else []),
            view.field(SIGMA_Z),
            *self._rho_controls()[1:],
            *([view.field(FX_SHIFT)] if self.has_fx else []),
        ]

    def _rho_controls(self) -> list[Control]:
        """Pooling and holding, with the one that these quotes call for first."""
        pool, hold = self.view.field(POOL, symbol=""), self.view.field(RHO_FROM)
        if not self.has_fx:
            return [pool]
        return [pool, hold] if len(self.entities[self.entity].tenors) > 1 else [hold, pool]

    def _survey(self) -> dict[str, _Quoted]:
        quotes = self.view.reading("history").quotes
        if quotes.empty:
            raise InputError("There are no CDS quotes in these files.")
        groups = quotes.groupby("entity")
        return {
            str(name): _Quoted(tuple(sorted(set(currencies) - {QUANTO})), tuple(tenors), len(currencies) > 1)
            for (name, currencies), tenors in zip(
                groups["currency"].unique().items(), groups["tenor_years"].unique(), strict=True
            )
        }
