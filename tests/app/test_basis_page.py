"""The Basis page on untidy quotes, without a browser. Expected values are closed forms, or the library's own fit."""

import numpy as np
import plotly.graph_objects as go
import pytest

from analytics.history.simulation import Name, simulate
from app.report.content import build_report
from app.state.view import View
from components.blocks import Chart, flatten
from components.theme import Look, themed
from tests.screens import Screen, error_notes


def showing(directory, date="2012-05-03", name="Aldoria", **curves):
    rows = [f"{date},{name},{code},{tenor}Y,{mid}" for code, own in curves.items() for tenor, mid in own.items()]
    screen = Screen(directory).load("quotes.csv", "\n".join(["date,entity,currency,tenor,mid_bp", *rows]))
    return screen, screen.blocks()


def traces(blocks, chart):
    return {trace["name"]: trace for trace in blocks[chart].figure["data"]}


def test_quotes_that_are_left_out_are_drawn_so_and_explained(tmp_path):
    _, blocks = showing(tmp_path, USD={5: 200, 10: 220}, EUR={1: 60, 3: 110, 5: 150, 10: 165})
    assert blocks["answer"].text.endswith("2 quotes are left out.")
    assert traces(blocks, "curves")["EUR quotes"]["x"].tolist() == [5, 10]
    for chart in ("curves", "basis"):
        hollow = traces(blocks, chart)["Left out"]
        assert (hollow["x"].tolist(), hollow["text"][0]) == ([1, 3], "shorter than the first USD quote, 5Y")
    assert "quotes-left-out" in [note.code for note in blocks["basis-notes"].notes]


def test_one_tenor_has_its_range_over_rho_and_every_line_that_its_legends_promise(tmp_path):
    screen, blocks = showing(tmp_path, "2018-04-20", "Italy", USD={5: 90}, EUR={5: 64})
    fit = screen.view.fit
    assert f"all ρ it is {-fit.gamma_any_rho_high:.0%} to {-fit.gamma_any_rho_low:.0%}." in blocks["answer"].text
    assert blocks["headline"].tiles[0].detail.startswith("any ρ: −0.39")
    assert "clauses-unknown" in [note.code for note in blocks["basis-notes"].notes]
    for chart in (block for block in blocks.values() if isinstance(block, Chart)):
        go.Figure(themed(chart.figure, Look()))
        lines = [trace for trace in chart.figure["data"] if trace.get("mode") == "lines"]
        assert all(len(set(trace["x"])) > 1 for trace in lines), chart.id
    assert "Bid/ask" not in traces(blocks, "curves")


@pytest.mark.parametrize("curves", [{"USD": {5: 90}}, {"USD": {5: 90}, "EUR": {5: 90}}])
def test_a_basis_of_zero_is_drawn_as_zero(tmp_path, curves):
    _, blocks = showing(tmp_path, **curves)
    assert not traces(blocks, "basis")["Model"]["y"].any()
    assert not traces(blocks, "drivers")["Basis"]["y"].any()
    assert error_notes(blocks) == []


@pytest.mark.slow
def test_one_click_holds_rho_at_the_correlation_of_the_last_fifty_returns(tmp_path):
    quotes, fx = simulate([Name("Aldoria")], 130, 2, tenors=(5,))
    table = quotes.rename(columns={"tenor_years": "tenor"})[["date", "entity", "currency", "tenor", "mid_bp"]]
    rates = fx.rename(columns={"rate": "EURUSD"})[["date", "EURUSD"]]
    screen = Screen(tmp_path).load("q.csv", table.to_csv(index=False), "fx.csv", rates.to_csv(index=False))
    returns = np.diff(np.log([quotes.query("currency == 'USD'")["mid_bp"], fx["rate"]]))[:, -50:]
    assert screen.operate("hold-rho").view.fit.rho == pytest.approx(np.corrcoef(returns)[0, 1], abs=5e-4)
    assert "50 daily returns of the 5Y spread" in screen.blocks()["held-rho-offer"].label
    assert screen.operate("release-rho").view.fit.rho == 0


def test_what_gamma_depends_on_is_in_the_report_and_waits_for_a_drag_to_end(tmp_path):
    screen = Screen(tmp_path).drag("sigma_y", 60)
    dragged = screen.page.render(View(screen.view.state, screen.view.context, dragging=True))
    assert {block.id for block in flatten(dragged)} & {"depends", "depends-progress"} == {"depends-progress"}
    blocks = {block.id: block for block in flatten(build_report(screen.view, False).sections[0].blocks)}
    assert "Hazard volatility σY: 30% to 90%" in blocks["depends"].figure["layout"]["yaxis"]["categoryarray"]
    assert "USD is taken at its mids." in blocks["plane"].note
    fit, own_error = screen.view.fit, blocks["depends"].figure["data"][0]
    assert own_error["x"].tolist() == pytest.approx([-fit.gamma_se, fit.gamma_se])


def test_the_case_for_a_jump_counts_the_error_of_both_mids(tmp_path):
    _, blocks = showing(tmp_path, USD={5: 100}, EUR={5: 100})
    assert traces(blocks, "reach")["Market"]["error_y"]["array"] == pytest.approx([3 * 2**0.5])
    assert blocks["answer"].text.startswith("The market prices no jump (± 4%) in EUR")
