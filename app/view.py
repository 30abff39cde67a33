"""A state with what follows from it: the quotes, the market, the model and the fit. Pages read nothing else."""

from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, TypeVar, cast

import numpy as np

from analytics.calibration.fitting import Method
from analytics.calibration.rows import with_file_parameters
from analytics.calibration.single import Calibration, calibrate
from analytics.calibration.targets import Use
from analytics.errors import InputError
from analytics.market.market import Market
from analytics.market.quotes import is_simulated
from analytics.market.tenors import parse_tenors
from analytics.models import make_model
from analytics.models.base import Model
from analytics.pricing import Engine, Prices, quoted_tenors
from analytics.readers import Reading
from app.memo import Memo
from app.selection import Selection, select
from app.server.services import Services
from app.state import shared
from app.state.datasets import Dataset, example
from app.state.settings import Setting, T
from app.state.state import State
from components.blocks import Block, Note, Notes
from components.controls import Field
from components.theme import Look

R = TypeVar("R")

QUANTO_PARAMETERS = ("gamma", "rho")
_CHOICE_OF_QUOTES = shared.ENTITY, shared.DATE, shared.LIQUID, shared.CONTRACT


@dataclass(frozen=True)
class Context:
    """What one server process shares between requests. Large results have a short memory of their own."""

    services: Services
    results: Memo = field(default_factory=lambda: Memo(400))
    large_results: Memo = field(default_factory=lambda: Memo(12))


@dataclass(frozen=True)
class View:
    """Whatever cannot be had from the inputs raises `InputError` when it is asked for."""

    state: State
    context: Context
    dragging: bool = False
    """While a slider moves, a page may put off what is slow and show its `Progress`."""

    def __getitem__(self, setting: Setting[T]) -> T:
        return cast(T, self.state.settings.get(setting.key, setting.default))

    def is_set(self, setting: Setting[T]) -> bool:
        return setting.key in self.state.settings

    def field(self, setting: Setting[T], shown: T | None = None, **changes: Any) -> Field:
        """The setting's control, with its error. `shown` stands in for its value, and `changes` alter the `Field`."""
        made = setting.field(self[setting] if shown is None else shown)
        return replace(made, **{"error": self.state.errors.get(setting.key, ""), **changes})

    def of(self, state: State) -> "View":
        return View(state, self.context)

    def cached(self, name: Hashable, compute: Callable[[], R], ignoring: Collection[str] = ()) -> R:
        """A result of the quotes, the rates and the side panel, but for the settings that it is `ignoring`.

        Whatever else it depends on, such as a page's own settings, must be in `name`.
        """
        settings = frozenset(
            (key, value) for key, value in self.state.settings.items() if key in shared.SHARED and key not in ignoring
        )
        return self.context.results.get((name, settings, self.dataset("quotes"), self.dataset("rates")), compute)

    def dataset(self, slot: str) -> Dataset:
        return self.state.data.get(slot) or example(slot)

    def read(self, dataset: Dataset) -> Reading:
        pair, store = (self[shared.LIQUID] or None, self[shared.CONTRACT] or None), self.context.services.store
        return self._memo(dataset).get(("reading", dataset, *pair), lambda: dataset.read(store, *pair))

    def reading(self, slot: str) -> Reading:
        return self.read(self.dataset(slot))

    def is_simulated(self, slot: str) -> bool:
        key = "simulated", self.dataset(slot)
        return self.context.results.get(key, lambda: is_simulated(self.reading(slot).quotes))

    def look(self, slots: Sequence[str]) -> Look:
        """With the stamp and the credit that charts of these slots' data must carry."""
        simulated = any(maybe(partial(self.is_simulated, slot)) for slot in slots)
        source = "; ".join(self.dataset(slot).description for slot in slots)
        return Look(stamp="Simulated data" if simulated else "", source=source)

    @cached_property
    def selection(self) -> Selection:
        choice = [self[setting] for setting in _CHOICE_OF_QUOTES]
        key = ("selection", self.dataset("quotes"), *choice)
        return self.context.results.get(key, lambda: select(self.reading("quotes").quotes, *choice))

    @property
    def market_options(self) -> dict[str, Any]:
        """The convention, the rate curves and the typed terms, as keywords for `Market`."""
        terms = {name: self[setting] for name, setting in shared.TERM_SETTINGS.items() if self.is_set(setting)}
        rates = self.reading("rates" if self.dataset("rates").files else "quotes").rates
        return {"convention": self[shared.CONVENTION], "rates": rates, **terms}

    @cached_property
    def market(self) -> Market:
        """In the chosen mode. It has the quotes in either."""
        mode = self[shared.MODE]
        ignored = shared.SHARED.keys() - {*shared.TERM_SETTINGS, "convention", *(s.key for s in _CHOICE_OF_QUOTES)}

        def compute() -> Market:
            chosen = self.selection
            market = Market.stack(chosen.quotes, chosen.liquid, chosen.contract, **self.market_options)[0]
            return market.replace(mode=mode).checked()

        return self.cached(("market", mode), compute, ignored)

    def model_named(self, name: str) -> Model:
        """Any model, at the panel's values and the file's own columns."""
        typed = {key: self[setting] for key, setting in shared.MODEL_SETTINGS[name].items() if self.is_set(setting)}
        market, model, _ = with_file_parameters(self.market, make_model(name, **typed), typed)
        if flaw := market.flaws.item():
            raise InputError(flaw)
        return model

    @cached_property
    def model(self) -> Model:
        return self.model_named(self[shared.MODEL])

    @property
    def parameter_values(self) -> dict[str, float]:
        """The model's parameters, with those worked out that were left to their defaults."""
        resolved = self.cached("resolved", lambda: self.model.resolved(self.market.curve), QUANTO_PARAMETERS)
        return {name: float(value) for name, value in (resolved.values() | self.model.values()).items()}

    @property
    def gamma(self) -> float:
        return float(self.model.jump)

    @property
    def rho(self) -> float:
        return float(self.model.rho)

    @property
    def tenor(self) -> float:
        return self[shared.TENOR]

    @cached_property
    def tenors(self) -> tuple[float, ...]:
        """The tenors to show, the chosen one among them."""
        listed = parse_tenors(self[shared.TENORS]) if self[shared.TENORS] else quoted_tenors(self.market)
        return tuple(sorted({*listed, self.tenor}))

    @property
    def held(self) -> tuple[str, ...]:
        return tuple(name for name, flag in shared.HOLD.items() if self[flag])

    @property
    def fit_options(self) -> dict[str, Any]:
        """The keywords of `calibrate`."""
        tenors = parse_tenors(self[shared.FIT_TENORS]) if self[shared.FIT_TENORS] else None
        method, use = cast(Method, self[shared.METHOD]), cast(Use, self[shared.USE])
        return {"hold": self.held, "method": method, "tenors": tenors, "use": use}

    @cached_property
    def fit(self) -> Calibration:
        """What the quotes imply, wherever the sliders for γ and ρ stand, unless one is held or has to be."""

        def compute() -> Calibration:
            market = self.of(self.state.with_settings({"mode": None})).market
            return calibrate(market, self.model, **self.fit_options)

        ignored = {"mode", "tenor", "tenors", *QUANTO_PARAMETERS} - set(self.held)
        fit = self.cached("fit", compute, ignored)
        if np.isnan(fit.rho_se) and fit.rho != self.rho:
            return self.cached("fit", compute, ignored - {"rho"})
        return fit

    def engine(self, tenors: Sequence[float]) -> Engine:
        """Kept while γ and ρ are dragged, so always pass it `view.gamma` and `view.rho`."""
        ignored = ("tenor", "tenors", *QUANTO_PARAMETERS)
        return self.cached(("engine", *tenors), lambda: Engine(self.market, self.model, np.array(tenors)), ignored)

    def prices(self, tenors: Sequence[float]) -> Prices:
        return self.cached(("prices", *tenors), lambda: self.engine(tenors).prices(self.gamma, self.rho))

    @cached_property
    def pinned(self) -> "View | None":
        return self.of(self.state.pinned) if self.state.pinned else None

    def pinned_prices(self, tenors: Sequence[float]) -> Prices | None:
        pinned = self.pinned
        return maybe(lambda: pinned.prices(tenors)) if pinned else None

    def _memo(self, dataset: Dataset) -> Memo:
        return self.context.results if dataset.travels else self.context.large_results


def attempt(name: str, build: Callable[[], Sequence[Block]]) -> list[Block]:
    """The blocks, or in their place the reason why they cannot be had, so that the rest of the page stays."""
    try:
        return list(build())
    except InputError as error:
        return [Notes(f"{name}-error", [Note(str(error), "error")])]


def maybe(compute: Callable[[], R]) -> R | None:
    """For what a page can do without."""
    try:
        return compute()
    except InputError:
        return None
