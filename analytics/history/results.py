"""A calibrated history, and the quick questions that can be put to it."""

import io
import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import TypedDict, Unpack

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.history.evidence import Evidence, weigh_evidence
from analytics.history.quality import Finding, inspect
from analytics.history.rules import rules_by_day, summarise_rules
from analytics.history.screen import screen_row
from analytics.history.series import Frequency
from analytics.history.table import Run, entity_rows
from analytics.history.timeline import Timeline
from analytics.history.view import RhoSource, View
from analytics.market.dates import DAY, days
from analytics.market.tenors import tenor_label
from analytics.readers import entity_key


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


@dataclass(frozen=True, eq=False)
class History:
    """Daily fits of one or more entities. Where there is only one, no method needs to be told which."""

    _table: pd.DataFrame = field(repr=False)
    _run: Run
    _view: View = field(default_factory=View)

    def view(self, **choices: Unpack[_Choices]) -> "History":
        """The same fits under other choices. Nothing is calibrated again.

        The historical correlation is over `window` "daily" or "weekly" `returns` of the spread at `tenor`, with the
        exchange rate moved `fx_shift` days later. ρ is pooled over the last `pool` business days. On a day with one
        tenor it is held, and `rho_from` says whether at the "historical" value or at the "typed" one, which is
        `rho` or else the model's. Days before `start` and after `end` are left out of everything.
        """
        view = replace(self._view, **choices)
        if view.tenor not in self._run.tenors:
            known = ", ".join(map(tenor_label, self._run.tenors))
            raise InputError(f"These quotes give no {tenor_label(view.tenor)} spread. Choose from {known}.")
        if view.rho_from == "historical" and not self._run.has_fx:
            raise InputError("Holding ρ at its historical value needs a series of exchange rates.")
        viewed = replace(self, _view=view)
        if not viewed.entities:
            first, last = (f"{date:%Y-%m-%d}" for date in self._table["date"].agg(["min", "max"]))
            raise InputError(f"There are no quotes in that period. They run from {first} to {last}.")
        return viewed

    @property
    def entities(self) -> list[str]:
        return list(self._rows)

    @property
    def notes(self) -> list[str]:
        """What was assumed, and how the inputs were taken."""
        return ["These quotes are simulated."] * self._run.simulated + self._run.notes

    def to_frame(self, entity: str | None = None) -> pd.DataFrame:
        """One row for each date and entity. Columns that end in `_low` and `_high` are 95% bands."""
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
        """The mean devaluation, the correlation, and whether diffusion alone can explain the basis."""
        return weigh_evidence(timeline(self, entity))

    def rules(self, entity: str | None = None) -> pd.DataFrame:
        """How well the relative basis gives γ, and the hedging-cost rule ρ: overall and by year."""
        return self._labelled(summarise_rules(rules_by_day(timeline(self, entity))))

    def quality(self, entity: str | None = None) -> list[Finding]:
        """What is untidy in the data, and what was done about it."""
        return inspect(timeline(self, entity))

    def _labelled(self, frame: pd.DataFrame) -> pd.DataFrame:
        return frame.assign(origin="simulated") if self._run.simulated else frame

    @cached_property
    def _rows(self) -> dict[str, slice]:
        dates = days(self._table["date"].to_numpy())
        period = days([self._view.start or dates.min(), self._view.end or dates.max()]) + DAY * np.array([0, 1])
        rows = entity_rows(self._table["entity"].to_numpy(object))
        edges = {name: own.start + np.searchsorted(dates[own], period) for name, own in rows.items()}
        return {name: slice(first, last) for name, (first, last) in edges.items() if first < last}

    def _timelines(self, entity: str | None) -> Iterator[Timeline]:
        names = [entity] if entity in self._rows else self.entities
        if entity is not None and not (names := [name for name in names if entity_key(name) == entity_key(entity)]):
            raise InputError(f"The history has no entity {entity}.")
        table = self._table
        dates, status = days(table["date"].to_numpy()), table["status"].to_numpy(object)
        numbers = {str(name): table[name].to_numpy(float) for name in table.select_dtypes("number")}
        for name in names:
            rows = self._rows[name]
            columns = {key: values[rows] for key, values in numbers.items()}
            yield Timeline(name, dates[rows], columns, status[rows], self._run, self._view)


def timeline(history: History, entity: str | None = None) -> Timeline:
    if entity is None and len(names := history.entities) > 1:
        raise InputError(f"The history has {len(names)} entities. Name one, such as {names[0]}.")
    return next(history._timelines(entity))


def to_bytes(history: History) -> bytes:
    """The slow part's result as arrays and JSON, so that reading it back runs no code."""
    table, packed = history._table, io.BytesIO()
    numbers = table.select_dtypes("number")
    (entities, names), (statuses, texts) = pd.factorize(table["entity"]), pd.factorize(table["status"])
    about = {"run": asdict(history._run), "columns": list(numbers), "names": list(names), "texts": list(texts)}
    text = np.frombuffer(json.dumps(about).encode(), dtype=np.uint8)
    np.savez(packed, text, numbers.to_numpy(), table["date"].to_numpy(), entities, statuses)
    return packed.getvalue()


def from_bytes(data: bytes) -> History:
    text, numbers, dates, entities, statuses = np.load(io.BytesIO(data), allow_pickle=False).values()
    about = json.loads(text.tobytes())
    labels = {"entity": pd.Index(about["names"])[entities], "status": pd.Index(about["texts"])[statuses]}
    table = pd.DataFrame(numbers, columns=about["columns"]).assign(date=dates, **labels)
    return History(table, Run(**about["run"]))
