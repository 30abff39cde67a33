"""Three dealer runs, pasted one after another."""

RUNS = {"Italy": (130, 90), "Spain": (240, 180), "Portugal": (600, 540)}


def test_three_pasted_runs_are_all_on_the_monitor_and_one_opens(dashboard):
    for name, (usd, eur) in RUNS.items():
        dashboard.paste(f"{name} 13-Apr-2011\nTenor USD EUR\n5Y {usd - 2}/{usd + 2} {eur - 2}/{eur + 2}\n")
    dashboard.go("monitor")
    assert "deepest fall at default for Italy" in dashboard.text("#answer")
    dashboard.click("#monitor-names th button:text-is('Basis')")
    rows = [line.split("\t")[:4] for line in dashboard.page.locator("#monitor-names tbody tr").all_inner_texts()]
    by_basis = sorted(sorted(RUNS.items()), key=lambda run: run[1][0] - run[1][1])
    assert rows == [[name, f"{usd}.0", f"{eur}.0", f"{usd - eur}.0"] for name, (usd, eur) in by_basis]
    dashboard.page.focus("#monitor-names .link:text-is('Spain')")
    dashboard.page.keyboard.press("Enter")
    assert "if Spain defaults" in dashboard.settle().text("#answer")
