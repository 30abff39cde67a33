import numpy as np
import pytest

from analytics.arrays import take


@pytest.mark.parametrize("index", [[[0, 3], [2, 2], [1, 0]], [[-1, 0], [1, -4], [3, 3]]])
def test_take_gives_each_row_its_own_index(index):
    """Against NumPy's `take_along_axis`."""
    values, index = np.arange(24.0).reshape(2, 3, 4), np.array(index)
    assert np.array_equal(take(values, index), np.take_along_axis(values, index[None], axis=-1))


def test_take_never_reads_past_a_row_into_the_next():
    with pytest.raises(IndexError):
        take(np.zeros((2, 3)), np.array([[3], [0]]))
