"""One name's quotes under the 2003 and the 2014 terms, as two stacks with the same days and tenors."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from analytics.inputs import setups
from analytics.inputs.assumptions import Assumptions
from analytics.inputs.selection import Selection
from analytics.inputs.setups import Setup
from analytics.market.quotes import QUANTO

_CLAUSES = ("CR", "MM", "MR")
"""Each has a twin that ends in 14. XR does not cover restructuring, and so not redenomination."""
_POINT = ["entity", "seniority", "currency", "date", "tenor_years"]


def twin_quotes(quotes: pd.DataFrame) -> pd.DataFrame:
    """The points that are quoted under both a 2003 clause and its 2014 twin, with the former as `clause`."""
    known = quotes.loc[quotes["clause"].isin([*_CLAUSES, *(f"{each}14" for each in _CLAUSES)]), [*_POINT, "clause"]]
    if known["clause"].nunique() < 2:
        return known[:0]
    known = known.assign(clause=known["clause"].str[:2])
    return known[known.duplicated()]


def twin_stacks(
    quotes: pd.DataFrame,
    rates: pd.DataFrame,
    chosen: Selection,
    assumptions: Assumptions,
    clause: str,
    dates: Sequence[pd.Timestamp],
) -> tuple[Setup, Setup]:
    """The 2003 stack and the 2014 one. Where one lacks a day or a tenor of the other's, it has no quote there."""
    currencies = [chosen.liquid, chosen.contract, *([QUANTO] if chosen.takes_quanto else [])]
    clauses = [clause, f"{clause}14"]
    quotes = quotes[quotes["currency"].isin(currencies) & quotes["clause"].isin(clauses) & quotes["date"].isin(dates)]
    stacks = []
    for own in clauses:
        ours, theirs = quotes[quotes["clause"] == own], quotes[quotes["clause"] != own]
        lacking = theirs[~theirs["tenor_years"].isin(ours["tenor_years"])].drop_duplicates("tenor_years")
        blank = lacking.assign(clause=own, bid_bp=np.nan, ask_bp=np.nan, mid_bp=np.nan).filter(
            [*_POINT, "clause", "mid_bp"]
        )
        stacks += setups.stacks(pd.concat([ours, blank]) if len(blank) else ours, rates, [chosen], assumptions, None)
    return stacks[0], stacks[1]
