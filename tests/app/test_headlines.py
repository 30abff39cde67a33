"""A headline never gives the user's own number as the market's. Expected values are those typed, or in the quotes."""

import pandas as pd

from app.cli.output import rounded
from app.jobs.store import PassingError
from app.pages.history.inputs import Inputs
from tests.screens import Screen

DAYS = "Date,Name,Ccy,1Y,5Y,10Y\n" + "".join(
    f"2011-04-{day},Italy,USD,50,130,150\n2011-04-{day},Italy,EUR,35,90,104\n" for day in (11, 12, 13)
)


def history(directory):
    return Screen(directory).load("days.csv", DAYS).set("page", "history")


def test_history_says_what_is_held_and_what_is_on_its_bound(tmp_path):
    screen = history(tmp_path).set("gamma", -0.05)
    assert screen.finished()["answer"].text.endswith("a mean ρ of −1.00, on its bound on 3 days.")
    answer = screen.set("rho", 0.61).finished()["answer"].text
    assert answer == "With γ held at −0.05 and ρ held at 0.61, nothing is fitted to Italy's quotes."


def test_historys_basis_follows_a_quoted_tenor_and_says_when_it_cannot(tmp_path):
    screen = history(tmp_path)
    tile = screen.set("tenor", "10Y").finished()["headline"].tiles[3]
    assert (tile.label, tile.value) == ("10Y basis, 13 Apr 2011", "46.0 bp")
    tile = screen.set("tenor", "4Y").finished()["headline"].tiles[3]
    assert (tile.label, tile.value, tile.detail) == ("5Y basis, 13 Apr 2011", "40.0 bp", "4Y is not quoted")


def test_history_does_not_blame_the_user_for_the_server(tmp_path, monkeypatch):
    def lost(inputs):
        raise PassingError("The server cannot reach its Redis.")

    monkeypatch.setattr(Inputs, "history", lost)
    assert history(tmp_path).blocks()["answer"].text == "The server cannot give a result now."


def test_a_gamma_for_all_names_makes_the_book_a_what_if(tmp_path):
    screen = Screen(tmp_path).set("page", "risk")
    assert "held" not in screen.finished()["answer"].detail
    answer = screen.set("scope", "all").drag("gamma", -0.174).finished()["answer"]
    assert answer.text.startswith("What-if: ") and "held: γ -0.174" in answer.detail


def test_a_terminals_table_rounds_halves_as_the_pages_do():
    assert rounded(pd.DataFrame({"mid_bp": [50.65, 19.45, -0.25]}), 3)["mid_bp"].tolist() == [50.7, 19.5, -0.3]
