"""Pages whose work is long: what they show meanwhile, and their parts against the library's one piece."""

import json
import time
from collections import Counter
from functools import partial
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

from analytics import MarketData, explain_pnl, monitor_names, running_pnl, value_book
from analytics.history.simulation import Name, simulate
from analytics.monitor import fits, run
from analytics.risk import attribution, batches, positions
from analytics.risk.marks import Marks
from app.jobs.jobs import Jobs, JobStatus
from app.jobs.runner import Runner, Timing
from app.jobs.services import Services
from app.jobs.store import DiskStore
from app.pages.monitor import work
from app.pages.risk import inputs as risk_inputs
from app.pages.risk import jobs as risk_jobs
from app.runtime.screen import current_view, respond
from app.runtime.tasks import TASKS
from benchmarks.monitor import desk_quotes
from components.nodes import to_json, walk
from tests.markets import ROOT
from tests.screens import ReadOnce

DESK = {f"{kind}.csv": ROOT / f"tests/data/desk/{kind}.csv" for kind in ("book", "quotes", "rates", "fx")}


class Tab:
    """A browser's tab on a server whose parts of jobs run only when the test says so. `props` is what it shows."""

    lanes = 1

    def __init__(self, folder):
        self.turns, self.ran, self.props, self.answer = {}, Counter(), {}, {}
        store = DiskStore(folder)
        self.runner = Runner(store, store, {name: partial(self._run, name) for name in TASKS}, Timing(wait=0))
        self.context = ReadOnce(Services(store, Jobs(self.runner, self)))

    def start(self, turn):
        self.turns[turn] = None

    def send(self, *actions, **more):
        self.answer = json.loads(to_json(respond({**self.answer, "actions": list(actions), **more}, self.context)))
        for name, props in self.answer["updates"].items():
            nodes = walk({"props": {**props, "id": name}})
            self.props |= {node["props"]["id"]: node["props"] for node in nodes if "id" in node["props"]}
        self.props = {name: props for name, props in self.props.items() if name in self.answer["shown"]}
        return self

    def set(self, key, value, dragged=False, **more):
        return self.send({"do": "set", "key": key, "value": value, "dragged": dragged}, **more)

    def load(self, files):
        return self.send({"do": "load", "files": [{"name": name, "text": text} for name, text in files.items()]})

    def step(self):
        """Run the parts that are due, and poll."""
        turns, self.turns = self.turns, {}
        for turn in turns:
            self.runner.run(turn)
        return self.send({"do": "poll"})

    def finish(self):
        deadline = time.monotonic() + 300
        while self.answer["poll"]:
            assert time.monotonic() < deadline
            self.step()
        return self

    def text(self, name):
        return json.dumps(self.props[name], ensure_ascii=False)

    def series(self, chart, name):
        return next(trace["y"] for trace in self.props[chart]["figure"]["data"] if trace.get("name") == name)

    @property
    def view(self):
        return current_view(self.answer["state"], self.context)

    def _run(self, task, *arguments):
        self.ran[task] += 1
        return TASKS[task](*arguments)


@pytest.fixture
def tab(tmp_path):
    return Tab(tmp_path)


@pytest.fixture
def history(tab):
    quotes = simulate([Name("Aldoria")], 80, 2, tenors=(1, 5, 10))[0].rename(columns={"tenor_years": "tenor"})
    text = quotes[["date", "entity", "currency", "tenor", "bid_bp", "ask_bp"]].to_csv(index=False)
    return tab.load({"cds.csv": text}).set("page", "history").finish()


@pytest.fixture
def monitor(tab, monkeypatch):
    monkeypatch.setattr(work, "_NAMES_A_PART", 2)
    quotes = desk_quotes(5, days=3)
    return tab.load({"cds.csv": quotes.to_csv(index=False)}).set("page", "monitor")


@pytest.fixture
def book(tab, monkeypatch):
    for module in (batches, risk_inputs):
        monkeypatch.setattr(module, "CURVES_A_BATCH", 1)
    monkeypatch.setattr(risk_jobs, "_NAMES_A_PART", 1)
    return tab.load({name: path.read_text() for name, path in DESK.items()}).set("page", "risk")


@pytest.mark.slow
@pytest.mark.parametrize(("key", "value"), [("sigma_z", 25), ("rho", 0.3)])
def test_a_drag_previews_the_history_and_the_exact_one_follows(history, key, value):
    before = np.array(history.set("rho", -0.8).finish().series("history-gamma", "Implied γ"))
    rough = np.array(history.set(key, value, dragged=True).series("history-gamma", "Implied γ"))
    assert not history.turns
    assert "Preview" in history.text("answer")
    assert "Preview" in history.text("history-gamma-tools")
    exact = history.finish().series("history-gamma", "Implied γ")
    assert "review" not in history.text("answer") + history.text("headline")
    assert np.abs(rough - exact).mean() < 0.1 * np.abs(before - exact).mean()


@pytest.mark.slow
def test_a_drag_that_takes_a_chart_away_still_shows_the_others(history):
    history.set("gamma", -0.3, dragged=True, unseen=["history-basis-card"])
    assert "history-gamma" not in history.text("history-charts")
    assert "Preview" in history.text("history-rho-tools")


@pytest.mark.slow
def test_a_chart_that_is_presented_alone_is_previewed_too(history):
    history.send({"do": "step-chart", "by": 1}, large=True).set("sigma_y", 80, dragged=True, large=True)
    assert [name for name, props in history.props.items() if "figure" in props] == ["history-gamma"]
    assert "Preview" in history.text("history-gamma-tools")


@pytest.mark.slow
def test_a_chart_that_is_presented_alone_stays_while_the_monitor_is_fitted_again(monitor):
    monitor.finish().send({"do": "step-chart", "by": 1}, large=True)
    (chart,) = [name for name, props in monitor.props.items() if "figure" in props]
    monitor.set("sigma_y", 80, dragged=True, large=True)
    assert chart in monitor.props
    assert "out of date" in monitor.text("monitor-progress-text")
    assert "chart-alone" in monitor.text("strip-charts")


@pytest.mark.slow
def test_compared_names_stay_on_show_in_a_drag_and_a_held_one_is_not_ranked(tab):
    quotes = simulate([Name("Aldoria"), Name("Belmar")], 40, 2, tenors=(1, 5, 10))[0]
    text = quotes.rename(columns={"tenor_years": "tenor"})[["date", "entity", "currency", "tenor", "bid_bp", "ask_bp"]]
    tab.load({"cds.csv": text.to_csv(index=False)}).set("page", "history").set("history.tab", "names").finish()
    tab.send({"do": "step-chart", "by": 1}, large=True).set("gamma", -0.9, dragged=True, large=True)
    assert "history-names-gamma" in tab.props
    assert "Aldoria" in tab.text("strip-name")
    answer = tab.finish().text("answer")
    assert "for Belmar. It is held, not fitted, for Aldoria." in answer
    assert "On average γ was" in answer


@pytest.mark.slow
def test_a_tab_with_no_preview_keeps_its_charts_and_says_that_they_are_old(history):
    charts = [name for name, props in history.set("history.tab", "rules").props.items() if "figure" in props]
    history.set("sigma_y", 80, dragged=True)
    assert charts
    assert set(charts) <= set(history.props)
    assert "answer" in history.answer["kept"]
    assert "out of date" in history.text("history-progress-text")
    assert history.finish().answer["kept"] == []


@pytest.mark.slow
def test_other_data_never_stands_in_for_a_result(history):
    history.load({"more.csv": desk_quotes(1, days=9).to_csv(index=False)}).set("entity", "Name 0000")
    assert "history-progress" in history.props
    assert not any("figure" in props for props in history.props.values())


def test_what_is_out_of_sight_in_a_drag_catches_up_after_it(tab, tmp_path):
    before = tab.send().props["drivers"]
    tab.set("gamma", -0.5, dragged=True, unseen=["drivers-card"])
    assert tab.props["drivers"] == before
    assert "drivers-card" in tab.answer["kept"]
    afresh = Tab(tmp_path).set("gamma", -0.5, dragged=True).finish()
    assert tab.finish().props["drivers"]["figure"] == afresh.props["drivers"]["figure"] != before["figure"]


def test_the_monitor_shows_the_names_so_far_and_ends_as_the_librarys(monitor):
    assert "waiting for a free worker" in monitor.text("monitor-progress-text")
    assert "2 are in so far" in monitor.step().text("answer")
    assert "Unfinished" in monitor.text("monitor-names-card") + monitor.text("monitor-gamma-tools")
    assert "deepest" not in monitor.text("answer")
    found, whole = work.Work(monitor.finish().view, "").result(), monitor_names(monitor.view.data)
    pd.testing.assert_frame_equal(found.to_frame(), whole.to_frame(), atol=1e-5)
    pd.testing.assert_frame_equal(found.rich_and_cheap(), whole.rich_and_cheap(), atol=1e-4)
    assert whole.headline.startswith(monitor.props["answer"]["children"][0]["props"]["children"][0])


@pytest.mark.slow
def test_a_value_for_one_name_fits_one_part_of_the_monitor_again(monitor):
    assert monitor.finish().ran == {"monitor": 3}
    monitor.set("sigma_y", 80, dragged=True)
    assert "monitor-gamma" in monitor.props
    assert monitor.answer["kept"]
    assert monitor.finish().ran == {"monitor": 4}
    view = monitor.view
    whole = monitor_names(view.data, assumptions=view.assumptions).to_frame()
    pd.testing.assert_frame_equal(work.Work(view, "").result().to_frame(), whole, atol=1e-5)


@pytest.mark.slow
def test_a_drag_on_a_small_monitor_gives_what_a_fresh_run_does(tab):
    tab.load({"cds.csv": desk_quotes(3).to_csv(index=False)}).set("page", "monitor")
    for key, value in (("sigma_y", 70), ("sigma_y", 90), ("rho", 0.2), ("rho", -0.6), ("recovery", 25)):
        view = tab.set(key, value, dragged=True).view
        found, whole = work.Work(view, "").result(), monitor_names(view.data, assumptions=view.assumptions)
        pd.testing.assert_frame_equal(found.to_frame(), whole.to_frame())
        assert list(found.inputs) == list(whole.inputs)


TWO_NAMES = """date,entity,currency,tenor,mid_bp,clause,quote_type
2024-02-29,Italy,USD,5Y,190,CR14,conventional
2024-02-29,Italy,USD,5Y,120,MM,conventional
2024-02-29,Italy,USD,1Y,90,CR14,conventional
2024-02-29,Italy,EUR,5Y,152,CR,conventional
2024-03-01,Italy,USD,5Y,200,CR14,conventional
2024-03-01,Italy,USD,1Y,100,CR14,conventional
2024-03-01,Italy,EUR,5Y,150,CR,conventional
2024-03-01,Spain,USD,5Y,100,CR,par
2024-03-01,Spain,EUR,5Y,80,CR,par
"""


@pytest.mark.parametrize(
    ("key", "first", "then", "refitted"),
    [("recovery", 35, 10, 1), ("rate", 3, 9, 2), ("rate_contract", 3, 9, 2), ("tenor", 5, 1, 0), ("sigma_z", 9, 30, 2)],
)
def test_a_drag_on_the_monitor_chooses_no_curve_again_and_fits_only_what_it_moves(
    tab, monkeypatch, key, first, then, refitted
):
    tab.load({"cds.csv": TWO_NAMES}).set("entity", "Italy").set("rho", 0.1).set(key, first).set("page", "monitor")
    fit_rows = Mock(wraps=fits.fit_rows)
    with monkeypatch.context() as patched:
        patched.setattr(run, "every_pair", None)
        patched.setattr(fits, "fit_rows", fit_rows)
        view = tab.set(key, then, dragged=True).view
    assert fit_rows.call_count == refitted
    found, whole = (
        work.Work(view, "").result(),
        monitor_names(view.data, assumptions=view.assumptions, tenor=view.tenor),
    )
    pd.testing.assert_frame_equal(found.to_frame(), whole.to_frame(), check_exact=True)
    pd.testing.assert_frame_equal(found.inputs.to_frame(), whole.inputs.to_frame())
    pd.testing.assert_frame_equal(found.against("Italy"), whole.against("Italy"), check_exact=True)
    pd.testing.assert_frame_equal(found.against("Spain"), whole.against("Spain"), check_exact=True)
    assert found.notes == whole.notes
    assert {"other-clause", "clauses-differ"} <= {note.code for note in found.notes}


@pytest.mark.slow
def test_a_book_in_parts_has_the_librarys_figures_and_the_request_prices_nothing(book, monkeypatch):
    assert "Valuing the book on" in book.text("answer")
    for turn in book.turns:
        while turn:
            turn = book.runner.run(turn)
    with monkeypatch.context() as patched:
        for owner, name in ((Marks, "_fit_afresh"), (positions, "measure"), (positions, "value")):
            patched.setattr(owner, name, None)
        assert "is worth" in book.send({"do": "poll"}).text("answer")
    assert book.ran[risk_jobs.VALUES] > 1
    desk, data = risk_inputs.Desk(book.view), MarketData.read(*DESK.values())
    pd.testing.assert_frame_equal(desk.risk.to_frame(), value_book(data).to_frame())
    pd.testing.assert_frame_equal(desk.pnl.to_frame(), explain_pnl(data, desk.start).to_frame())


@pytest.mark.slow
def test_the_running_total_of_the_names_apart_is_the_librarys(book):
    desk = risk_inputs.Desk(book.finish().view)
    while isinstance(found := risk_jobs.running(desk, desk.days[0]), JobStatus):
        book.step()
    whole = running_pnl(desk.view.data, desk.days[0])
    assert book.ran[risk_jobs.RUNNING] > 1
    np.testing.assert_allclose(found[["pnl", *attribution.PARTS]], whole[["pnl", *attribution.PARTS]], atol=0.01)
