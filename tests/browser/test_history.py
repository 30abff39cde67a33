"""Expected values are the simulator's truth, and pandas on the uploaded files."""

import numpy as np
import pytest

from analytics.history.simulation import Name, simulate


@pytest.fixture(scope="module")
def history():
    quotes, fx = simulate([Name("Aldoria"), Name("Brevania", gamma=(-0.1, -0.1))], 120, 2, tenors=(1, 5), noise=(0, 0))
    quotes = quotes.rename(columns={"tenor_years": "tenor", "mid_bp": "spread_bp"})
    return quotes[["date", "entity", "currency", "tenor", "spread_bp"]], fx.assign(USDEUR=1 / fx["rate"]).drop(30)


def uploaded(dashboard, history):
    quotes, fx = history
    files = {"cds.csv": quotes, "fx.csv": fx[["date", "USDEUR"]]}
    return dashboard.go("history").load(*((n, t.to_csv(index=False).encode()) for n, t in files.items()))


def test_the_example_is_labelled_and_drawn_with_its_truth(visit):
    dashboard = visit().open("history")
    assert "if Aldoria defaults" in dashboard.text("#answer")
    assert (
        dashboard.page.locator(".chart").count() == dashboard.page.locator(".chart:has-text('Simulated data')").count()
    )
    traces = dashboard.traces("history-gamma")
    assert np.abs(np.subtract(traces["Implied γ"]["y"], traces["True γ"]["y"])).mean() < 0.01
    assert "do not pin ρ down" in dashboard.choose("entity", "Brevania").text("#history-rho-note")


def test_two_uploaded_files_give_the_figures(dashboard, history):
    uploaded(dashboard, history)
    assert "a fall of 25% in EUR against USD if Aldoria defaults" in dashboard.text("#answer")
    spreads = history[0].query("entity == 'Aldoria'").pivot(index="date", columns=["currency", "tenor"])["spread_bp"]
    rates = history[1].set_index("date")["rate"]
    returns = np.log(spreads["USD", 1][rates.index]).diff(), np.log(rates).diff()
    basis = (spreads["USD", 5] - spreads["EUR", 5]).iloc[-1]
    for figure in ("-0.250", "-0.40", f"{returns[0][-50:].corr(returns[1]):.2f}", f"{basis:.1f} bp"):
        assert figure.replace("-", "−") in dashboard.text("#headline")
    np.testing.assert_allclose(dashboard.traces("history-spreads")["EUR"]["y"], spreads["EUR", 5])

    dashboard.type("history.window", "20")
    assert dashboard.traces("history-rho")["Historical"]["y"][-1] == pytest.approx(returns[0][-20:].corr(returns[1]))
    assert "Diffusion alone cannot explain" in dashboard.choose("history.tab", "evidence").text("#history-verdict")
    assert "no exchange rate on 1 of 120 days" in dashboard.choose("history.tab", "data").text("#history-quality")
    dashboard.go("monitor").click("#monitor-names th:has-text('Relative') button")
    dashboard.click("#monitor-names tbody tr:last-child .link")
    assert "a fall of 10% in EUR against USD if Brevania defaults" in dashboard.go("history").text("#answer")


def test_a_click_on_a_day_opens_it(dashboard, history):
    area = uploaded(dashboard, history).page.locator("#history-gamma .nsewdrag")
    area.hover()
    dashboard.page.wait_for_selector("#history-gamma .hoverlayer .legend")
    dashboard.page.mouse.down()
    dashboard.page.mouse.up()
    dashboard.page.wait_for_selector("#curves")
    assert "Aldoria, 2" in dashboard.settle().text("#answer")
    assert "March 2021" in dashboard.text("#answer")
    assert float(dashboard.value("gamma")) == pytest.approx(-0.25, abs=1e-3)


def test_a_long_run_shows_progress_with_a_marked_preview_and_can_be_cancelled(visit):
    dashboard = visit().open("history")
    page = dashboard.page
    page.fill("#set-sigma_y", "250")
    page.press("#set-sigma_y", "Enter")
    page.wait_for_selector("#history-progress")
    assert "Preview" in dashboard.text("#answer")
    assert "was cancelled" in dashboard.click("#history-cancel").text("#answer")
    assert "σY 50% ·" in dashboard.type("sigma_y", "50").text("#answer")
