"""From selected quotes and what is typed for them to a market and a model."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from analytics.calibration.fitting import Method
from analytics.calibration.rows import fit_blocks, fits_frame
from analytics.calibration.single import Calibration, calibrate
from analytics.calibration.targets import Use
from analytics.errors import InputError
from analytics.file_values import with_file_parameters, with_file_values
from analytics.inputs.assumptions import Assumptions, Owner, Typed
from analytics.inputs.selection import CLAUSE_NOTES, Selection, pair_quotes
from analytics.inputs.standard_terms import liquid_notes
from analytics.market.assembly import Given
from analytics.market.dates import DateLike
from analytics.market.market import Market
from analytics.market.quotes import is_simulated
from analytics.market.tenors import parse_tenors
from analytics.market.terms import TERMS
from analytics.models import MODELS, make_model
from analytics.models.base import Model
from analytics.notes import Note
from analytics.origins import ALL, Input, Inputs
from analytics.pricing import Prices, Tenors, price
from analytics.results import list_inputs

_ANY_MODELS = frozenset(name for kind in MODELS.values() for name in kind.parameters())


@dataclass(frozen=True, eq=False, repr=False)
class Setup:
    """The market and the model of one name on one day; or of many that share a pair, as the rows of a stack.

    `market` has the quotes, the rates and the recoveries. `model` has the typed values and the file's, and `held` names
    those that were typed. `quotes` are the rows of the loaded table that were taken.
    """

    market: Market
    model: Model
    held: frozenset[str]
    selections: tuple[Selection, ...]
    quotes: pd.DataFrame

    @cached_property
    def inputs(self) -> Inputs:
        """Each value, with its owner and its origin, before any calibration."""
        return list_inputs(self.market, self.model)

    @property
    def notes(self) -> tuple[Note, ...]:
        """How the quotes were taken, and what was left unused."""
        return self.market.notes

    @property
    def is_simulated(self) -> bool:
        """Whether the quotes say that they are made up."""
        return is_simulated(self.quotes)

    def with_model(self, assumptions: Assumptions) -> "Setup":
        """The same market, with its curve as already fitted, under the model and parameters of other `assumptions`."""
        market, like = self.market, self.selections[0] if self.selections else None
        typed = typed_for(assumptions, market.entity, like.seniority if like else "", market.liquid, market.contract)
        own = {name: each for name, each in typed.items() if name in MODELS[assumptions.model].parameters()}
        model = make_model(assumptions.model, **{name: float(each.value) for name, each in own.items()})
        market = market.recording(*(_record(name, each) for name, each in own.items()))
        return Setup(market, with_file_values(market, model), frozenset(own), self.selections, self.quotes)

    def calibrate(self, *, method: Method = "exact", tenors: Tenors | None = None, use: Use = "both") -> Calibration:
        """Fit whichever of γ and ρ is neither typed nor in the file.

        `method`, `tenors` and `use` are those of `calibrate`.
        """
        market = self.market
        if market.mode == "parameter" and market.tenors.size:
            market = market.replace(mode="market")
        return calibrate(market, self.model, hold=self.held, method=method, tenors=tenors, use=use)

    def calibrate_rows(
        self, *, method: Method = "exact", tenors: Tenors | None = None, use: Use = "both"
    ) -> pd.DataFrame:
        """Calibrate a stack: one row for each date and name. One that cannot be fitted has the reason as status.

        `method`, `tenors` and `use` are those of `calibrate`.
        """
        if not self.market.dates.ndim:
            raise InputError("This is one name on one day: use calibrate(). MarketData.setups gives stacks.")
        fitted = None if tenors is None else parse_tenors(tenors)
        hold = self.held | (self.model.given - {"gamma", "rho"})
        frame = pd.concat(map(fits_frame, fit_blocks(self.market, self.model, hold, method, fitted, use)))
        return frame.assign(liquid=self.market.liquid, contract=self.market.contract)

    def price(self, tenors: Tenors | None = None) -> Prices:
        """Both curves with nothing fitted: γ and ρ are 0 unless they are typed or in the file.

        `tenors` are in years or as "5Y": the quoted ones unless given.
        """
        return price(self.market, self.model, tenors)

    def __repr__(self) -> str:
        return f"Setup: {self.market.title}, {self.model.name} model\n{self.inputs!r}"


def typed_for(assumptions: Assumptions, name: str, seniority: str, liquid: str, contract: str) -> dict[str, Typed]:
    """All that is typed for a name in one pair, by parameter, but for the currencies' own rates."""
    typed = assumptions.of_name(name, seniority, contract)
    return typed | dict(assumptions.of_owner(Owner(pair=liquid + contract)))


def stacks(
    quotes: pd.DataFrame,
    rates: pd.DataFrame,
    selections: Iterable[Selection],
    assumptions: Assumptions,
    clause: str | None,
) -> list[Setup]:
    """The selected names' quotes, in as few stacks as keep each name's own values apart from the others'."""
    columns = [name for name in quotes if name in _ANY_MODELS]
    has_column = quotes[columns].notna().groupby(quotes["entity"]).any() if columns else None
    groups: dict[object, list[Selection]] = {}
    for each in selections:
        typed = typed_for(assumptions, each.name, each.seniority, each.liquid, each.contract)
        in_file = None if has_column is None else tuple(has_column.loc[each.name].to_numpy())
        key = each.seniority, each.settled, each.takes_quanto, tuple(typed.values()), in_file
        groups.setdefault(key, []).append(each)
    setups = []
    for group in groups.values():
        own, notes = pair_quotes(quotes[quotes["entity"].isin([each.name for each in group])], group[0], clause)
        if not own.empty:
            setups.append(_stack(own, notes, rates, tuple(group), assumptions))
    return setups


def restacked(stack: Setup, rates: pd.DataFrame, assumptions: Assumptions) -> Setup:
    """The quotes that a stack has chosen, under `assumptions` that would choose and group them in the same way."""
    notes = [note for note in stack.notes if note.code in CLAUSE_NOTES]
    return _stack(stack.quotes, notes, rates, stack.selections, assumptions)


def one_row(stack: Setup, assumptions: Assumptions) -> Setup:
    """The plain market and model of a stack of one row."""
    market = stack.market[0].replace(mode=assumptions.mode)
    values = stack.model.values()
    model = stack.model.replace(**{name: float(np.ravel(values[name])[0]) for name in stack.model.given})
    return Setup(market, model, stack.held, stack.selections, stack.quotes)


def without_quotes(rates: pd.DataFrame, assumptions: Assumptions, date: DateLike, liquid: str, contract: str) -> Setup:
    """For parameter mode, with the values that are typed for all names."""
    typed = typed_for(assumptions, "", "", liquid, contract)
    given = _given(rates, assumptions, typed, liquid, contract, "quarterly")
    market, model, held = _with_model(Market.blank(date, given), assumptions, typed, (), ())
    return Setup(market, model, held, (), pd.DataFrame())


def terms_only(
    rates: pd.DataFrame, assumptions: Assumptions, date: DateLike, liquid: str, contract: str, like: pd.DataFrame
) -> Setup:
    """No quotes, but the recoveries and the typed values of the name that has the quotes `like`, of any one day."""
    typed = typed_for(assumptions, like["entity"].iloc[0], like["seniority"].iloc[0], liquid, contract)
    given = _given(rates, assumptions, typed, liquid, contract, "isda")
    market, model, held = _with_model(Market.blank(date, given, like), assumptions, typed, (), ())
    return Setup(market, model, held, (), pd.DataFrame())


def _stack(
    quotes: pd.DataFrame, notes: list[Note], rates: pd.DataFrame, group: tuple[Selection, ...], assumptions: Assumptions
) -> Setup:
    """`quotes` and `notes` are those of `pair_quotes`."""
    like = group[0]
    typed = typed_for(assumptions, like.name, like.seniority, like.liquid, like.contract)
    given = _given(rates, assumptions, typed, like.liquid, like.contract, "isda")
    market = Market.assembled(_with_liquid(quotes, like.liquid), given)
    settled = list(like.settled)
    if len(clauses := [code for code in quotes["clause"].unique() if code]) == 1:
        settled.append(Input("clause", clauses[0], "", "file"))
    notes = [*notes, *(note for each in group for note in each.notes), *liquid_notes(market, group)]
    market, model, held = _with_model(market, assumptions, typed, settled, notes)
    market, model, _ = with_file_parameters(market, model, held)
    return Setup(market, model, held, group, quotes)


def _given(
    rates: pd.DataFrame, assumptions: Assumptions, typed: Mapping[str, Typed], liquid: str, contract: str, usual: str
) -> Given:
    terms = {name: each.value for name, each in typed.items() if name in TERMS}
    region = str(typed["region"].value) if "region" in typed else ""
    own = {code: assumptions.of_owner(Owner(currency=code)).get("rate") for code in (liquid, contract)}
    flat = {code: float(each.value) for code, each in own.items() if each}
    return Given(liquid, contract, assumptions.convention or usual, rates, terms, flat, region)


def _with_model(
    market: Market,
    assumptions: Assumptions,
    typed: Mapping[str, Typed],
    settled: Collection[Input],
    notes: Collection[Note],
) -> tuple[Market, Model, frozenset[str]]:
    """The model at the typed values, and the market with a record of whose they are."""
    known = MODELS[assumptions.model].parameters()
    own = {name: float(each.value) for name, each in typed.items() if name in known}
    records = [_record(name, each) for name, each in typed.items() if name in (*known, *TERMS, "region")]
    idle = [
        Note(f"{name} has no effect in the {assumptions.model} model.", "idle-parameter")
        for name in typed
        if name in _ANY_MODELS and name not in known
    ]
    market = market.varied(settled=(*market.settled, *settled, *records), notes=(*market.notes, *notes, *idle))
    return market, make_model(assumptions.model, **own), frozenset(own)


def _record(name: str, typed: Typed) -> Input:
    return Input(name, typed.value, ALL if typed.owner == Owner() else "", "typed")


def _with_liquid(quotes: pd.DataFrame, liquid: str) -> pd.DataFrame:
    """Quotes with none in the liquid currency gain an empty one, so that the pair keeps its direction."""
    if liquid in np.asarray(quotes["currency"]):
        return quotes
    blank = quotes[:1].filter(["date", "entity", "tenor_years"]).assign(currency=liquid, mid_bp=np.nan)
    return pd.concat([quotes, blank])
