"""Review and recipes in a real browser. Expected values are written in each file."""

ODD = b"<b>ref</b> 77,88,99\nwhen,Px A,Px B\n2011-04-13,1.29,90"
CHOICES = {"currency-B": "USD", "tenor-B": "5Y", "unit-B": "percent", "currency-C": "EUR", "tenor-C": "5Y"}


def test_a_recipe_made_on_the_grid_is_offered_on_the_next_visit(dashboard):
    assert "<b>ref</b> 77" in dashboard.load(("monday.csv", ODD)).click("#cells-0-row-2").text("#cells-0")
    for name, value in CHOICES.items():
        dashboard.page.select_option(f"#cells-0-{name}", value=value)
        dashboard.settle()
    dashboard.page.hover("#cells-0 td:text-is('1.29')")
    assert "B3 · Used: USD 5Y mid" in dashboard.text("#cells-0-told")
    assert "129.00" in dashboard.text("#results-0-card")
    dashboard.click("#save-recipe-0").page.wait_for_selector("#recipes")
    dashboard.page.goto("about:blank")
    dashboard.open().load(("tuesday.csv", ODD.replace(b"1.29", b"1.35"))).click("#source-0-offer-use")
    assert "45.0 bp" in dashboard.text("#headline")
    assert not dashboard.drawer().click("#recipes button").page.query_selector("#recipes")
