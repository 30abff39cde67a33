"""Tables on their way to a spreadsheet, where a user's text must stay text."""

import pandas as pd

# A spreadsheet takes a cell that starts with one of these for a formula.
_FORMULA = r"^(?=[=+\-@\t\r])"


def to_csv(frame: pd.DataFrame) -> str:
    """CSV at full precision. Text that would run as a formula gets an apostrophe in front."""
    text = [name for name in frame if pd.api.types.infer_dtype(frame[name]) == "string"]
    guarded = frame.assign(**{str(name): frame[name].str.replace(_FORMULA, "'", regex=True) for name in text})
    return guarded.to_csv(index=False, lineterminator="\n")
