"""The ISDA basis apart from the quanto basis, for each day on which a name is quoted under both sets of terms."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from analytics.arrays import BP, Floats
from analytics.calibration.fitting import fit_rows
from analytics.calibration.rows import BLOCK, model_rows
from analytics.errors import InputError
from analytics.inputs.assumptions import Assumptions
from analytics.inputs.market_data import MarketData
from analytics.inputs.selection import Selection
from analytics.inputs.setups import Setup
from analytics.market.bootstrap import Bootstrapper
from analytics.market.clauses import EURO_G7
from analytics.market.dates import DateLike, parse_date
from analytics.market.market import Market
from analytics.market.quotes import QUANTO
from analytics.market.tenors import parse_tenor, tenor_label
from analytics.models.base import Model
from analytics.notes import Note, counted
from analytics.origins import Input, Inputs
from analytics.readers import entity_key
from analytics.redenomination.clauses import twin_quotes, twin_stacks
from analytics.redenomination.gap import Gap, Spreads
from analytics.redenomination.jumps import redenomination_jumps
from analytics.results import Result

_JUMPS = [
    "gamma_default", "gamma_default_se", "rho", "rho_se", "gamma_redenomination", "gamma_redenomination_se",
    "gamma_difference", "gamma_difference_se", "gamma_default_any_rho_low", "gamma_default_any_rho_high",
    "gamma_redenomination_any_rho_low", "gamma_redenomination_any_rho_high", "status",
]  # fmt: skip
_GUIDE = (
    "The chance of redenomination is a guide, as the market prices it. It takes the two events as independent, with "
    "one recovery. It is too high because the 2014 terms also deliver more after a restructuring, and too low if "
    "redenomination loses less than default does."
)


@dataclass(frozen=True, eq=False, repr=False)
class Redenomination(Result):
    """One name's 2003 and 2014 contracts, set against each other on each day that has both.

    The name is `entity`, and its currencies are `liquid` and `contract`. `clauses` are the two, such as ("CR", "CR14").
    Leaving the euro triggers only the second for Italy, France and Germany, which are `is_covered`. For another name
    the same figures measure what else the 2014 terms add. `notes` say how far the figures can be trusted.
    """

    entity: str
    liquid: str
    contract: str
    clauses: tuple[str, str]
    is_covered: bool
    notes: tuple[Note, ...]
    _inputs: Inputs = field(repr=False)
    _tenors: pd.DataFrame = field(repr=False)
    _jumps: pd.DataFrame = field(repr=False)

    @property
    def inputs(self) -> Inputs:
        """Each value that this rests on, with its owner and its origin."""
        return self._inputs

    def by_tenor(self) -> pd.DataFrame:
        """One row for each day and tenor. Each figure has its standard error beside it, in a column with `_se`.

        There are the four spreads; the ISDA basis, 2014 less 2003, in each currency; the quanto basis under each
        clause; and in each currency the `probability` of redenomination by that tenor, 1 − p(2014)/p(2003).
        """
        return self._tenors.copy()

    def to_frame(self, tenor: str | float = 5.0) -> pd.DataFrame:
        """One row for each day: its figures at `tenor`, or at the nearest that has both clauses, and the two jumps.

        `tenor` is in years or as "5Y". `gamma_difference` is the jump at redenomination less that at default. Their
        errors are correlated, so it has its own. `status` says what is missing or doubtful.
        """
        table = self._tenors
        has_gap = table[["isda_basis_liquid_bp", "isda_basis_contract_bp"]].notna().any(axis=1)
        distance = (table["tenor_years"] - parse_tenor(tenor)).abs() + 1000 * ~has_gap
        return table.loc[distance.groupby(table["date"]).idxmin()].merge(self._jumps, on="date")

    def summary(self) -> str:
        return "\n".join([self.describe(), *(f"  {note.level}: {note}" for note in self.notes)])

    def describe(self, tenor: str | float = 5.0) -> str:
        """The latest day's figures at `tenor`, in years or as "5Y", each with its error, for reading."""
        frame = self.to_frame(tenor)
        row, (old, new) = frame.iloc[-1], self.clauses
        lines = [f"Redenomination: {self.entity}, {old} and {new}, {counted(len(frame), 'day')}"]
        lines.append(f"  On {row['date']:%Y-%m-%d}, at {tenor_label(row['tenor_years'])}:")
        for label, name, error, form in (
            (f"ISDA basis in {self.liquid}, bp", "isda_basis_liquid_bp", "isda_basis_liquid_se_bp", ".1f"),
            (f"ISDA basis in {self.contract}, bp", "isda_basis_contract_bp", "isda_basis_contract_se_bp", ".1f"),
            (f"quanto basis under {old}, bp", "quanto_basis_2003_bp", "quanto_basis_2003_se_bp", ".1f"),
            (f"quanto basis under {new}, bp", "quanto_basis_2014_bp", "quanto_basis_2014_se_bp", ".1f"),
            (f"probability in {self.liquid}", "probability_liquid", "probability_liquid_se", ".2%"),
            (f"probability in {self.contract}", "probability_contract", "probability_contract_se", ".2%"),
            ("jump at default", "gamma_default", "gamma_default_se", ".3f"),
            ("jump at redenomination", "gamma_redenomination", "gamma_redenomination_se", ".3f"),
        ):
            if not np.isnan(row[name]):
                lines.append(
                    f"    {label:<30}{row[name]:>8{form}} "
                    + ("held" if np.isnan(row[error]) else f"± {row[error]:{form}}")
                )
        return "\n".join([*lines, f"    status: {row['status']}"])


def names_with_both_clauses(data: MarketData) -> list[str]:
    return sorted(twin_quotes(data.quotes)["entity"].unique())


def split_redenomination(
    data: MarketData,
    name: str | None = None,
    date: DateLike | None = None,
    *,
    assumptions: Assumptions | None = None,
    seniority: str | None = None,
    contract: str | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Redenomination:
    """Tell default from redenomination, for a `name` in `data` that is quoted under the 2003 and the 2014 terms.

    Survival from redenomination is p(2014)/p(2003) in each currency. The 2003 pair gives the jump at default and ρ,
    as `calibrate` does. At that ρ, the two currencies' ISDA bases give the jump at redenomination. Two curves in one
    currency give the ISDA basis and the probability; the second jump needs all four.

    It covers every such day unless a `date` is given. `assumptions`, `seniority` and `contract` are those of
    `MarketData.setup`. A typed ρ is held. A γ that is typed or in the file may be for either event or for a
    blend, and is not used. `progress(done, total)` is called as days finish.

    >>> found = split_redenomination(MarketData.read("assets/examples/simulated-clauses.csv"), date="2023-12-29")
    >>> found.clauses
    ('CR', 'CR14')
    """
    assumptions = replace(assumptions or Assumptions(), mode="market")
    twins = twin_quotes(data.quotes_of(name))
    chosen = data.select(name, assumptions=assumptions, seniority=seniority, contract=contract)
    if not seniority and len(twins) and chosen.seniority not in set(twins["seniority"]):
        chosen = data.select(name, assumptions=assumptions, seniority=twins["seniority"].iloc[0], contract=contract)
    clause, dates = _clause_and_days(twins, chosen, date)
    quotes = data.quotes_of(name)
    has_gamma = "gamma" in assumptions.of_name(chosen.name, chosen.seniority, chosen.contract) or bool(
        quotes.filter(["gamma"]).notna().to_numpy().any()
    )
    quotes, assumptions = quotes.drop(columns="gamma", errors="ignore"), assumptions.without("gamma")
    old, new = twin_stacks(
        quotes[quotes["seniority"] == chosen.seniority], data.rates, chosen, assumptions, clause, dates
    )
    hold = old.held | (old.model.given - {"gamma", "rho"})
    parts = []
    for first in range(0, len(dates), BLOCK):
        rows = slice(first, first + BLOCK)
        parts.append(_split(old.market[rows], new.market[rows], model_rows(old.model, rows), hold))
        if progress:
            progress(min(rows.stop, len(dates)), len(dates))
    tenors, jumps = (pd.concat(own, ignore_index=True) for own in zip(*parts, strict=True))
    is_covered = entity_key(chosen.name) in EURO_G7 or old.is_simulated
    tenors.insert(1, "entity", chosen.name)
    tenors.insert(2, "liquid", chosen.liquid)
    tenors.insert(3, "contract", chosen.contract)
    notes, inputs = _notes(old, new, is_covered, has_gamma), _inputs(old, jumps)
    clauses = clause, f"{clause}14"
    return Redenomination(
        chosen.name, chosen.liquid, chosen.contract, clauses, is_covered, notes, inputs, tenors, jumps
    )


def _clause_and_days(twins: pd.DataFrame, chosen: Selection, date: DateLike | None) -> tuple[str, list[pd.Timestamp]]:
    currencies = [chosen.liquid, chosen.contract, *([QUANTO] if chosen.takes_quanto else [])]
    twins = twins[(twins["seniority"] == chosen.seniority) & twins["currency"].isin(currencies)]
    if twins.empty:
        raise InputError(
            f"{chosen.name} is not quoted under both the 2003 and the 2014 terms, such as CR and CR14, "
            f"at one tenor on one day in {chosen.liquid} or in {chosen.contract}."
        )
    if date is not None:
        first, last = (f"{day:%Y-%m-%d}" for day in twins["date"].agg(["min", "max"]))
        if (twins := twins[twins["date"] == parse_date(date)]).empty:
            when = f"on {first}" if first == last else f"from {first} to {last}"
            raise InputError(f"{chosen.name} is not quoted under both clauses on {parse_date(date)}, only {when}.")
    clause = str(twins["clause"].mode().iloc[0])
    return clause, sorted(twins["date"][twins["clause"] == clause].unique())


def _split(old: Market, new: Market, model: Model, hold: frozenset[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The tables by tenor and by day, for one block. Both curves of a currency take the 2003 quotes' recovery."""
    liquid, contract = (
        Gap(of(old), of(new), old.tenors, Bootstrapper(old.convention, old.dates, old.tenors, discount, recovery, code))
        for of, discount, recovery, code in (
            (Spreads.liquid, old.discount, old.recovery, old.liquid),
            (Spreads.contract, old.discount_contract, old.recovery_contract, old.contract),
        )
    )
    # A day with no liquid quote is flawed as a market, and still has its contract currency's gap.
    flaws = [np.where(each.liquid_quotes.quoted.any(axis=-1), each.flaws, "") for each in (old, new)]
    flaw = np.where(flaws[0] == "", flaws[1], flaws[0])
    jumps = _jumps(old, model, hold, liquid, contract).reindex(columns=_JUMPS)
    jumps[flaw != ""] = np.nan
    remarks = [np.where(flaw == "", jumps["status"], flaw)]
    for code, gap in ((old.liquid, liquid), (old.contract, contract)):
        remarks.append(
            np.where(gap.shared.any(axis=-1) & ~gap.is_fitted, f"no hazard fits one of the {code} curves", "")
        )
        remarks.append(
            np.where((gap.spread <= 0).any(axis=-1), f"the 2014 {code} spread is not the higher at every tenor", "")
        )
    jumps["status"] = ["; ".join(filter(None, own)) or "ok" for own in zip(*remarks, strict=True)]
    return _by_tenor(old, liquid, contract, np.asarray(flaw == "")), jumps.assign(date=old.dates)


def _jumps(old: Market, model: Model, hold: frozenset[str], liquid: Gap, contract: Gap) -> pd.DataFrame:
    days = range(len(old.dates))
    if not model.has_jump():
        return pd.DataFrame({"status": f"the {model.name} model has no jump"}, index=days)
    has_pair = old.liquid_quotes.quoted.any(axis=-1) & (old.contract_quotes.quoted | old.quanto_quotes.quoted).any(
        axis=-1
    )
    lacking = "the jumps need all four curves"
    if not has_pair.any():
        return pd.DataFrame({"status": lacking}, index=days)
    fits = fit_rows(old, model, hold)
    found = redenomination_jumps(fits, liquid, contract)
    own = [("" if text == "ok" else f"2003 pair: {text}") for text in fits.statuses()]
    status = ["; ".join(filter(None, pair)) for pair in zip(own, found["reason"], strict=True)]
    return found.assign(
        gamma_default=fits.x[:, 0],
        gamma_default_se=fits.errors[:, 0],
        rho=fits.x[:, 1],
        rho_se=fits.errors[:, 1],
        gamma_default_any_rho_low=fits.gamma_any_rho[:, 0],
        gamma_default_any_rho_high=fits.gamma_any_rho[:, 1],
        status=np.where(has_pair, status, lacking),
    )


def _by_tenor(market: Market, liquid: Gap, contract: Gap, is_sound: np.ndarray) -> pd.DataFrame:
    spreads: dict[str, Floats] = {}
    chances: dict[str, Floats] = {}
    gaps = {"liquid": liquid, "contract": contract}
    for side, gap in gaps.items():
        spreads |= {f"{side}_2003_bp": gap.old.mid, f"{side}_2014_bp": gap.new.mid}
        chance, error = np.where(is_sound[:, None], gap.probability(), np.nan)
        chances |= {f"probability_{side}": chance, f"probability_{side}_se": error}
    for side, gap in gaps.items():
        spreads |= {f"isda_basis_{side}_bp": gap.spread, f"isda_basis_{side}_se_bp": gap.error}
    for year, ours, theirs in (("2003", liquid.old, contract.old), ("2014", liquid.new, contract.new)):
        basis = ours.mid - theirs.mid
        error = np.where(np.isnan(basis), np.nan, theirs.quanto_error(ours))
        spreads |= {f"quanto_basis_{year}_bp": basis, f"quanto_basis_{year}_se_bp": error}
    frame = pd.DataFrame(
        {
            "date": np.repeat(market.dates, len(market.tenors)),
            "tenor_years": np.tile(market.tenors, len(market.dates)),
            **{name: np.round(values / BP, 9).ravel() for name, values in spreads.items()},
            **{name: values.ravel() for name, values in chances.items()},
        }
    )
    return frame.dropna(subset=list(spreads), how="all")


def _notes(old: Setup, new: Setup, is_covered: bool, has_gamma: bool) -> tuple[Note, ...]:
    name = old.selections[0].name
    notes = [Note("These quotes are simulated.", "simulated")] if old.is_simulated else []
    if is_covered:
        notes.append(Note(_GUIDE, "redenomination-guide"))
    else:
        text = (
            f"Only for Italy, France and Germany does leaving the euro trigger the 2014 contract alone. For {name} "
            "the gap is what the 2014 terms deliver more after a restructuring, and no chance of redenomination."
        )
        notes.append(Note(text, "not-redenomination", "warning", name))
    if has_gamma:
        text = f"The γ that is set for {name} is not used here: both jumps are fitted to the quotes."
        notes.append(Note(text, "gamma-not-held", place=name))
    if np.any(old.market.recovery != new.market.recovery):
        text = "The file's recovery differs between the clauses. That of the 2003 quotes is used for both."
        notes.append(Note(text, "one-recovery", place=name))
    return tuple(dict.fromkeys([*notes, *old.notes, *new.notes]))


def _inputs(old: Setup, jumps: pd.DataFrame) -> Inputs:
    """A γ or ρ that any day fits counts as fitted, and one that no figure rests on is left out."""
    errors = {"gamma": jumps["gamma_default_se"], "rho": jumps["rho_se"]}
    found = []
    for each in old.inputs:
        if each.name in errors and errors[each.name].notna().any():
            found.append(Input(each.name, np.nan, each.owner, "fitted", "day by day"))
        elif each.name != "clause" and (
            each.name not in old.model.parameters() or jumps["gamma_default"].notna().any()
        ):
            found.append(each)
    return Inputs(found)
