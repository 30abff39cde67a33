"""Loading, questions and corrections in the dashboard. Expected values are written in each file."""

import pytest

from app.data_panel import data_panel
from app.screen import act
from app.templates import TEMPLATES
from components.blocks import Controls, flatten
from tests.screens import Screen

USD = "date,name,USD 5Y\n2011-04-13,Acme Inc,130"
EUR = "date,name,EUR 5Y\n2011-04-13,ACME,90"
RATES = "currency,tenor,zero_rate\nUSD,5Y,0.03\nEUR,5Y,0.01"


@pytest.fixture
def screen(tmp_path):
    return Screen(tmp_path)


def panel(screen, slot="quotes"):
    blocks = list(flatten(data_panel(screen.view, slot)))
    controls = [control for block in blocks if isinstance(block, Controls) for control in block.controls]
    return {each.id: each for each in [*blocks, *controls]}


def operate(screen, name, slot="quotes", **value):
    action = dict(panel(screen, slot)[name].action) | value
    screen.view = screen.view.of(act(screen.view, action))
    return screen


def files(**texts):
    return [{"name": f"{name}.csv", "text": text} for name, text in texts.items()]


def names(screen, slot):
    return [file.name for file in screen.view.dataset(slot).files]


def mids(screen):
    return list(screen.view.reading("quotes").quotes["mid_bp"])


@pytest.mark.parametrize("slot", TEMPLATES)
def test_each_template_loads_with_nothing_to_ask(screen, slot):
    screen.load(slot, f"{slot}-template.csv", TEMPLATES[slot])
    reading = screen.view.reading(slot)
    assert slot in screen.view.state.data
    assert not reading.warnings and not reading.skipped


def test_questions_are_answered_one_by_one_while_the_old_data_stays(screen):
    screen.load("quotes", "a.csv", "date,Acme 5Y\n04/05/2011,1.3")
    for answer in ("answer-quotes-currency-0", "answer-quotes-date_order-1", "answer-quotes-unit-1"):
        assert screen.view.selection.entity == "Italy"
        assert "earlier data is still shown" in panel(screen)["data-quotes-notes"].notes[0].text
        operate(screen, answer)
    assert (mids(screen), f"{screen.view.selection.date:%F}") == ([130], "2011-04-05")


def test_faulty_rows_can_be_left_out_and_are_then_listed(screen):
    screen.load("quotes", "a.csv", "date,tenor,USD\n2011-04-13,3Y,9x\n2011-04-13,5Y,130")
    operate(screen, "skip-quotes")
    assert mids(screen) == [130]
    assert panel(screen)["skipped-quotes"].frame[["Row", "Why"]].to_numpy().tolist() == [["2", "'9x' is not a number."]]


def test_a_correction_applies_can_be_withdrawn_and_is_checked(screen):
    screen.load("quotes", "a.csv", USD.replace("130", "40"))
    assert mids(operate(screen, "correct-quotes-unit", value="percent")) == [4000]
    assert mids(operate(screen, "correct-quotes-unit", value="")) == [40]
    assert "not a currency" in operate(screen, "correct-quotes-currency", value="XX").errors["correct-quotes-currency"]


def test_a_file_is_added_merged_and_removed(screen):
    screen.load("quotes", "a.csv", USD).do("load", slot="quotes", files=files(b=EUR), adds=True)
    assert screen.view.selection.entities == ("ACME", "Acme Inc")
    assert operate(screen, "merge-quotes", value="Acme Inc").view.selection.currencies == ("EUR", "USD")
    assert len(operate(screen, "unmerge-quotes-0").view.selection.entities) == 2
    assert names(operate(screen, "remove-quotes"), "quotes") == ["b.csv"]


def test_exchange_rates_join_a_history_in_either_order_and_replace_their_like(screen):
    screen.load("history", "fx1.csv", "date,EURUSD\n2011-04-13,1.44").load("history", "a.csv", USD)
    assert names(screen, "history") == ["fx1.csv", "a.csv"]
    screen.load("history", "fx2.csv", "date,EURUSD\n2011-04-13,1.45")
    assert names(screen, "history") == ["a.csv", "fx2.csv"]


def test_files_dropped_together_go_where_they_belong(screen):
    screen.do("load", slot="book", files=files(a=USD, b=TEMPLATES["book"], c=RATES))
    assert [names(screen, slot) for slot in ("quotes", "book", "rates")] == [["a.csv"], ["b.csv"], ["c.csv"]]
    assert names(operate(screen, "example-rates"), "rates") == []


def test_a_file_corrected_to_be_rates_leaves_the_quotes(screen):
    screen.load("quotes", "a.csv", "date,tenor,USD,EUR\n2011-04-13,5Y,0.03,0.01")
    operate(screen, "correct-quotes-kind", value="rates")
    assert (names(screen, "rates"), screen.view.selection.entity) == (["a.csv"], "Italy")
