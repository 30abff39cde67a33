"""The Monitor's fits: in the request for a few names, and for many as a job with a part for each set of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from analytics.errors import InputError
from analytics.inputs.assumptions import Assumptions
from analytics.inputs.market_data import MarketData
from analytics.market.terms import TERMS
from analytics.models import MODELS
from analytics.monitor.fits import Plan
from analytics.monitor.piece import Piece
from analytics.monitor.result import Monitor
from analytics.monitor.run import Run, up_to
from analytics.notes import Note
from app.jobs.jobs import JobStatus, Progress
from app.jobs.store import Store
from app.pages.typed import bearing_on
from app.state import shared
from app.state.datasets import Dataset
from app.state.memo import Memo
from app.state.pool import data_for_a_job
from app.state.state import sources_from_json, values_from_json, values_to_json
from app.state.view import View

TASK = "monitor"
_NAMES_A_PART, _QUOTES_A_PART = 128, 60_000

_UP_TO = Memo(2)


@dataclass(frozen=True)
class Work:
    """The Monitor of a view, on each name's latest day up to `date`."""

    view: View
    date: str

    @property
    def names(self) -> Sequence[str]:
        return self._earlier[0].names

    def result(self) -> Monitor | JobStatus:
        """Or how its job stands, until that is done."""
        memo = self.view.context.monitors
        if len(self._sets) == 1:
            return memo.get(self._key, lambda: self._joined([self._run().piece()]))
        if isinstance(found := memo.peek(self._key), Monitor):
            return found
        status = self.view.context.services.jobs.poll_parts(TASK, *self.job(), start=not self.view.dragging)
        if status.state == "failed":
            raise InputError(status.error)
        return memo.get(self._key, lambda: self._of_results(status)) if status.state == "done" else status

    def so_far(self, status: JobStatus) -> Monitor | None:
        """Of the names that are done."""
        if not any(done := tuple(map(bool, status.results))):
            return None
        return self.view.context.monitors.get((self._key, done), lambda: self._of_results(status))

    def job(self) -> tuple[dict[str, Any], list[dict[str, Any]]]:
        """What the parts share, and each one's own. A value that is typed for one name changes one part."""
        view = self.view
        common = {
            "sources": [source.to_json() for source in view.pool.used],
            "date": self.date,
            "terms": {"model": view[shared.MODEL], "convention": view[shared.CONVENTION]},
            "clause": view[shared.CLAUSE] or None,
            "plan": vars(self._plan),
        }
        parts = [{"names": names, "typed": values_to_json(bearing_on(view.state.typed, names))} for names in self._sets]
        return common, parts

    @property
    def _plan(self) -> Plan:
        return Plan(**self.view.fit_options, tenor=self.view.tenor)

    @property
    def _assumptions(self) -> Assumptions:
        """The Monitor fits the quotes, whatever sets the curve on other pages."""
        return replace(self.view.assumptions, mode="market")

    @property
    def _key(self) -> tuple[object, ...]:
        return self.view.state.sources, self.date, self.view[shared.CLAUSE], self._plan, self._assumptions

    @property
    def _earlier(self) -> tuple[MarketData, list[Note]]:
        return _up_to(self.view.data, tuple(self.view.pool.used), self.date)

    @property
    def _sets(self) -> list[list[str]]:
        key = "monitor sets", self.view.state.sources, self.date
        return self.view.context.results.get(key, lambda: _sets_of(self._earlier[0]))

    def _run(self) -> Run:
        """In a drag, the curves are chosen once."""
        view, assumptions, clause = self.view, self._assumptions, self.view[shared.CLAUSE] or None
        numbers = {*MODELS[assumptions.model].parameters(), *TERMS}
        typed = frozenset(
            (each.owner, each.parameter) if each.parameter in numbers else each for each in assumptions.typed
        )
        key = "runs", view.state.sources, self.date, clause, assumptions.model, assumptions.convention, typed
        last: dict[str, Run] = view.context.large_results.get(key, dict)
        if earlier := last.get("run"):
            run = earlier.retyped(assumptions, self._plan)
        else:
            run = Run.of(self._earlier[0], self.names, assumptions, clause, self._plan)
        last["run"] = run
        return run

    def _of_results(self, status: JobStatus) -> Monitor:
        return self._joined([Piece.from_bytes(result) for result in status.results if result])

    def _joined(self, pieces: list[Piece]) -> Monitor:
        view = self.view
        notes = [*self._earlier[1], *view.data.unowned(view.assumptions)]
        return Monitor.of_pieces(pieces, view.tenor, MODELS[view[shared.MODEL]].has_jump(), notes)


def fit_names(store: Store, arguments: Mapping[str, Any], progress: Progress) -> bytes:
    sources, plan = sources_from_json(arguments["sources"], store), Plan(**arguments["plan"])
    data, _ = _up_to(data_for_a_job(sources, store), tuple(sources), arguments["date"])
    assumptions = replace(values_from_json(arguments["typed"]), **arguments["terms"])
    run = Run.of(data, arguments["names"], assumptions, arguments["clause"], plan)
    return run.piece(lambda done, total: progress(done / total)).to_bytes()


def _up_to(data: MarketData, sources: tuple[Dataset, ...], date: str) -> tuple[MarketData, list[Note]]:
    return _UP_TO.get((sources, date), lambda: up_to(data, date)) if date else (data, [])


def _sets_of(data: MarketData) -> list[list[str]]:
    counts = data.quotes["entity"].value_counts().to_dict()
    sets: list[list[str]] = []
    quotes = 0
    for name in data.names:
        quotes += counts[name]
        if not sets or len(sets[-1]) == _NAMES_A_PART or quotes > _QUOTES_A_PART:
            sets.append([])
            quotes = counts[name]
        sets[-1].append(name)
    return sets
