"""Loading, questions and corrections in the dashboard. Expected values are written in each file."""

import pytest

from app.panels.templates import TEMPLATES
from tests.screens import Screen

USD = "date,name,USD 5Y\n2011-04-13,Acme Inc,130"
EUR = "date,name,EUR 5Y\n2011-04-13,ACME,90"
RATES = "currency,tenor,zero_rate\nUSD,5Y,0.03\nEUR,5Y,0.01"


@pytest.fixture
def screen(tmp_path):
    return Screen(tmp_path)


def mids(screen):
    return list(screen.view.data.quotes["mid_bp"])


def reviewing(screen, index=0):
    return screen.do("drawer", part="sources", source=str(index))


@pytest.mark.parametrize("kind", TEMPLATES)
def test_each_template_loads_with_nothing_to_ask(screen, kind):
    (source,) = screen.load(f"{kind}-template.csv", TEMPLATES[kind]).view.state.sources
    reading = screen.view.context.read(source)
    assert source in screen.view.pool.used
    assert not reading.warnings and not reading.skipped


@pytest.mark.slow
def test_questions_are_answered_one_by_one_while_the_old_data_stays(screen):
    screen.load("a.csv", "date,Acme 5Y\n04/05/2011,1.3")
    for answer in ("answer-0-currency-0", "answer-0-date_order-1", "answer-0-unit-1"):
        assert screen.view.name == "Italy"
        assert "a.csv is not in use yet" in screen.frame()["waiting-0"].label
        screen.operate(answer)
    assert (mids(screen), str(screen.view.day)) == ([130], "2011-04-05")


def test_faulty_rows_can_be_left_out_and_are_then_listed(screen):
    screen.load("a.csv", "date,tenor,USD\n2011-04-13,3Y,9x\n2011-04-13,5Y,130").operate("skip-0")
    assert mids(screen) == [130]
    skipped = reviewing(screen).frame()["skipped-0"].frame
    assert skipped[["Row", "Why"]].to_numpy().tolist() == [["2", "'9x' is not a number."]]


def test_a_correction_applies_can_be_withdrawn_and_is_checked(screen):
    reviewing(screen.load("a.csv", USD.replace("130", "40")))
    assert mids(screen.operate("correct-0-unit", value="percent")) == [4000]
    assert mids(screen.operate("correct-0-unit", value="")) == [40]
    assert "not a currency" in screen.operate("correct-0-currency", value="XX").errors["correct-0-currency"]


@pytest.mark.slow
def test_a_file_is_added_merged_and_removed(screen):
    reviewing(screen.load("a.csv", USD).load("b.csv", EUR), 1)
    assert screen.view.data.names == ("ACME", "Acme Inc")
    assert screen.operate("merge-1", value="Acme Inc").view.selection.currencies == ("EUR", "USD")
    assert len(screen.operate("unmerge-1-0").view.data.names) == 2
    assert screen.operate("remove-0").view.data.names == ("ACME",)
    assert screen.operate("remove-0").view.name == "Italy"


def test_exchange_rates_join_in_either_order_and_the_later_one_wins(screen):
    screen.load("fx1.csv", "date,EURUSD\n2011-04-13,1.44").load("a.csv", USD)
    assert screen.view.spot.value == 1.44
    assert screen.load("fx2.csv", "date,EURUSD\n2011-04-13,1.45").view.spot.value == 1.45


def test_files_dropped_together_each_give_their_own_kind(screen):
    data = screen.load("a.csv", USD, "b.csv", TEMPLATES["book"], "c.csv", RATES).view.data
    assert [len(table) for table in (data.quotes, data.book, data.rates)] == [1, 2, 2]


def test_a_file_corrected_to_be_rates_leaves_the_quotes(screen):
    screen.load("a.csv", USD).load("b.csv", "date,tenor,USD,EUR\n2011-04-13,5Y,0.03,0.01")
    data = reviewing(screen, 1).operate("correct-1-kind", value="rates").view.data
    assert (len(data.rates), data.names) == (2, ("Acme Inc",))
