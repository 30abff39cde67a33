import pickle

import numpy as np
import pandas as pd
import pytest

from analytics import Assumptions, InputError, MarketData, indicative_curve, monitor_names
from analytics.history.simulation import Name, simulate
from analytics.monitor.fits import Plan
from analytics.monitor.piece import Piece
from analytics.monitor.result import Monitor
from analytics.monitor.run import Run
from tests.markets import ITALY, quotes

FLAT = Assumptions(convention="continuous").for_all(sigma_y=0.0, rho=0.0)
"""With a certain hazard and a flat curve, the contract spread is exactly 1 + γ times the liquid one."""


def data_of(*tables):
    return MarketData(pd.concat(tables))


def tight(mid):
    return {5: (mid - 0.5, mid + 0.5)}


@pytest.fixture(scope="module")
def desk():
    return data_of(
        quotes("2012-01-05", "Italy", USD=tight(500), EUR=tight(400), GBP=tight(475)),
        quotes("2012-01-04", "Italy", USD=tight(480), EUR=tight(392)),
        quotes("2011-12-05", "Italy", USD=tight(400), EUR=tight(340)),
        quotes("2012-01-04", "Spain", USD=tight(400), EUR=tight(280)),
        quotes("2012-01-05", "Germany", USD=tight(100), EUR=tight(55)),
        quotes("2012-01-04", "Germany", USD=tight(100), EUR=tight(58)),
        quotes("2012-01-05", "Portugal", USD=tight(1000)),
        quotes("2012-01-05", "Acme, Inc.", EUR=tight(150)),
        quotes("2012-01-05", "Unclear", EUR=tight(150), GBP=tight(140)),
    )


def test_each_name_and_pair_has_a_row_with_its_changes(desk):
    found = monitor_names(desk, assumptions=FLAT)
    frame = found.to_frame().set_index(["entity", "contract"])
    assert len(frame) == 7
    italy = frame.loc["Italy", "EUR"]
    names = [
        "basis_bp",
        "relative_basis",
        "gamma",
        "basis_day_change_bp",
        "basis_month_change_bp",
        "gamma_month_change",
    ]
    np.testing.assert_allclose(italy[names].to_numpy(float), [100, -0.2, -0.2, 12, 40, -0.05], atol=1e-5)
    assert frame.loc[("Italy", "GBP"), "gamma"] == pytest.approx(-0.05, abs=1e-5)
    assert frame.loc[("Portugal", "EUR"), "state"] == "no basis"
    assert "which is the liquid" in frame.loc[("Unclear", ""), "status"]
    assert found.headline.startswith("The market prices the deepest fall at default for Germany: EUR by 45% ± 0.6%; ")
    assert "Italy EUR moved most on 5 January 2012, its 5Y basis by +12.0 bp" in found.headline
    assert "Not ranked: Unclear (failed); Acme, Inc., Portugal (no basis)." in found.headline
    assert "Germany" in repr(pickle.loads(pickle.dumps(found)))


def test_the_headline_says_why_there_is_no_fall_to_rank(desk):
    lone = data_of(quotes(USD={5: 100}), quotes(entity="Inverted", USD={1: 3000, 5: 100}))
    assert monitor_names(lone).headline.startswith("No name has a basis")
    assert monitor_names(desk, assumptions=Assumptions("gamma")).headline.startswith("This model has no jump")
    assert monitor_names(desk, assumptions=FLAT.for_all(gamma=-0.3)).headline.startswith("γ is held for every name")


def test_a_later_quote_with_no_basis_does_not_hide_what_moved(desk):
    later = desk.add(data_of(quotes("2012-02-01", "Greece", USD={5: 3000})))
    assert "Italy EUR moved most on 5 January 2012" in monitor_names(later, assumptions=FLAT).headline


def test_a_date_hides_what_came_later(desk):
    found = monitor_names(desk, "2012-01-04", assumptions=FLAT)
    assert found.to_frame()["basis_bp"].tolist() == [42, 88, 120]
    assert "names-left-out" in [note.code for note in found.notes]
    with pytest.raises(InputError, match="first are on 2011-12-05"):
        monitor_names(desk, "2010-01-01")


def test_the_benchmark_is_taken_on_each_names_own_day_and_pair(desk):
    found = monitor_names(desk, assumptions=FLAT)
    excess = found.against("GERMANY")
    np.testing.assert_array_equal(excess["excess_basis_bp"], [100 - 45, np.nan, 120 - 42])
    assert excess["remark"][1] == "Germany is not quoted in this pair"
    with pytest.raises(InputError, match="no 5Y basis"):
        found.against("Portugal")


@pytest.mark.parametrize("options", [{}, {"tenors": [5]}, {"method": "paper"}])
def test_gamma_and_its_error_are_those_of_calibrate(options):
    data = MarketData(simulate([Name("One"), Name("Two", (400, 400), (-0.1, -0.1))], 3, seed=2)[0])
    own = Assumptions().for_name("Two", recovery=0.25)
    found = monitor_names(data, assumptions=own, **options)
    for row in found.to_frame().itertuples():
        fit = data.calibrate(row.entity, row.date, assumptions=own, **options)
        assert (row.gamma, row.gamma_se) == pytest.approx((fit.gamma, fit.gamma_se), abs=2e-5)
        assert row.status == fit.status
        listed = found.rich_and_cheap().query("entity == @row.entity")
        np.testing.assert_allclose(listed["model_bp"], fit.price().contract_bp, atol=0.01)


def test_how_unusual_today_is():
    relative = np.r_[np.tile([-0.19, -0.21], 20), -0.25]
    days = pd.bdate_range("2012-01-02", periods=len(relative))
    data = data_of(*(quotes(day, USD={5: 100}, EUR={5: 100 * (1 + r)}) for day, r in zip(days, relative, strict=True)))
    found = monitor_names(data)
    row = found.to_frame().iloc[0]
    assert (row["z_score"], row["percentile"]) == pytest.approx((-0.05 / (0.01 * np.sqrt(40 / 39)), 0))
    np.testing.assert_allclose(found.sparklines()[0], -100 * relative)


def test_a_change_of_clause_is_no_move():
    before = quotes("2014-09-19", USD={5: 100}, EUR={5: 80}).assign(clause="CR")
    after = quotes("2014-09-22", USD={5: 130}, EUR={5: 95}).assign(clause="CR14")
    row = monitor_names(data_of(before, after)).to_frame().iloc[0]
    assert row["clause"] == "CR14"
    assert np.isnan(row["basis_day_change_bp"])


def test_a_quote_off_the_curve_is_marked_rich():
    """Four tight quotes at 80% of a flat curve hold γ at −0.2, and the wide one is 6 bp, or 3 half spreads, above."""
    euro = dict.fromkeys((1, 3, 7, 10), (79.999, 80.001)) | {5: (84, 88)}
    data = data_of(quotes(USD=dict.fromkeys(euro, 100), EUR=euro, QUANTO={3: (23, 25)}))
    listed = monitor_names(data, assumptions=FLAT).rich_and_cheap()
    outside = listed[listed["outside"]]
    np.testing.assert_allclose(
        outside[["tenor_years", "model_bp", "half_spreads"]], [[5, 80, 3], [3, 20, -4]], atol=0.01
    )
    assert listed["is_tested"].all()


def test_a_spread_that_is_not_quoted_comes_from_the_curve_and_says_so():
    data = data_of(
        quotes(entity="Around", USD={3: 100, 7: 100}, EUR={3: 70, 7: 70}),
        quotes(entity="Short", USD={1: 100}, EUR={1: 70}),
    )
    frame = monitor_names(data, assumptions=FLAT).to_frame()
    np.testing.assert_allclose(frame["contract_bp"], 70, atol=1e-3)
    assert frame["spreads_from"].tolist() == ["fitted curve", "extrapolated"]


def test_pieces_that_were_stored_apart_make_the_whole(desk):
    plan, whole = Plan("exact", None, "both", 5.0), monitor_names(desk, assumptions=FLAT)
    stored = [Run.of(desk, [name], FLAT, None, plan).piece().to_bytes() for name in reversed(desk.names)]
    joined = Monitor.of_pieces([Piece.from_bytes(each) for each in stored], 5.0, True, [])
    for table in (Monitor.to_frame, Monitor.rich_and_cheap, lambda found: found.against("Italy")):
        pd.testing.assert_frame_equal(table(joined), table(whole), atol=1e-6)
    assert (joined.headline, set(joined.notes), len(joined.inputs)) == (
        whole.headline,
        set(whole.notes),
        len(whole.inputs),
    )


def test_retyped_values_give_what_a_fresh_run_does(desk):
    before, after = (FLAT.for_name("Italy", rho=rho, sigma_y=1 + rho) for rho in (-0.2, -0.6))
    plan = Plan("exact", None, "both", 5.0)
    run = Run.of(desk, desk.names, before, None, plan)
    run.piece()
    moved, fresh = (
        Monitor.of_pieces([run.retyped(after, plan).piece()], 5.0, True, []),
        monitor_names(desk, assumptions=after),
    )
    pd.testing.assert_frame_equal(moved.to_frame(), fresh.to_frame())
    assert moved.inputs.to_frame().equals(fresh.inputs.to_frame())


def test_progress_is_told_as_blocks_of_names_finish():
    data = data_of(*(quotes(entity=f"Name {n:03}", USD={5: 100 + n}, EUR={5: 80}) for n in range(130)))
    told = []
    frame = monitor_names(data, assumptions=FLAT, progress=lambda *done: told.append(done)).to_frame()
    assert told == [(128, 130), (130, 130)]
    np.testing.assert_allclose(frame["basis_bp"], 20 + np.arange(130))
    np.testing.assert_allclose(frame["gamma"], 80 / frame["liquid_bp"] - 1, atol=1e-5)


def test_a_name_borrows_the_mean_with_a_range_that_spans_its_lenders(desk):
    borrowing = FLAT.for_name("Portugal", borrow="italy, Spain")
    curve = indicative_curve(desk, "Portugal", assumptions=borrowing)
    row = curve.to_frame().iloc[0]
    assert (curve.gamma, row["contract_bp"]) == pytest.approx((-0.25, 750), rel=1e-4)
    assert row["low_bp"] < 700 < 800 < row["high_bp"]
    assert curve.inputs.find("gamma").origin == "borrowed"
    assert curve.inputs.find("rho").origin == "typed"
    shown = monitor_names(desk, assumptions=borrowing).to_frame().set_index("entity").loc["Portugal"]
    assert (shown["state"], shown["contract_bp"]) == ("borrowed", pytest.approx(750, rel=1e-4))
    for setup in (
        desk.setup("Portugal", assumptions=borrowing),
        *desk.setups(["Portugal"], "2012-01-05", assumptions=borrowing)[0],
    ):
        assert setup.price().contract_bp.item() == pytest.approx(750, rel=1e-4)
        assert "borrowed" in [note.code for note in setup.notes]


def test_the_range_is_two_standard_errors_of_a_lone_lender():
    """The borrower has the lender's own curve, at one tenor: the range is then that of its two quotes' errors."""
    data = data_of(quotes(entity="A", USD={5: (96, 104)}, EUR={5: (77, 83)}), quotes(entity="B", USD={5: 100}))
    row = indicative_curve(data, "B", assumptions=FLAT.for_name("B", borrow="A")).to_frame().iloc[0]
    reach = 2 * np.hypot(3, 0.8 * 4)
    assert (row["low_bp"], row["high_bp"]) == pytest.approx((80 - reach, 80 + reach), abs=0.02)


def test_a_name_quoted_only_in_the_lenders_contract_currency_gets_the_inverse_jump(desk):
    curve = indicative_curve(desk, "Acme, Inc.", assumptions=FLAT.for_name("Acme, Inc.", borrow="Italy"))
    assert curve.to_frame()["contract_bp"].item() == pytest.approx(150 * 500 / 400, rel=1e-4)


def test_own_quotes_come_first_and_a_bad_lender_is_named(desk):
    setup = desk.setup("Spain", assumptions=FLAT.for_name("Spain", borrow="Italy"))
    assert setup.calibrate().gamma == pytest.approx(-0.3, abs=1e-5)
    for lender, cause in (("Itali", "nearest is Italy"), ("Acme, Inc.", "no basis"), ("Portugal", "no basis")):
        with pytest.raises(InputError, match=f"Portugal cannot borrow from {lender}.*{cause}"):
            desk.setup("Portugal", assumptions=FLAT.for_name("Portugal", borrow=lender))
    early = MarketData.read(ITALY).add(data_of(quotes("2010-01-04", "Portugal", USD={5: 100})))
    with pytest.raises(InputError, match="on or before 2010-01-04"):
        early.setup("Portugal", assumptions=FLAT.for_name("Portugal", borrow="Italy"))
    with pytest.raises(InputError, match="belongs to one name"):
        FLAT.for_all(borrow="Italy")


def two_clauses():
    old = quotes(entity="Italy", USD=tight(80), EUR=tight(64)).assign(clause="CR")
    return old, quotes(entity="Italy", USD=tight(120), EUR=tight(84)).assign(clause="CR14")


@pytest.mark.parametrize(
    ("own", "asked", "used", "gamma"), [("", None, "CR14", -0.3), ("", "CR", "CR", -0.2), ("CR", None, "CR", -0.2)]
)
def test_a_lender_lends_under_the_borrowers_clause_or_the_chosen_one_and_says_which(own, asked, used, gamma):
    data = data_of(*two_clauses(), quotes(entity="Portugal", USD=tight(100)).assign(clause=own))
    borrowing = FLAT.for_name("Portugal", borrow="Italy")
    row = monitor_names(data, assumptions=borrowing, clause=asked).to_frame().iloc[-1]
    assert (row["gamma"], row["status"]) == (pytest.approx(gamma), f"borrowed from Italy ({used})")
    assert data.setup("Portugal", assumptions=borrowing, clause=asked).model.gamma == pytest.approx(gamma)


def test_a_lenders_typed_gamma_is_not_lent(desk):
    typed = FLAT.for_name("Portugal", borrow="Italy").for_name("Italy", gamma=-0.6)
    curve = indicative_curve(desk, "Portugal", assumptions=typed)
    assert curve.gamma == pytest.approx(-0.2)
    assert any("typed for Italy is not lent" in note for note in curve.notes)


def test_a_basis_across_two_clauses_is_flagged_and_not_ranked():
    spain = quotes(entity="Spain", USD=tight(70), EUR=tight(42)).assign(clause=["CR14", "CR"])
    found = monitor_names(data_of(*two_clauses(), spain), assumptions=FLAT)
    assert "fall at default or redenomination for Italy: EUR by 30%" in found.headline
    assert "Spain (clauses differ)" in found.headline
    assert "clauses that differ" in found.against("Italy")["remark"].item()


def test_a_run_with_no_clause_is_said_to_give_way_to_the_clause_that_is_then_shown():
    data = data_of(quotes(entity="Italy", USD=tight(121))).add(data_of(*two_clauses()))
    assert "Italy 5Y USD CR14 was 121 bp and is now 120" in data.notes[-1]


def test_a_deeper_fall_that_is_lost_in_its_noise_is_named_beside_the_clear_one():
    """Flat curves: the ratios of the spreads give falls of 20% and 40%."""
    clear = quotes(entity="Tight", USD={5: (99, 101)}, EUR={5: (79, 81)})
    noisy = quotes(entity="Wide", USD={5: (8, 12)}, EUR={5: (3, 9)})
    told = monitor_names(MarketData(pd.concat([clear, noisy], ignore_index=True)), assumptions=FLAT).headline
    assert "the deepest clear fall at default for Tight: EUR by 20%" in told
    assert "not clear of the quotes' noise: Wide (40% ±" in told
