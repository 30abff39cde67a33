"""A state with what follows from it: the data, the name on show, its market, model and fit. Pages read nothing else."""

from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, TypeVar, cast

import numpy as np

from analytics.calibration.single import Calibration
from analytics.errors import InputError, Question
from analytics.inputs.assumptions import BORROW, Assumptions, Owner, Typed
from analytics.inputs.borrowing import loan_for
from analytics.inputs.market_data import MarketData
from analytics.inputs.selection import Selection, choose_seniority
from analytics.inputs.setups import Setup
from analytics.market.dates import parse_date
from analytics.market.market import Market
from analytics.market.quotes import QUANTO
from analytics.market.tenors import parse_tenors
from analytics.models.base import Model
from analytics.notes import Note
from analytics.origins import Input, Inputs
from analytics.pricing import Engine, Prices, quoted_tenors
from analytics.results import list_inputs
from app.state import shared
from app.state.context import Context
from app.state.parameters import MODEL_VALUES, QUANTO_PARAMETERS
from app.state.pool import Pool
from app.state.settings import Setting, T
from app.state.state import State
from components.blocks import Block, Kept, Notes
from components.controls import Field

R = TypeVar("R")

TRIED = "tried"
"""For `ignoring`: the result rests on the typed values, and on none that is only being tried."""

NO_QUOTES = "There are no CDS quotes yet. Paste a dealer run anywhere on this page, or drop a file on it."
_OF_MODELS = frozenset(value.key for own in MODEL_VALUES.values() for value in own.values())
_CHOOSING = frozenset(setting.key for setting in (shared.ENTITY, shared.DATE, shared.SCOPE))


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
        return View(state, self.context, self.dragging)

    def in_sight(self, name: str, build: Callable[[], Sequence[Block]]) -> list[Block]:
        """What `build` makes: the chart, table or group with this id. Out of sight in a drag, it is not worked out."""
        unseen = [own for own in (name, f"{name}-card") if own in self.context.unseen]
        return [Kept(unseen[0])] if unseen else list(build())

    def cached(self, name: Hashable, compute: Callable[[], R], ignoring: Collection[str] = ()) -> R:
        """A result of the name on show and the side panel, but for the settings and values that it is `ignoring`.

        Whatever else it depends on, such as a page's own settings, must be in `name`.
        """
        settings = frozenset(
            (key, value)
            for key, value in self.state.settings.items()
            if key in shared.SHARED and key not in ignoring and key not in _CHOOSING
        )
        typed = frozenset((key, each) for key, each in self._in_force.items() if each.parameter not in ignoring)
        moved = () if TRIED in ignoring else [key for key in QUANTO_PARAMETERS if key not in ignoring]
        # The fit moves with a typed γ or ρ, so the other is kept by where it stands.
        sliders = tuple(float(self.model.values().get(key, 0.0)) for key in moved)
        return self.context.results.get((name, self._subject, settings, typed, sliders), compute)

    @cached_property
    def pool(self) -> Pool:
        return self.context.pool(self.state.sources)

    @property
    def data(self) -> MarketData:
        return self.pool.data

    @cached_property
    def assumptions(self) -> Assumptions:
        """All that is typed, with the model and the convention, as the library takes them."""
        mode = cast(Literal["market", "parameter"], self[shared.MODE])
        return replace(self.state.typed, model=self[shared.MODEL], convention=self[shared.CONVENTION], mode=mode)

    @cached_property
    def has_quotes(self) -> bool:
        """A paper's own set-up has nothing to do with the loaded quotes."""
        return bool(self.data.names) and not (self.state.preset and self[shared.MODE] == "parameter")

    @cached_property
    def name(self) -> str:
        """The name on show, or '' for none. Until one is chosen, it is the first that the page has most to say of."""
        if not self.has_quotes:
            return ""
        data = self.data
        if found := self[shared.ENTITY] and data.find(self[shared.ENTITY]):
            return found
        if self.state.settings.get("page") == "history":
            counts = self.context.results.get(("day counts", self.state.sources), lambda: _day_counts(data))
            return max(data.names, key=lambda name: (counts[name] > 1, has_basis(data, name)))
        names = (name for own in self.pool.names.values() for name in sorted(own) if data.find(name))
        return next((name for name in names if has_basis(data, name)), data.names[0])

    @cached_property
    def seniority(self) -> str:
        tiers = self.data.currencies(self.name)
        return choose_seniority(self.name, tiers, self[shared.SENIORITY] if self[shared.SENIORITY] in tiers else None)

    @cached_property
    def selection(self) -> Selection:
        """Which of its curves are on show. Where it has several contract currencies, the first stands in."""
        if not self.has_quotes:
            raise InputError(NO_QUOTES)

        def select(contract: str | None) -> Selection:
            return self.data.select(
                self.name, assumptions=self.assumptions, seniority=self.seniority, contract=contract
            )

        try:
            usual = select(None)
        except Question as question:
            if question.option != "contract":
                raise
            usual = select(question.choices[0])
        return usual if self[shared.CONTRACT] in ("", usual.liquid, usual.contract) else select(self[shared.CONTRACT])

    @cached_property
    def day(self) -> np.datetime64:
        """The name's latest day on or before the one chosen; or else its latest with a basis."""
        chosen = self.selection

        def compute() -> np.datetime64:
            quoted = self.days
            earlier = quoted[quoted <= parse_date(self[shared.DATE])] if self[shared.DATE] else quoted[:0]
            return earlier[-1] if earlier.size else self.data.latest_day(chosen)

        return self.context.results.get(("day", self.state.sources, chosen, self[shared.DATE]), compute)

    @property
    def days(self) -> np.ndarray:
        """Those on which the curves on show have quotes."""
        chosen = self.selection

        def compute() -> np.ndarray:
            own = self.data.quotes_of(chosen.name)
            own = own[own["seniority"] == chosen.seniority]
            in_pair = own[own["currency"].isin([chosen.liquid, chosen.contract, QUANTO])]
            return np.unique((in_pair if len(in_pair) else own)["date"].to_numpy().astype("datetime64[D]"))

        return self.context.results.get(("days", self.state.sources, chosen), compute)

    @property
    def curves(self) -> dict[str, Any]:
        """The keywords that choose the curves on show, for `MarketData.setup` and its kin."""
        chosen = self.selection
        is_usual = maybe(
            lambda: self.data.select(chosen.name, assumptions=self.assumptions, seniority=chosen.seniority)
        )
        contract = None if is_usual and is_usual.contract == chosen.contract else chosen.contract
        return {"seniority": chosen.seniority, "clause": self[shared.CLAUSE] or None, "contract": contract}

    @cached_property
    def setup(self) -> Setup:
        """The market and the model with the typed values and the file's, and nothing fitted."""
        return self.setup_for(self[shared.MODEL])

    def setup_for(self, model: str) -> Setup:
        """The same under any model. The market is kept while a model's parameters are dragged."""
        assumptions = replace(self.assumptions, model=model) if model != self[shared.MODEL] else self.assumptions
        plain = Assumptions(
            convention=assumptions.convention,
            mode=assumptions.mode,
            typed=tuple(each for each in assumptions.typed if each.parameter not in (*_OF_MODELS, BORROW)),
        )
        ignored = {TRIED, *_OF_MODELS, *shared.SHARED} - {"convention", "mode", "clause"}
        market = maybe(lambda: self.cached("market", lambda: self._setup(plain), ignored))
        return self._lent(market.with_model(assumptions), assumptions) if market else self._setup(assumptions)

    @property
    def fit_options(self) -> dict[str, Any]:
        """The keywords of `Setup.calibrate`."""
        tenors = parse_tenors(self[shared.FIT_TENORS]) if self[shared.FIT_TENORS] else None
        return {"method": self[shared.METHOD], "tenors": tenors, "use": self[shared.USE]}

    @cached_property
    def fit(self) -> Calibration:
        """What the quotes imply, holding what is typed or in the file, and whatever is being tried."""
        if not self.has_quotes:
            raise InputError("There are no quotes to fit.")
        return self.cached("fit", lambda: self.setup.calibrate(**self.fit_options), (TRIED, "tenor", "tenors"))

    @cached_property
    def fitted(self) -> dict[str, float]:
        """Those of γ and ρ that the quotes give."""
        fit = maybe(lambda: self.fit)
        found = {"gamma": (fit.gamma, fit.gamma_se), "rho": (fit.rho, fit.rho_se)} if fit else {}
        return {name: value for name, (value, error) in found.items() if not np.isnan(error)}

    @cached_property
    def tried(self) -> dict[str, float]:
        """Those of them that have been dragged elsewhere."""
        if not (self.state.tried.typed and self.fitted):
            return {}
        moved = self.state.tried.of_name(self.name, self.seniority, self.selection.contract)
        return {name: float(moved[name].value) for name in self.fitted if name in moved}

    @cached_property
    def market(self) -> Market:
        """In the chosen mode, or after the paper's method in parameter mode. It has the quotes in either."""
        return fit.market if (fit := self._papers_fit) else self.setup.market

    @cached_property
    def model(self) -> Model:
        """With γ and ρ where their sliders stand."""
        model = fit.model if (fit := self._papers_fit) else self.setup.model
        return model.replace(**self.fitted | self.tried)

    @property
    def parameter_values(self) -> dict[str, float]:
        """The model's parameters, with those worked out that were left to their defaults."""
        return {name: float(value) for name, value in self._resolved.values().items()}

    @cached_property
    def inputs(self) -> Inputs:
        """Each value on show, with its owner and its origin."""
        records = [Input(name, value, "", "fitted") for name, value in self.fitted.items()]
        records += [Input(name, value, "", "typed", TRIED) for name, value in self.tried.items()]
        return list_inputs(self.market.recording(*records), self._resolved)

    @cached_property
    def unfitted_inputs(self) -> Inputs:
        """The same without a fit, for a page that makes its own."""
        return self.inputs if self._papers_fit else list_inputs(self.market, self._resolve(self.setup.model))

    @property
    def gamma(self) -> float:
        return float(self.model.jump)

    @property
    def rho(self) -> float:
        return float(self.model.rho)

    @property
    def spot(self) -> Input:
        """One contract unit in liquid units."""
        return self.data.spot(self.setup, assumptions=self.assumptions)

    @property
    def tenor(self) -> float:
        return self[shared.TENOR]

    @cached_property
    def tenors(self) -> tuple[float, ...]:
        """The tenors to show, the chosen one among them."""
        listed = parse_tenors(self[shared.TENORS]) if self[shared.TENORS] else quoted_tenors(self.market)
        return tuple(sorted({*listed, self.tenor}))

    def engine(self, tenors: Sequence[float]) -> Engine:
        """Kept while γ and ρ are dragged, so always pass it `view.gamma` and `view.rho`."""
        ignored = ("tenor", "tenors", *QUANTO_PARAMETERS)
        key = "engine", bool(self._papers_fit), *tenors
        return self.cached(key, lambda: Engine(self.market, self.model, np.array(tenors)), ignored)

    def prices(self, tenors: Sequence[float]) -> Prices:
        return self.cached(("prices", *tenors), lambda: self.engine(tenors).prices(self.gamma, self.rho))

    @cached_property
    def pinned(self) -> "View | None":
        return self.of(self.state.pinned) if self.state.pinned else None

    def pinned_prices(self, tenors: Sequence[float]) -> Prices | None:
        pinned = self.pinned
        return maybe(lambda: pinned.prices(tenors)) if pinned else None

    @property
    def _papers_fit(self) -> Calibration | None:
        return maybe(lambda: self.fit) if self[shared.METHOD] == "paper" else None

    @cached_property
    def _resolved(self) -> Model:
        return self._resolve(self.model)

    def _resolve(self, model: Model) -> Model:
        resolved = self.cached("resolved", lambda: model.resolved(self.market.curve), QUANTO_PARAMETERS)
        return model.with_derived(**{name: resolved.values()[name] for name in resolved.derived})

    @cached_property
    def _subject(self) -> Hashable:
        """The data, and which of it is on show."""
        return (self.state.sources, self.selection, self.day) if self.has_quotes else self._no_quotes

    @property
    def _no_quotes(self) -> Hashable:
        return self.state.sources, self.state.preset is None, str(np.datetime64("today"))

    @cached_property
    def _in_force(self) -> dict[str, Typed]:
        """What is typed for the name, pair and currencies on show, under any model."""
        if self.has_quotes:
            chosen = self.selection
            owners = {Owner().key, Owner(pair=chosen.liquid + chosen.contract).key}
            owners |= {Owner(currency=code).key for code in (chosen.liquid, chosen.contract)}
            name = Owner(chosen.name).key[0]
            typed = [each for each in self.state.typed.typed if each.owner.key in owners or each.owner.key[0] == name]
        else:
            typed = list(self.state.typed.typed)
        return {f"{each.owner.key} {each.parameter}": each for each in typed if each.parameter != "spot"}

    def _lent(self, setup: Setup, assumptions: Assumptions) -> Setup:
        if not any(each.parameter == BORROW for each in self._in_force.values()):
            return setup
        clause = self.curves["clause"]
        key = "loan", self._subject, assumptions, clause
        loan = self.context.results.get(key, lambda: loan_for(self.data, setup, assumptions, clause))
        return loan.given_to(setup) if loan else setup

    def _setup(self, assumptions: Assumptions) -> Setup:
        if self.has_quotes:
            return self.data.setup(self.name, self.day, assumptions=assumptions, **self.curves)
        if assumptions.mode == "market":
            raise InputError(NO_QUOTES)
        return (MarketData() if self.state.preset else self.data).setup(assumptions=assumptions)


def has_basis(data: MarketData, name: str) -> bool:
    return max(map(len, data.currencies(name).values())) > 1


def _day_counts(data: MarketData) -> dict[Hashable, int]:
    return dict(data.quotes.groupby("entity")["date"].nunique().items())


def attempt(name: str, build: Callable[[], Sequence[Block]]) -> list[Block]:
    """The blocks, or in their place the reason why they cannot be had, so that the rest of the page stays."""
    try:
        return list(build())
    except InputError as error:
        text = error.problem if isinstance(error, Question) else str(error)
        return [Notes(f"{name}-error", [Note(text, "no-result", "error")])]


def maybe(compute: Callable[[], R]) -> R | None:
    """For what a page can do without."""
    try:
        return compute()
    except InputError:
        return None
