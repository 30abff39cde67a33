"""Dealers' runs and shorthand. Expected values are as a trader reads each paste."""

import random
from pathlib import Path

import pytest

from analytics.errors import InputError
from tests.analytics.readers.files import DAY, reading, rows, text

FORMS = Path(__file__).parents[2] / "data" / "forms"


def quotes(paste, **options):
    found = reading(text(paste, "pasted.txt"), date=DAY, **options)
    return sorted(rows(found.quotes, "entity", "currency", "tenor_years", "bid_bp", "ask_bp"))


@pytest.mark.parametrize(
    ("cell", "bid", "ask"),
    [
        ("258/61", 258, 261),
        ("398/02", 398, 402),
        ("97/03", 97, 103),
        ("48/2", 48, 52),
        ("1050/75", 1050, 1075),
        ("258.5/61", 258.5, 261),
        ("258/61.5", 258, 261.5),
        ("258-61", 258, 261),
        ("258/61bp", 258, 261),
        ("22.25/30", 22.25, 30),
        ("12.25/75", 12.25, 12.75),
    ],
)
def test_shorthand(cell, bid, ask):
    assert quotes(f"ITALY USD bp\n5y {cell}") == [("Italy", "USD", 5, bid, ask)]
    assert quotes(f"entity,tenor,USD (bp)\nItaly,5Y,{cell}") == [("Italy", "USD", 5, bid, ask)]


@pytest.mark.parametrize("cell", ["105/95", "85/80", "132/29", "1050/950", "12/8", "598/97", "258/58"])
def test_a_wide_quote_is_crossed_and_not_shorthand(cell):
    with pytest.raises(InputError, match="5Y"):
        quotes(f"ITALY USD\n3y 80/85\n5y {cell}")


def test_the_sample_run():
    assert quotes((FORMS / "quanto-line.txt").read_text()) == [
        ("Turkey", "QUANTO", 5, 12, 18),
        ("Turkey", "USD", 1, 95, 105),
        ("Turkey", "USD", 5, 258, 261),
        ("Turkey", "USD", 10, 398, 402),
    ]


@pytest.mark.parametrize(
    "paste",
    [
        "TURKEY USD\n5y 258/61\nquanto 5y 12/18",
        "TURKEY USD\n\n5y 258/61\nqto 12/18",
        "TURKEY USD\n5y 258 261\n5y quanto 12 18",
        "TURKEY USD\ntenor  bid  ask\n5y 258 261\n5y quanto 12/18",
        "USD\nTURKEY 5y 258/61\nTURKEY 5y quanto 12/18",
        "5y 258/61\n5y quanto 12/18",
        "TURKEY USD\n5y 258/61\nand the quanto for you\n5y quanto 12/18",
    ],
)
def test_a_quanto_line(paste):
    options = {} if "TURKEY" in paste else {"entity": "Turkey", "currency": "USD"}
    assert ("Turkey", "USD", 5, 258, 261) in quotes(paste, **options)
    assert options or quotes(paste)[0] == ("Turkey", "QUANTO", 5, 12, 18)


def test_quanto_lines_stay_with_their_names():
    found = quotes("TURKEY USD\n5y 258/61\n5y quanto 12/18\n\nITALY USD\n5y 129/32\n5y EUR 87/94\n5y quanto 37/42")
    assert [each[:2] + each[3:4] for each in found] == [
        ("Italy", "EUR", 87),
        ("Italy", "QUANTO", 37),
        ("Italy", "USD", 129),
        ("Turkey", "QUANTO", 12),
        ("Turkey", "USD", 258),
    ]


def test_a_quanto_line_with_no_tenor_is_not_guessed():
    with pytest.raises(InputError, match="row 4"):
        quotes("TURKEY USD\n5y 258/61\n10y 398/02\nquanto 12/18")


@pytest.mark.parametrize(("name", "entity"), [("SPAIN", "Spain"), ("SOUTH AFRICA", "South Africa"), ("Enel", "Enel")])
def test_a_name_on_the_headers_line_however_it_is_spaced(name, entity):
    rng = random.Random(0)
    for _ in range(12):
        titles, cells = rng.choice([("USD EUR", "29/31 20/23"), ("$ €", "29 31 20 23")])
        lines = [[name, *titles.split()], ["5y", *cells.split()]]
        paste = "\n".join("".join(word + " " * rng.choice([1, 1, 3]) for word in line) for line in lines)
        assert quotes(paste) == [(entity, "EUR", 5, 20, 23), (entity, "USD", 5, 29, 31)], paste


@pytest.mark.parametrize(
    ("talk", "is_warned"),
    [
        ("for size lmk", False),
        ("Thanks", False),
        ("ok  thx\n\ncheers mate", False),
        ("10:32:07 A TRADER: anything in 7y?", True),
        ("any EUR axe?", True),
        ("Spain is wider too", True),
        ("was 255/60 yesterday", True),
        ("5y traded 260", True),
        ("can do 25m at 260", True),
    ],
)
def test_talk_between_the_lines(talk, is_warned):
    paste = f"ITALY USD\n5y 258/61\n{talk}\n10y 398/02"
    assert quotes(paste) == [("Italy", "USD", 5, 258, 261), ("Italy", "USD", 10, 398, 402)]
    assert ("talk-skipped" in [each.code for each in reading(paste, date=DAY).warnings]) == is_warned


def test_talk_after_a_quote_and_names_that_look_like_talk():
    assert quotes("ITALY USD\n5y 258/61 good for 25m\n10y 398/02")[0] == ("Italy", "USD", 5, 258, 261)
    assert len(quotes("USD\nEnel 5y 58/61\nCan Pack 5y 158/61\nOK Tedi 5y 258/61\nbank for all 5y 358/61")) == 4


def test_a_heading_in_the_form_of_talk_still_starts_a_new_run():
    found = quotes("ITALY USD\n5y 129/32\n10y 142/47\nand in EUR for you\n5y 87/94\n10y 99/106")
    assert ("Italy", "EUR", 5, 87, 94) in found


@pytest.mark.parametrize("name", ["Dollar Stores", "Mid Atlantic Rail", "Level 3 Cables", "Credit Union"])
def test_wide_gaps_keep_a_name_whole(name):
    paste = f"Reference Entity  Tenor  USD bp\n{name}  5y  58/61\nEnel  5y  158/61"
    assert quotes(paste) == sorted([(name, "USD", 5, 58, 61), ("Enel", "USD", 5, 158, 161)])


def test_unch_in_the_column_of_changes_keeps_its_quote():
    assert ("Italy", "USD", 7, 135, 139) in quotes("Italy USD\n5y 129/132 +2\n7y 135/139 unch\n10y 142/147 -1")


def test_one_sided_lines_are_faults_and_not_titles():
    with pytest.raises(InputError, match=r"row 2.*row 3"):
        quotes("Italy USD\n1y 29/\n2y /47\n5y 129/132\n7y 135/139\n10y 142/147")


def test_talk_that_turns_to_another_state_is_a_heading():
    assert quotes("Italy USD\n5y 129/132\nnow spain\n10y 80/84")[1] == ("Spain", "USD", 10, 80, 84)
    assert quotes("Italy USD\n5y 129/132\nspain wider\n10y 142/147")[1] == ("Italy", "USD", 10, 142, 147)


def test_a_subordinated_line_in_a_run_is_a_curve_of_its_own():
    paste = "Acme Bank EUR\n5y 129/132\n5y sub 250/270\n10y 142/147"
    assert [quote[2:] for quote in quotes(paste)] == [(5, 129, 132), (10, 142, 147)]
    assert [quote[2:] for quote in quotes(paste, seniority="sub")] == [(5, 250, 270)]


def test_shorthand_is_told_of():
    found = reading(text("Italy USD\n5y 258/61", "pasted.txt"), date=DAY)
    assert ["258/261" in str(note) for note in found.notes if note.code == "shorthand"] == [True]


@pytest.mark.parametrize("remark", ["long end", "LONG END:", "\n-- long  end --", "further out", "\noff the runs"])
@pytest.mark.parametrize(
    "paste",
    [
        "Enel USD\n5y 129/132\n{}\n10y 142/147",
        "Enel\n      USD\n{0}\n5y  129/132\n{0}\n10y 142/147",
        "Enel 5y USD 129/132\n{}\nEnel 10y USD 142/147",
        "Enel\ntenor,USD bid,USD ask\n5y,129,132\n{}\n10y,142,147",
    ],
)
def test_a_remark_on_the_curve_is_no_name_and_costs_no_quote(paste, remark):
    assert quotes(paste.format(remark)) == [("Enel", "USD", 5, 129, 132), ("Enel", "USD", 10, 142, 147)]


def test_an_unknown_line_in_the_middle_of_a_curve_is_a_name_with_a_warning():
    found = reading("Italy USD\n5y 129/132\nsleepy\n10y 142/147", date=DAY)
    assert "'sleepy' was read as the heading" in found.warnings[0]
    assert not reading("Italy USD\n5y 129/132\nEnel\n5y 142/147", date=DAY).warnings
