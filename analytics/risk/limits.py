"""The names that pass a limit."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.risk.result import BookRisk

LIMITED = ("jump_to_default", "cs01", "gamma01", "rho01", "recovery01", "ir01", "fx_delta", "net_protection", "value")
_COLUMNS = ["entity", "measure", "amount", "limit", "used", "complete"]


def limits_passed(risk: BookRisk, limits: Mapping[str, float]) -> pd.DataFrame:
    """A row for each name of `risk` and each measure whose size passes its entry in `limits`, the furthest first.

    The `limits` are positive amounts in the base currency, by measure: `{"cs01": 10_000}`. That on `jump_to_default` is
    on a loss only. `used` is the size over the limit. A name that is not `complete` is judged on its valued trades.

    >>> limits_passed(risk, {"cs01": 1_000, "value": 1e6})["measure"].tolist()
    ['cs01']
    """
    if not limits:
        return pd.DataFrame(columns=_COLUMNS)
    names, rows = risk.by_name(), []
    for measure, limit in limits.items():
        if measure not in LIMITED:
            raise InputError(f"'{measure[:40]}' takes no limit. Choose from {', '.join(LIMITED)}.")
        if not 0 < limit < np.inf:
            raise InputError(f"The limit on {measure} must be a positive amount.")
        sizes = -names[measure] if measure == "jump_to_default" else names[measure].abs()
        over = names[sizes > limit]
        rows += [
            (name, measure, amount, float(limit), abs(amount) / limit, whole)
            for name, amount, whole in zip(over["entity"], over[measure], over["complete"], strict=True)
        ]
    rows.sort(key=lambda row: -row[4])
    return pd.DataFrame(rows, columns=_COLUMNS)


def parse_limit(text: str, where: str) -> float:
    """An amount such as 10k, 2.5m or 10,000."""
    found = re.fullmatch(r"(\d{1,3}(?:,\d{3})+|\d+)(\.\d+)?(e\+?\d\d?)? ?(k|mm?|bn?)?", text.strip().lower())
    if not found or not (size := float("".join(found.groups("")[:3]).replace(",", ""))):
        raise InputError(f"{where}: '{text[:40]}' is not a positive amount, such as 10k or 2.5m.")
    return size * {"": 1.0, "k": 1e3, "m": 1e6, "b": 1e9}[(found[4] or "")[:1]]
