"""The Trade page's logic. Cash is a second ISDA converter's, on made-up rates."""

import pytest

from analytics import value_book
from analytics.models import MODELS
from app.state.sharing import to_link
from components.blocks import Group
from tests.markets import DATA
from tests.screens import Screen, error_notes

RATES = (DATA / "par-rates.csv").read_text()
TURKEY = "date,entity,currency,tenor,mid,quote_type\n" + "".join(
    f"2026-04-10,Turkey,{quote},conventional\n" for quote in ("USD,1Y,200", "USD,5Y,420", "EUR,5Y,370")
)


@pytest.fixture
def screen(tmp_path):
    return Screen(tmp_path).set("page", "trade")


def tiles(screen):
    blocks = screen.blocks()
    return {
        tile.label: tile.value for name in ("headline", "ticket-risk") if name in blocks for tile in blocks[name].tiles
    }


def is_stale(screen):
    body = screen.page.render(screen.view)[1]
    return next(each.is_stale for each in body.blocks if isinstance(each, Group) and each.id == "trade-figures")


def test_typing_one_level_fills_in_the_others(screen):
    screen.paste(TURKEY).paste(RATES)
    assert tiles(screen)["Cash"] == "1,317,931"
    screen.operate("set-trade-spread_bp", value="300").operate("set-trade-upfront", value="13.24041725 pts")
    boxes = screen.controls()
    assert (boxes["set-trade-spread_bp"].value, boxes["set-trade-price"].value) == ("420.00", "86.7596")
    assert boxes["set-trade-upfront"].tag == "typed"
    assert screen.operate("set-trade-level", value="quotes").controls()["set-trade-upfront"].tag == ""


def test_a_ticket_is_under_isda_whatever_the_other_pages_use(screen):
    screen.paste(TURKEY).paste(RATES).set("convention", "continuous").set("mode", "parameter")
    assert tiles(screen)["Cash"] == "1,317,931"


def test_the_converter_needs_no_quotes_and_takes_no_names_values(screen):
    screen.set("scope", "all").set("recovery", "70").set("trade.tab", "converter").operate("trade-rates", text=RATES)
    screen.set("trade.currency", "JPY").set("trade.date", "10 Apr 2026").set("trade.region", "japan")
    found = tiles(screen.operate("set-trade-spread_bp", value="25"))
    assert (found["Cash"], found["Accrued"], found["Jump to default"]) == ("−382,564", "−5,278", "6,877,287")
    assert "add-to-book" not in screen.controls()


def test_with_only_rates_loaded_every_tab_but_the_last_converts(screen):
    screen.paste(RATES).set("trade.date", "2026-04-10").set("trade.recovery", "25")
    assert tiles(screen.operate("set-trade-spread_bp", value="420"))["Cash"] == "1,317,931"
    assert "EURUSD" in error_notes(screen.set("trade.tab", "switch").blocks())[0]
    assert "Type the quanto" in screen.set("spot", "1.25").controls()["set-trade-quanto"].error
    assert tiles(screen.set("trade.quanto", "42"))["Carry for a year"] == "−42,583"


def test_bare_rates_are_swap_rates_in_the_trades_currency_and_the_example_stays(screen):
    screen.set("trade.role", "contract").operate("trade-rates", text="1Y 2.1\n5Y 3.1\n10Y 3.7\n")
    assert (screen.view.name, set(screen.view.data.rates["currency"])) == ("Italy", {"EUR"})
    assert "on a curve from par rates" in screen.blocks()["answer"].detail
    assert "assumed" not in screen.blocks()["answer"].text


@pytest.mark.slow
@pytest.mark.parametrize(
    ("box", "typed", "message"),
    [
        ("set-trade-maturity", "Mar11", "not after the trade date"),
        ("set-trade-maturity", "soon", "not a maturity"),
        ("set-trade-notional", "-5m", "change the side"),
        ("set-trade-price", "30", "No hazard gives a price of 30"),
        ("set-trade-spread_bp", "wide", "not a spread"),
    ],
)
def test_bad_typing_is_named_at_its_box_and_the_ticket_is_out_of_date(screen, box, typed, message):
    assert message in screen.operate(box, value=typed).controls()[box].error
    assert is_stale(screen)
    assert "copy-ticket" not in screen.controls()
    assert "can be added to the book" in screen.do("add-to-book").errors["frame"]
    assert not is_stale(screen.operate(box, value=""))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rates", "message"),
    [
        ("tenor,USD swap rate (%)\n1Y,2\n5Y,3\n10Y,90\n", "no discount factor fits its 10Y"),
        (RATES, "on or before this date. Its first is of 2026-04-10"),
    ],
    ids=["unbuilt", "later"],
)
def test_rates_that_cannot_be_used_are_named_at_their_box(screen, rates, message):
    assert message in screen.operate("trade-rates", text=rates).blocks()["rates-error"].notes[0]
    assert is_stale(screen)


@pytest.mark.slow
def test_a_ticket_and_a_switch_join_the_book(screen):
    screen.set("trade.notional", "12,345,678").operate("add-to-book")
    screen.set("trade.notional", "14.5m").set("trade.tab", "switch").operate("add-to-book")
    book = screen.view.data.book[["trade_id", "entity", "currency", "side", "notional", "coupon_bp"]]
    assert book.to_numpy().tolist() == [
        ["Ticket 1", "Italy", "USD", "buy", 12_345_678, 100],
        ["Ticket 2", "Italy", "USD", "buy", 14.5e6, 100],
        ["Ticket 3", "Italy", "EUR", "sell", 10e6, 100],
    ]
    assert set(screen.view.data.book["maturity"].astype(str)) == {"2016-06-20"}
    assert not error_notes(screen.set("page", "risk").blocks())


def test_one_click_takes_the_standard_recovery_and_a_link_keeps_it(screen):
    screen.paste(TURKEY).paste(RATES)
    assert tiles(screen)["Jump to default"] == "4,675,958"
    link = to_link(screen.operate("offer-recovery-take").view.state)
    assert tiles(screen.do("clear-values").do("open-link", fragment=link))["Jump to default"] == "6,175,958"
    assert "offer-recovery" not in screen.frame()
    assert screen.panel()["set-recovery"].tag == "standard"
    assert "offer-recovery" in screen.do("apply", values={"recovery": None}).frame()


def test_a_name_of_unknown_region_is_given_one(screen):
    screen.paste(TURKEY.replace("Turkey", "Andes Copper")).paste(RATES)
    assert tiles(screen)["Cash"] != "1,317,931"
    assert tiles(screen.operate("set-region", value="emerging"))["Cash"] == "1,317,931"


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
def test_a_switch_with_a_typed_quanto_in_every_model(screen, model):
    found = tiles(screen.set("model", model).set("trade.tab", "switch").set("trade.quanto", "50"))
    assert found["Carry for a year"] == "−50,694"
    assert (found["Implied γ"] != "–") == MODELS[model].has_jump()


def test_conventional_spreads_that_name_no_coupon_are_for_the_tickets(screen):
    assert screen.paste(TURKEY).set("trade.coupon", "500").controls()["set-trade-spread_bp"].value == "420.00"


def test_a_paste_in_the_box_takes_the_trade_date_and_wins(screen):
    flat = "tenor,USD swap rate (%)\n1Y,5\n5Y,5\n10Y,5\n"
    screen.paste(TURKEY).paste(RATES).set("rate", "1").operate("trade-rates", text=flat)
    # 5% a year on ACT/360 is about 4.94% continuous.
    assert screen.view.inputs.find("rate", "USD").value == pytest.approx(0.0494, abs=1e-4)
    screen.set("trade.tab", "converter").set("trade.date", "2026-12-23").operate("trade-rates", text=flat)
    assert screen.blocks()["answer"].detail.endswith("par rates of 2026-12-23")


def test_refused_rates_leave_nothing_behind_and_concern_one_currency(screen):
    screen.set("trade.tab", "converter").set("trade.currency", "GBP").operate("trade-rates", text="1Y 3.6\n5Y 3.7S")
    assert (is_stale(screen), screen.view.state.sources) == (True, ())
    assert not is_stale(screen.set("trade.currency", "USD"))
    assert not is_stale(screen.set("trade.currency", "GBP").operate("trade-rates", text=""))


@pytest.mark.slow
def test_a_typed_level_and_quanto_stay_with_their_name_and_currency(screen):
    def typed():
        return [screen.controls()[f"set-trade-{box}"].tag == "typed" for box in ("spread_bp", "quanto")]

    screen.paste(TURKEY).paste(TURKEY.replace("Turkey", "Poland")).set("spot", "1.2").set("trade.tab", "switch")
    screen.operate("set-trade-spread_bp", value="55").operate("set-trade-quanto", value="10")
    assert typed() == [True, True]
    screen.set("trade.role", "contract")
    assert typed() == [False, True]
    screen.set("trade.role", "liquid").set("entity", "Turkey")
    assert typed() == [False, False]


@pytest.mark.slow
def test_a_strike_is_typed_as_the_pair_is_quoted_and_stays_with_it(screen):
    screen.set("trade.tab", "contracts").set("contract", "JPY").set("spot", "155")
    assert " at 150.00 costs" in screen.operate("set-trade-fx_strike", value="150").blocks()["answer"].text
    assert screen.view.state.settings["trade.fx_strike"] == pytest.approx(1 / 150)
    assert (
        "too far from spot, USDJPY 155"
        in screen.operate("set-trade-fx_strike", value="0.0066").errors["trade.fx_strike"]
    )
    assert screen.set("contract", "EUR").controls()["set-trade-fx_strike"].value == ""


def test_both_legs_of_a_switch_count_in_the_book_whichever_name_is_on_show(screen):
    screen.paste(TURKEY).paste(TURKEY.replace("Turkey", "Japan").replace("EUR", "JPY")).set("spot", "155")
    view = screen.set("trade.tab", "switch").operate("add-to-book").set("entity", "Turkey").view
    assert value_book(view.data, assumptions=view.assumptions).to_frame()["value"].notna().tolist() == [True, True]
