"""Dropped days against the same file without them; and the tenor that the correlation really uses."""

import numpy as np
import pandas as pd
import pytest

from analytics import InputError, NormalHazard, calibrate_history

PRICES = ["bid_bp", "ask_bp", "mid_bp"]
SPIKE, STALE = "2021-03-29", ("2021-02-02", "2021-02-08")


@pytest.fixture(scope="module")
def untidy(simulated):
    quotes = simulated[0].query("tenor_years == 5").copy()
    in_euro = quotes["currency"] == "EUR"
    quotes.loc[in_euro & (quotes["date"] == SPIKE), PRICES] *= 1.5
    frozen = in_euro & quotes["date"].between("2021-02-01", STALE[1])
    quotes.loc[frozen, PRICES] = quotes.loc[frozen, PRICES].iloc[0].to_numpy()
    return quotes, calibrate_history(quotes, NormalHazard(), simulated[1])


def test_spikes_and_stale_stretches_are_flagged_with_the_text_that_drops_them(untidy):
    flagged = untidy[1].flagged()
    assert flagged["drop"].tolist() == [f"Aldoria:{'..'.join(STALE)}", f"Aldoria:{SPIKE}"]
    assert flagged[["kind", "days", "dropped"]].to_numpy().tolist() == [["stale", 5, False], ["spikes", 1, False]]
    assert flagged["reason"][0] == "The 5Y EUR quote does not move"
    assert untidy[1].view(drop=flagged["drop"][1:]).flagged()["dropped"].tolist() == [False, True]


@pytest.mark.parametrize("drop", [["stale", "spikes"], [SPIKE, f"aldoria: {STALE[0]} .. {STALE[1]}"]])
def test_a_dropped_day_counts_in_nothing_and_is_shown_as_dropped(simulated, untidy, drop):
    quotes, history = untidy
    kept = quotes[(quotes["date"] != SPIKE) & ~quotes["date"].between(*STALE)]
    without, dropped = calibrate_history(kept, NormalHazard(), simulated[1]), history.view(drop=drop)
    pd.testing.assert_frame_equal(dropped.evidence().to_frame(), without.evidence().to_frame(), rtol=1e-6)
    days = dropped.to_frame()
    gone = days["status"] == "dropped"
    assert gone.sum() == 6
    assert days.loc[gone, ["gamma", "liquid_bp", "relative_basis"]].isna().all(axis=None)
    np.testing.assert_allclose(days.loc[~gone, "rho_historical"], without.to_frame()["rho_historical"])
    topics = {finding.topic: finding.text for finding in dropped.quality()}
    assert topics["dropped"] == f"Dropped as asked, 6 of 90 days: {' to '.join(STALE)}, {SPIKE}."
    assert not topics.keys() & {"spikes", "stale", "gaps", "tenors"}


@pytest.mark.parametrize(
    ("drop", "message"),
    [("soon", "does not say which days"), ("2021-03-02..2021-03-01", "before they start"),
     ("Spain:stale", "no entity Spain"), ("2020-01-06", "no quotes then")],
)  # fmt: skip
def test_what_drops_nothing_is_refused(history, drop, message):
    with pytest.raises(InputError, match=message):
        history.view(drop=drop)


def test_with_every_day_dropped_there_is_no_verdict(history):
    nothing = history.view(drop="2021-01-01..2022-01-01", pool=5)
    assert nothing.evidence().verdict.startswith("There is no verdict")
    assert nothing.screen()["status"].tolist() == ["dropped"]
    assert [finding.topic for finding in nothing.quality() if finding.topic == "currencies"] == []


def test_a_file_of_one_tenor_names_that_tenor_for_its_correlation(untidy, history):
    assert set(untidy[1].to_frame()["correlation_tenor_years"]) == {5}
    assert not [finding for finding in untidy[1].quality() if "1Y" in finding.text]
    assert set(history.to_frame()["correlation_tenor_years"]) == {1}
