"""A ticket from two pastes. The cash is a second ISDA converter's, at 25% recovery on made-up rates."""

import pytest

from tests.markets import DATA

RUN = "Turkey 10 Apr 2026\nconventional spreads\ntenor USD EUR\n1Y 200/210 170/185\n5Y 415/425 360/380\n"


@pytest.fixture
def trade(visit):
    return visit().open("trade").paste(RUN).paste((DATA / "par-rates.csv").read_text())


def test_a_ticket_from_a_paste_of_quotes_and_of_swap_rates(trade):
    assert trade.text("#answer h2") == "Buying USD 10m of Turkey protection at 420.00 bp, we pay USD 1,317,931."
    assert set(trade.traces("rate-chart")) == {"USD", "EUR"}
    trade.choose("trade.side", "sell").type("trade.maturity", "Jun31")
    # The click itself ends the typing.
    trade.page.fill("#set-trade-notional", "20m")
    trade.click("#copy-ticket").page.wait_for_selector("text=Copied as one line")
    line = trade.page.evaluate("() => navigator.clipboard.readText()")
    assert line.startswith("Sell USD 20m Turkey Jun31 100 bp coupon @ 420.00 bp")
    assert "we receive USD 2,635,861 on 2026-04-15" in line
    assert "Added 1 trade on Turkey" in trade.click("#add-to-book").text("#say-notice")


def test_the_last_good_ticket_stays_and_is_marked(trade):
    def is_marked():
        assert "1,317,931" in trade.text("#headline")
        return trade.page.is_visible("#trade-stale") and trade.page.is_visible("#trade-figures.stale")

    for key, bad, message in (("trade.maturity", "Jun24", "not after"), ("trade.price", "10", "No hazard gives")):
        assert message in trade.type(key, bad).text(f"#set-{key.replace('.', '-')}-error")
        assert is_marked()
        trade.type(key, "")
        assert not is_marked()
    trade.page.fill("#trade-rates", "tenor,USD swap rate (%)\n1Y,2\n5Y,3\n10Y,90\n")
    assert "no discount factor fits its 10Y" in trade.click("#trade-rates-send").text("#rates-error")
    assert is_marked()
    assert "10Y,90" in trade.page.input_value("#trade-rates")
    trade.page.fill("#trade-rates", "tenor,USD swap rate (%)\n1Y,2\n5Y,3\n10Y,4\n")
    trade.click("#trade-rates-send").page.wait_for_function("() => !document.querySelector('#trade-rates').value")
    assert not trade.page.is_visible("#trade-stale")
