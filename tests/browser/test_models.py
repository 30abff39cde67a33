"""The Models page and the papers' presets, in a browser."""

import pytest


def test_the_comparison_follows_a_slider_and_chooses_a_model(visit):
    """Italy's 5Y mids are 130.5 and 90.5 bp, and the lognormal model's reference γ is −0.324 ± 0.054."""
    dashboard = visit().open("models")
    assert "4 of the 6 fit every quote" in dashboard.text("#answer")
    assert "Market basis, 5Y\n40.0 bp" in dashboard.text("#headline")
    table = dashboard.text("#model-fits-card")
    for expected in ("−0.324", "0.054", "Feller condition holds", "Negative shift", "Negative hazard", "bp short"):
        assert expected in table
    assert "σx = 144.3%" in dashboard.text("#model-values-card")
    before = dashboard.traces("model-basis")["Gamma"]["y"]

    dashboard.type("sigma_y", "100")
    assert "σx = 288.7%" in dashboard.text("#model-values-card")
    assert dashboard.traces("model-basis")["Gamma"]["y"][-1] > 1.5 * before[-1]

    dashboard.page.locator("#model-fits-card").get_by_role("button", name="First passage").click()
    assert dashboard.settle().value("model") == "first-passage"
    assert dashboard.page.locator("#set-gamma").count() == 0
    assert dashboard.value("first-passage.x0") == "1.00"


def test_each_paper_opens_in_one_click(visit):
    """Yin's Table 2 at ρ = −1 and 1, and the limit of Jäckel's Figure 6: 110 bp × 0.3 × 0.2 × 3.56."""
    dashboard = visit().open("models").choose("models.tab", "yin")
    assert all(cell in dashboard.text("#yin-tables-card") for cell in ("62.0668", "86.6523"))
    dashboard.choose("models.tab", "jaeckel")
    assert dashboard.traces("jaeckel-6")["Its limit"]["y"][0] == pytest.approx(23.496)
    dashboard.click("#preset-jaeckel-6-gamma")
    assert "Model basis, 5Y\n−19.3 bp" in dashboard.text("#headline")

    dashboard.go("models").choose("models.tab", "li")
    assert "After 5Y, simulated" in dashboard.traces("garch-density")
    dashboard.click("#preset-expansion-wide-slow")
    assert "λ₀ 200 bp, θ 250 bp, κ 0.05" in dashboard.text("#answer")
    assert "The series in σY diverges\nfrom" in dashboard.text("#headline")


def test_an_uncertain_recovery_becomes_the_fourth_driver(dashboard):
    """For a uniform recovery, 50% ± 28.87%, the contract currency expects 1/(2 + γ)."""
    assert max(map(abs, dashboard.traces("drivers")["Recovery"]["y"])) == 0
    dashboard.type("recovery", "50").type("gamma", "-0.4")
    dashboard.page.fill("#drivers-recovery-sd", "28.8675")
    dashboard.page.press("#drivers-recovery-sd", "Enter")
    assert "EUR expects to recover 62.5%, USD 50.0%" in dashboard.settle().text("#recovery-control")
    assert min(dashboard.traces("drivers")["Recovery"]["y"]) > 5
