import io
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest

from analytics.history.simulation import example_files


@pytest.mark.slow
def test_the_simulator_reproduces_the_shipped_example():
    for name, text in example_files().items():
        made, shipped = pd.read_csv(io.StringIO(text)), pd.read_csv(files("assets") / "examples" / name)
        numbers = list(shipped.select_dtypes("number"))
        pd.testing.assert_frame_equal(made.drop(columns=numbers), shipped.drop(columns=numbers))
        assert set(shipped["origin"]) == {"simulated"}
        # Another processor may round a last digit the other way.
        np.testing.assert_allclose(made[numbers], shipped[numbers], rtol=3e-3)
        assert np.mean(made[numbers].fillna(0) != shipped[numbers].fillna(0)) < 1e-3
