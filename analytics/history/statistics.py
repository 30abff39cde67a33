"""The estimators behind the tests of Ehlers and Schönbucher, section 5."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from analytics.arrays import Floats, floats
from analytics.history.series import Z95, pearson

FEWEST = 20
COSINES = 3


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Mean:
    """A series' mean, with its standard error for independent days and Newey and West's for dependent ones."""

    value: float
    count: int
    se: float
    se_newey_west: float
    lags: int

    @classmethod
    def of(cls, series: Floats) -> "Mean":
        count, lags = len(series), newey_west_lags(series)
        plain = float(series.std(ddof=1) / np.sqrt(count))
        return cls(float(series.mean()), count, plain, newey_west_error(series, lags), lags)

    @property
    def freedom(self) -> float:
        """The degrees of freedom of the Newey–West error: many lags leave few."""
        return min(self.count - 1.0, 1.5 * self.count / (self.lags + 1))

    @property
    def reach(self) -> float:
        """Half the 95% Newey–West interval."""
        return float(special.stdtrit(self.freedom, 0.975) * self.se_newey_west)

    def estimate(self, limit: float = np.inf) -> Estimate:
        return Estimate(self.value, max(self.value - self.reach, -limit), min(self.value + self.reach, limit))


def t_test(value: float, error: float, freedom: float) -> tuple[float, float]:
    """The t statistic against zero, and its two-sided p-value."""
    t = value / max(error, 1e-12)
    return t, float(2 * special.stdtr(freedom, -abs(t)))


def newey_west_error(series: Floats, lags: int) -> float:
    """The standard error of the mean, with Bartlett weights."""
    count, centred = len(series), series - series.mean()
    covariances = np.fft.irfft(np.abs(np.fft.rfft(centred, 2 * count)) ** 2)[: lags + 1] / count
    weights = 1 - np.arange(lags + 1) / (lags + 1)
    return float(np.sqrt(max(2 * weights @ covariances - covariances[0], 0.0) / count))


def newey_west_lags(series: Floats) -> int:
    """Andrews' (1991) rule, up to a third of the sample. A basis is too persistent for the usual handful of lags."""
    count = len(series)
    persistence = float(np.clip(np.nan_to_num(pearson(series[1:], series[:-1])), 0.0, 0.9999))
    andrews = 1.1447 * (count * (2 * persistence / (1 - persistence**2)) ** 2) ** (1 / 3)
    return int(min(max(andrews, 4 * (count / 100) ** (2 / 9)), count / 3))


def slow_error(series: Floats) -> float:
    """The standard error of the mean from the series' slowest waves alone. It has `COSINES` degrees of freedom.

    This is the equal-weighted cosine estimator of Lazarus, Lewis, Stock and Watson (2018).
    """
    count = len(series)
    waves = np.cos(np.pi * np.arange(1, COSINES + 1)[:, None] * (np.arange(count) + 0.5) / count)
    return float(np.sqrt(2 * np.mean((waves @ series) ** 2)) / count)


def half_life(series: Floats) -> tuple[float, float]:
    """In steps, that of the part of a series that outlasts a step; and that part's standard deviation.

    Noise that lasts one step lowers every autocorrelation alike, so the decay is read from the first lags to the next
    ones. Marriott and Pope's correction undoes its bias in a short sample.
    """
    count, centred, apart = len(series), series - series.mean(), 3
    covariances = np.array([centred[lag:] @ centred[: count - lag] for lag in range(2 * apart + 1)]) / count
    near, far = covariances[1 : apart + 1].mean(), covariances[apart + 1 :].mean()
    if far <= 0 or near <= 1.5 * covariances[0] / np.sqrt(count):
        return 0.0, 0.0
    decay = (far / near) ** (1 / apart)
    decay += (1 + 4 * decay) / count
    return float(np.log(0.5) / np.log(decay)) if decay < 1 else np.inf, float(np.sqrt(near))


def robust_correlation(x: Floats, y: Floats) -> Mean:
    """The correlation, with errors that allow for fat tails and for volatility that comes in spells.

    To first order it is the mean of each pair's influence on it. Fisher's n − 3 allows for a small sample.
    """
    correlation = pearson(x, y)
    x, y = (x - x.mean()) / x.std(), (y - y.mean()) / y.std()
    influence = x * y - correlation * (x**2 + y**2) / 2
    return Mean.of(correlation + influence * np.sqrt(len(x) / (len(x) - 3)))


def quasi_likelihood(before: Floats, after: Floats, fx_returns: Floats, years: Floats) -> tuple[Estimate, Estimate]:
    """The Euler form of a CIR hazard and an exchange rate that loads on its shocks, as two regressions.

    The spread, from `before` to `after`, stands in for the hazard. Returned: the loading, which is the exchange rate's
    return for each unit of surprise in the spread; and the mean instantaneous correlation that it implies.
    """
    root = np.sqrt(years)
    drift = np.column_stack([years, before * years]) / (np.sqrt(before) * root)[:, None]
    scaled = (after - before) / (np.sqrt(before) * root)
    shocks = scaled - drift @ np.linalg.lstsq(drift, scaled)[0]

    design, observed = np.column_stack([shocks * np.sqrt(before), root, before * root]), fx_returns / root
    solver = np.linalg.pinv(design)
    residuals = observed - design @ (solver @ observed)
    loading, own_variance = solver[0] @ observed, residuals @ residuals / (len(before) - 3)
    error, ends = np.sqrt(own_variance * (solver[0] @ solver[0])), Z95 * np.array([0.0, -1.0, 1.0])

    # The correlation also rests on two estimated volatilities, each with a relative variance of 1/2n.
    loadings = loading + ends * np.sqrt(error**2 + loading**2 / len(before))
    shared = loadings[:, None] * np.sqrt(before * (shocks @ shocks) / (len(before) - 2))
    correlations = floats((shared / np.sqrt(shared**2 + own_variance + 1e-300)).mean(axis=-1))
    return Estimate(*(loading + ends * error).tolist()), Estimate(*correlations.tolist())
