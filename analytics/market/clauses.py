"""The warning for quotes that do not say whether they cover leaving the euro."""

import numpy as np
import pandas as pd

from analytics.entities import entity_key
from analytics.market.dates import days
from analytics.notes import Note, listing

DEFINITIONS_OF_2014 = np.datetime64("2014-09-22")
# For these, leaving the euro triggers a 2014 contract but not a 2003 one.
EURO_G7 = frozenset({"italy", "france", "germany"})


def prices_both_events(name: str, clause: str, is_simulated: bool) -> bool:
    """Whether quotes under this clause price redenomination where the name's 2003 ones would not."""
    return clause == "CR14" and (is_simulated or entity_key(name) in EURO_G7)


def unknown_clauses(quotes: pd.DataFrame, liquid: str, contract: str) -> list[Note]:
    """For each such name with a day since those definitions on which both currencies are quoted, one with no clause."""
    names = [name for name in quotes["entity"].unique() if entity_key(str(name)) in EURO_G7]
    if not names:
        return []
    entities, currencies = (quotes[column].to_numpy(object) for column in ("entity", "currency"))
    dates = days(quotes["date"].to_numpy())
    counts = (dates >= DEFINITIONS_OF_2014) & quotes["mid_bp"].notna().to_numpy()
    blank = quotes["clause"].to_numpy(object, na_value="") == "" if "clause" in quotes else True
    unknown = []
    for name in sorted(names):
        sides = [counts & (entities == name) & (currencies == currency) for currency in (liquid, contract)]
        with_both = np.intersect1d(dates[sides[0]], dates[sides[1]])
        if np.isin(dates[(sides[0] | sides[1]) & blank], with_both).any():
            unknown.append(name)
    text = (
        f"The quotes for {listing(unknown)} do not give both currencies' restructuring clause. Since September 2014, "
        "CR14 covers leaving the euro and CR does not: a mismatch can nearly double the implied γ."
    )
    return [Note(text, "clauses-unknown", "warning")] if unknown else []
