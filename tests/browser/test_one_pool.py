"""Pastes, drops, undo and presets, as a user meets them. Each flat run's γ is its ratio of spreads, less one."""

import pytest


def run(name, usd, eur):
    lines = "".join(f"{tenor}  {usd - 2}/{usd + 2}  {eur - 2}/{eur + 2}\n" for tenor in ("1Y", "5Y", "10Y"))
    return f"{name}\n     USD      EUR\n{lines}"


def names(dashboard):
    return dashboard.page.locator("#set-entity option").all_inner_texts()


def test_pastes_and_a_drop_add_up_on_any_page(dashboard):
    dashboard.paste(run("Spain", 200, 150))
    assert "Added 6 quotes for Spain" in dashboard.text("body")
    dashboard.go("sensitivity").paste(run("France", 100, 60))
    dashboard.page.evaluate(
        """(text) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([text], "run.csv"));
            document.querySelector("main").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        "date,entity,tenor,USD,EUR\n2024-03-15,Austria,5Y,50,40\n",
    )
    dashboard.page.wait_for_selector("#set-entity option[value=Austria]", state="attached")
    assert names(dashboard.settle()) == ["Austria", "France", "Spain"]
    assert "40% (±" in dashboard.go("basis").choose("entity", "France").text("#answer")


def test_undo_and_redo_return_the_exact_state_by_button_and_keyboard(dashboard):
    def now():
        return dashboard.settle().page.evaluate("quanto.state()"), dashboard.text("#content")

    steps = [now()]
    for change in (
        lambda: dashboard.paste(run("Spain", 200, 150)),
        lambda: dashboard.type("gamma", "-0.4"),
        lambda: dashboard.paste(run("France", 100, 60)),
        lambda: dashboard.choose("model", "cir"),
    ):
        change()
        steps.append(now())
    for number, earlier in enumerate(steps[-2::-1]):
        dashboard.page.keyboard.press("ControlOrMeta+Z") if number % 2 else dashboard.click("#undo")
        assert now() == earlier
    assert dashboard.page.is_disabled("#undo")
    for number, later in enumerate(steps[1:]):
        dashboard.page.keyboard.press("ControlOrMeta+Shift+Z") if number % 2 else dashboard.click("#redo")
        assert now() == later


def test_one_drag_is_one_step_to_undo(dashboard):
    track = dashboard.page.locator("#set-sigma_y-slider").bounding_box()
    dashboard.page.mouse.move(track["x"] + track["width"] / 3, track["y"] + track["height"] / 2)
    dashboard.page.mouse.down()
    for share in (0.5, 0.6, 0.7):
        dashboard.page.mouse.move(track["x"] + share * track["width"], track["y"])
        dashboard.settle()
    dashboard.page.mouse.up()
    assert float(dashboard.value("sigma_y")) > 80
    assert dashboard.click("#undo").value("sigma_y") == "50"


def test_a_preset_shows_as_a_mode_and_gives_the_users_settings_back(dashboard):
    dashboard.type("sigma_y", "70").go("approximations").click("#preset-figure-7")
    assert "Figure 7" in dashboard.text("#preset-banner")
    assert dashboard.value("sigma_y") != "70"
    assert float(dashboard.click("#leave-preset").value("sigma_y")) == pytest.approx(70)
    assert not dashboard.page.query_selector("#preset-banner")
