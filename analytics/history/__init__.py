"""Years of quotes: γ and ρ day by day, and what they say against the historical correlation.

`daily` is the slow part: it calibrates each day into one plain table. `History` is the quick part: the correlation
window, pooling and every statistic are worked out from that table, with no further calibration.
"""

from analytics.history.daily import calibrate_history, fit_history
from analytics.history.results import History

__all__ = ["History", "calibrate_history", "fit_history"]
