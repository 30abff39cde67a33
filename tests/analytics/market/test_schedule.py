"""One day's schedules are shared between callers. They are checked against a batch of days, which never is."""

import numpy as np
import pytest

from analytics.market.schedule import Convention, schedules


def one_day(day="2022-03-21", terms=(1.0, 5.0), probes=(), currency="EUR", convention=Convention.ISDA):
    return schedules(convention, np.array(day, "datetime64[D]"), np.array(terms), np.array(probes), (currency,))[0]


@pytest.mark.parametrize(
    "change",
    [
        {"day": "2022-03-22"},
        {"terms": (1.0, 7.0)},
        {"terms": np.array(["2023-06-20", "2027-06-21"], "datetime64[D]")},
        {"probes": (0.123,)},
        {"currency": "USD"},
        {"convention": Convention.QUARTERLY},
    ],
)
def test_each_input_gives_a_schedule_of_its_own(change):
    usual, changed = one_day(), one_day(**change)
    batch = one_day(**change | {"day": [change.get("day", "2022-03-21")]})
    assert not np.array_equal(changed.times, usual.times)
    np.testing.assert_array_equal(changed.times, np.unique(batch.times))


def test_no_caller_can_change_anothers_schedule():
    terms = np.array([1.0, 5.0])
    (schedule,) = schedules(Convention.QUARTERLY, np.array("2022-03-21", "datetime64[D]"), terms, np.empty(0), ("EUR",))
    terms[0] = 2.0
    assert schedule.pillars.tolist() == [1.0, 5.0]
    for array in (schedule.times, schedule.regular.paid, schedule.last.accrual):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0.0
