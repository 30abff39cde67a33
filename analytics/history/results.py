"""A calibrated history, and the quick questions that can be put to it."""

import io
import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypedDict, Unpack

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Dates, Floats
from analytics.errors import InputError
from analytics.history.dropping import Drop
from analytics.history.evidence import Evidence, weigh_evidence
from analytics.history.quality import Finding, flagged_days, inspect
from analytics.history.rules import rules_by_day, summarise_rules
from analytics.history.screen import screen_row
from analytics.history.series import Frequency
from analytics.history.table import Run, entity_rows
from analytics.history.timeline import Timeline
from analytics.history.view import RhoSource, View
from analytics.market.dates import DAY, days
from analytics.market.tenors import tenor_label
from analytics.notes import Note, listing
from analytics.origins import Inputs, joined
from analytics.readers import entity_key
from analytics.results import Result, short_table


class _Choices(TypedDict, total=False):
    window: int
    tenor: float
    returns: Frequency
    pool: int
    rho_from: RhoSource
    fx_shift: int
    rho: float | None
    start: str | None
    end: str | None
    drop: Collection[str]


@dataclass(frozen=True, eq=False, repr=False)
class History(Result):
    """Daily fits of one or more entities. Where there is only one, no method needs to be told which."""

    _table: pd.DataFrame = field(repr=False)
    _runs: Mapping[str, Run]
    """By entity. Those that were calibrated together share one."""
    _view: View = field(default_factory=View)

    def view(self, **choices: Unpack[_Choices]) -> "History":
        """The same fits under other `choices`. Nothing is calibrated again.

        The historical correlation is over a number `window` of "daily" or "weekly" `returns` (50 daily ones at first)
        of the spread at `tenor` (1 year at first), with the exchange rate moved `fx_shift` days later. ρ is pooled over
        the last `pool` business days. On a day with one tenor it is held, and `rho_from` says whether at the
        "historical" value or at the "typed" one, which is the decimal `rho` or else the model's. Days before `start`
        and after `end` are left out of everything.

        Each of `drop` is a day ("2012-03-05"), a stretch ("2012-03-05..2012-03-20"), or all that are `flagged` as
        "spikes" or "stale"; for one name, lead it with the name and a colon. Those days count in no statistic, and
        their rows have the status "dropped".
        """
        view = replace(self._view, **choices)
        for run in self._distinct_runs:
            if view.tenor not in run.tenors:
                known = ", ".join(map(tenor_label, run.tenors))
                raise InputError(f"These quotes give no {tenor_label(view.tenor)} spread. Choose from {known}.")
        if view.rho_from == "historical" and not any(run.has_fx for run in self._distinct_runs):
            raise InputError("Holding ρ at its historical value needs a series of exchange rates.")
        viewed = replace(self, _view=view)
        if not viewed.entities:
            first, last = (f"{date:%Y-%m-%d}" for date in self._table["date"].agg(["min", "max"]))
            raise InputError(f"There are no quotes in that period. They run from {first} to {last}.")
        for drop in map(Drop.parse, view.drop if "drop" in choices else ()):
            rows = self._table["entity"].isin([name for name in self._runs if drop.is_for(name)])
            if not rows.any():
                raise InputError(f"'{drop}' drops nothing: the history has no entity {drop.entity}.")
            if not (drop.kind or self._table["date"][rows].between(drop.first, drop.last).any()):
                raise InputError(f"'{drop}' drops nothing: there are no quotes then.")
        return viewed

    @property
    def entities(self) -> list[str]:
        """The names that have days in the period."""
        return list(self._rows)

    @property
    def notes(self) -> list[Note]:
        """What was assumed, and how the inputs were taken."""
        simulated = [name for name, run in self._runs.items() if run.simulated]
        whose = "These quotes" if len(simulated) == len(self._runs) else f"The quotes for {listing(simulated)}"
        label = [Note(f"{whose} are simulated.", "simulated")] if simulated else []
        return list(dict.fromkeys([*label, *(note for run in self._distinct_runs for note in run.notes)]))

    @property
    def inputs(self) -> Inputs:
        """Each value that the fits rest on, with its owner and its origin."""
        return joined(run.inputs for run in self._distinct_runs)

    def summary(self) -> str:
        by_name = self.to_frame().groupby("entity")
        table = by_name.agg(
            first=("date", "min"), last=("date", "max"), fitted=("gamma", "count"), mean_gamma=("gamma", "mean"),
            mean_rho=("rho", "mean"),
        )  # fmt: skip
        return f"History: {self._distinct_runs[0].model} model\n{short_table(self._labelled(table.reset_index()))}"

    def to_frame(self, entity: str | None = None) -> pd.DataFrame:
        """One row for each date and name, or for one `entity`. Columns that end in `_low` and `_high` are 95% bands."""
        lines = list(self._timelines(entity))
        tables = [line.table() for line in lines]
        frame = pd.DataFrame(
            {
                "date": np.concatenate([line.dates for line in lines]),
                "entity": np.repeat([line.entity for line in lines], [len(line.dates) for line in lines]),
                **{name: np.concatenate([table[name] for table in tables]) for name in tables[0]},
            }
        )
        return self._labelled(frame.sort_values("date", kind="stable", ignore_index=True))

    def screen(self) -> pd.DataFrame:
        """One row for each entity: its latest figures, their change in a month, and how unusual they are for it."""
        return self._labelled(pd.DataFrame(map(screen_row, self._timelines(None))))

    def evidence(self, entity: str | None = None) -> Evidence:
        """The mean devaluation of one `entity`, its correlation, and whether diffusion alone can explain its basis."""
        return weigh_evidence(timeline(self, entity))

    def rules(self, entity: str | None = None) -> pd.DataFrame:
        """How well the relative basis of one `entity` gives γ, and the hedging-cost rule ρ: overall and by year."""
        return self._labelled(summarise_rules(rules_by_day(timeline(self, entity))))

    def quality(self, entity: str | None = None) -> list[Finding]:
        """What is untidy in the data of one `entity`, and what was done about it."""
        return inspect(timeline(self, entity))

    def flagged(self, entity: str | None = None) -> pd.DataFrame:
        """Each one-day spike and stale stretch, of all names or of one `entity`, and whether it is `dropped`.

        `view` takes the text in `drop`.
        """
        return self._labelled(pd.concat(map(flagged_days, self._timelines(entity)), ignore_index=True))

    def _labelled(self, frame: pd.DataFrame) -> pd.DataFrame:
        simulated = [name for name, run in self._runs.items() if run.simulated]
        if not simulated:
            return frame
        return frame.assign(origin=np.where(frame["entity"].isin(simulated), "simulated", ""))

    @property
    def _distinct_runs(self) -> list[Run]:
        return list({id(run): run for run in self._runs.values()}.values())

    @cached_property
    def _rows(self) -> dict[str, slice]:
        dates = days(self._table["date"].to_numpy())
        period = days([self._view.start or dates.min(), self._view.end or dates.max()]) + DAY * np.array([0, 1])
        rows = entity_rows(self._table["entity"].to_numpy(object))
        edges = {name: own.start + np.searchsorted(dates[own], period) for name, own in rows.items()}
        return {name: slice(first, last) for name, (first, last) in edges.items() if first < last}

    @cached_property
    def _columns(self) -> tuple[Dates, NDArray[np.object_], dict[str, Floats]]:
        """The dates, the statuses and the numbers."""
        table = self._table
        numbers = {str(name): table[name].to_numpy(float) for name in table.select_dtypes("number")}
        return days(table["date"].to_numpy()), table["status"].to_numpy(object), numbers

    def _timelines(self, entity: str | None) -> Iterator[Timeline]:
        names = [entity] if entity in self._rows else self.entities
        if entity is not None and not (names := [name for name in names if entity_key(name) == entity_key(entity)]):
            raise InputError(f"The history has no entity {entity}.")
        dates, status, numbers = self._columns
        for name in names:
            rows = self._rows[name]
            columns = {key: values[rows] for key, values in numbers.items()}
            yield Timeline.of(name, dates[rows], columns, status[rows], self._runs[name], self._view)


def joined_histories(parts: Sequence[History], notes: Sequence[Note] = ()) -> History:
    """Histories of different entities as one, with more `notes`."""
    runs = {name: run for part in parts for name, run in part._runs.items()}
    parts[0]._distinct_runs[0].notes.extend(notes)
    table = pd.concat([part._table for part in parts]).sort_values("entity", kind="stable", ignore_index=True)
    return History(table, runs)


def timeline(history: History, entity: str | None = None) -> Timeline:
    if entity is None and len(names := history.entities) > 1:
        raise InputError(f"The history has {len(names)} entities. Name one, such as {names[0]}.")
    return next(history._timelines(entity))


def to_bytes(history: History) -> bytes:
    """The slow part's result as arrays and JSON, so that reading it back runs no code."""
    table, packed = history._table, io.BytesIO()
    numbers = table.select_dtypes("number")
    (entities, names), (statuses, texts) = pd.factorize(table["entity"]), pd.factorize(table["status"])
    runs = [
        (run.to_json(), [name for name, own in history._runs.items() if own is run]) for run in history._distinct_runs
    ]
    about = {"runs": runs, "columns": list(numbers), "names": list(names), "texts": list(texts)}
    text = np.frombuffer(json.dumps(about).encode(), dtype=np.uint8)
    np.savez(packed, text, numbers.to_numpy(), table["date"].to_numpy(), entities, statuses)
    return packed.getvalue()


def from_bytes(data: bytes) -> History:
    text, numbers, dates, entities, statuses = np.load(io.BytesIO(data), allow_pickle=False).values()
    about = json.loads(text.tobytes())
    labels = {"entity": pd.Index(about["names"])[entities], "status": pd.Index(about["texts"])[statuses]}
    table = pd.DataFrame(numbers, columns=about["columns"]).assign(date=dates, **labels)
    runs = [(Run.from_json(stored), names) for stored, names in about["runs"]]
    return History(table, {name: run for run, names in runs for name in names})
