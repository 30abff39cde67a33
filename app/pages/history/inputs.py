"""The History page's settings, and what they and the side panel ask of the analytics."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analytics.arrays import Dates
from analytics.errors import InputError
from analytics.history import History
from analytics.history.dropping import Drop, stretches
from analytics.history.series import gives_pair
from analytics.history.table import table_tenors
from analytics.history.timeline import Timeline
from analytics.history.view import POOLS, WINDOWS
from analytics.history.view import View as Choices
from analytics.inputs.assumptions import Owner
from analytics.market.dates import parse_date
from analytics.market.quotes import QUANTO
from analytics.market.tenors import parse_tenor, tenor_label
from analytics.parameters import Parameter
from app.pages.history.events import entries, parse_events
from app.pages.history.job import Request, UnfinishedError, histories
from app.state import shared
from app.state.parameters import MODEL_VALUES, OPTION_VOL_VALUE
from app.state.settings import AnySetting, Choice, Flag, Number, Text
from app.state.state import values_to_json
from app.state.values import in_force
from app.state.view import View
from components.charts.history import Marks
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
    {"time": "Through time", "names": "Compare names", "evidence": "Is there a jump?",
     "rules": "Rules of thumb", "data": "Data quality"},
    "tabs",
)  # fmt: skip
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
FX_SHIFT = Choice(
    "history.fx_shift", "Shift FX", "0", {"-1": "−1", "0": "0", "1": "+1"},
    help="Move the exchange rates this many days later, if they close out of step with the quotes.",
)  # fmt: skip
START = Text("history.start", "From", "", lambda text: _day(text, "01-01"), "A year, or a date such as 2011-04-13.")
END = Text("history.end", "To", "", lambda text: _day(text, "12-31"), START.help)
DROP = Text("history.drop", "Dropped days", "", lambda text: "; ".join(map(str, map(Drop.parse, entries(text)))))
EVENTS = Text(
    "history.events", "Events", "", lambda text: "; ".join(map(str, parse_events(text))),
    "Dates to mark on the charts, each with a label: 2012-07-26 Draghi's speech; 2012-09-06 OMT",
)  # fmt: skip
NAMES = Text("history.names", "Names to compare", "")
CANCELLED = Text("history.cancelled", "Cancelled run", "")

SETTINGS: Sequence[AnySetting] = (
    TAB, WINDOW, POOL, RETURNS, TENOR, RHO_FROM, MORE, SIGMA_Y, SIGMA_Z, FX_SHIFT, START, END,
    DROP, EVENTS, NAMES, CANCELLED,
)  # fmt: skip


@dataclass(frozen=True)
class Inputs:
    view: View

    @cached_property
    def quoted_tenors(self) -> tuple[float, ...]:
        """Of the name on show, in the two currencies on show."""
        view, chosen = self.view, self.view.selection

        def survey() -> tuple[float, ...]:
            own = view.data.quotes_of(chosen.name)
            in_pair = own["currency"].isin([chosen.liquid, chosen.contract, QUANTO])
            return tuple(own["tenor_years"][in_pair & (own["seniority"] == chosen.seniority)].unique().tolist())

        return view.context.results.get(("history tenors", view.state.sources, chosen), survey)

    @property
    def tenors(self) -> list[float]:
        return list(table_tenors(np.array(self.quoted_tenors or (5.0,))).tolist())

    @property
    def tenor(self) -> float:
        """Of the historical correlation. A choice made for other quotes falls back to the default."""
        chosen = parse_tenor(self.view[TENOR])
        return chosen if chosen in self.tenors else parse_tenor(TENOR.default)

    @property
    def has_fx(self) -> bool:
        chosen = self.view.selection
        return gives_pair(self.view.data.fx, chosen.liquid, chosen.contract)

    @cached_property
    def quick_rho(self) -> float | None:
        """A typed ρ that needs no new calibration, since with one tenor each day keeps its fit at every ρ."""
        view = self.view
        quotes = view.data.quotes_of(view.name)
        is_free = len(self.quoted_tenors) == 1 and not ("rho" in quotes and quotes["rho"].notna().any())
        fits_gamma = "gamma" in MODEL_VALUES[view[shared.MODEL]] and not in_force(view, "gamma")
        typed = in_force(view, "rho")
        return float(typed[0].value) if typed and is_free and fits_gamma else None

    def request(self) -> Request:
        """It has only the values that bear on the result, so that typing for another name starts no job."""
        view, name = self.view, Owner(self.view.name).key[0]
        idle = {"spot", *(["rho"] if self.quick_rho is not None else [])}
        idle |= set() if view[SIGMA_Y] == "option" else {"option_vol"}
        typed = [each for each in view.state.typed.typed if each.owner.key[0] in ("", name)]
        own = replace(view.state.typed, typed=tuple(each for each in typed if each.parameter not in idle))
        options = {
            **view.fit_options,
            **view.curves,
            "sigma_y_from": view[SIGMA_Y] if "sigma_y" in MODEL_VALUES[view[shared.MODEL]] else "auto",
            "sigma_z_from": view[SIGMA_Z],
        }
        return Request(
            [source.to_json() for source in view.pool.used],
            view.name,
            view[shared.MODEL],
            view[shared.CONVENTION],
            values_to_json(own),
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
            pool=int(view[POOL]) if len(self.quoted_tenors) > 1 else 0,
            rho_from="historical" if self.has_fx and view[RHO_FROM] == "historical" else "typed",
            fx_shift=int(view[FX_SHIFT]),
            rho=self.quick_rho,
            start=view[START],
            end=view[END],
            drop=self.drops_among(view.days),
        )

    def drops_among(self, days: Dates) -> tuple[str, ...]:
        """Those that touch the name on show on these `days`. The rest are kept for other names and other data."""
        own = [drop for drop in map(Drop.parse, entries(self.view[DROP])) if drop.is_for(self.view.name)]
        return tuple(str(drop) for drop in own if drop.kind or drop.between(days).any())

    def marks(self, line: Timeline | None = None) -> Marks:
        """The events, and the dropped days of one name's `line`."""
        events = [(event.date, event.label) for event in parse_events(self.view[EVENTS])]
        dropped = [line.dates[rows][[0, -1]] for rows in stretches(line.dropped)] if line else []
        return Marks(events, dropped)

    def history(self) -> History:
        """Raises `UnfinishedError` while there is none for these inputs."""
        request = self.request()
        if self.view[CANCELLED] == request.digest:
            raise UnfinishedError(None)
        (fitted,) = histories(self.view, [request])
        if isinstance(fitted, UnfinishedError):
            raise fitted
        return fitted.view(**vars(self.choices))

    def controls(self) -> list[Control]:
        view = self.view
        shortest = min(self.quoted_tenors, default=5.0)
        offered = [tenor for tenor in self.tenors if tenor >= shortest] if len(self.quoted_tenors) > 1 else [shortest]
        tenors = [(label, label) for label in map(tenor_label, offered)]
        shown = tenor_label(self.tenor if self.tenor in offered else offered[0])
        more = Button("history-more", "More", {"do": "apply", "values": {MORE.key: not view[MORE]}}, pressed=view[MORE])
        return [
            view.field(WINDOW, symbol=""),
            view.field(RETURNS),
            *([view.field(TENOR, shown, kind="select", options=tenors)] if len(tenors) > 1 else []),
            *self._rho_controls()[:1],
            more,
        ]

    def more_controls(self) -> list[Control]:
        view = self.view
        sigma_y: list[Control] = [view.field(SIGMA_Y)]
        if view[SIGMA_Y] == "option":
            typed = in_force(view, OPTION_VOL_VALUE.key)
            shown = float(typed[0].value) if typed else None
            sigma_y.append(view.field(OPTION_VOL_VALUE, shown, symbol="", placeholder="file"))
        return [
            view.field(START, placeholder="first day"),
            view.field(END, placeholder="last day"),
            *(sigma_y if "sigma_y" in MODEL_VALUES[view[shared.MODEL]] else []),
            view.field(SIGMA_Z),
            *self._rho_controls()[1:],
            *([view.field(FX_SHIFT)] if self.has_fx else []),
            view.field(EVENTS, placeholder="2012-07-26 Draghi's speech; 2012-09-06 OMT"),
        ]

    def _rho_controls(self) -> list[Control]:
        """Pooling needs two tenors, and a historical ρ needs exchange rates."""
        pool, hold = self.view.field(POOL, symbol=""), self.view.field(RHO_FROM)
        return [*([pool] if len(self.quoted_tenors) > 1 else []), *([hold] if self.has_fx else [])]
