"""Results to standard output; notes, warnings and progress to standard error."""

import argparse
import json
import sys
from collections import Counter
from collections.abc import Iterable
from typing import Any

import pandas as pd

from analytics.notes import Note
from app.report.spreadsheet import to_csv

_MOST_OF_A_KIND = 20


def add_format(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=("table", "csv", "json"), help="default: table on a terminal, else csv")


def is_table(args: argparse.Namespace) -> bool:
    """Whether the output is for reading, and not for a program."""
    return args.format == "table" or (not args.format and sys.stdout.isatty())


def write(frame: pd.DataFrame, args: argparse.Namespace, upright: bool = False) -> None:
    """An `upright` table, for a few rows of many columns, has a line for each column."""
    frame = frame.assign(**{str(name): frame[name].dt.strftime("%Y-%m-%d") for name in frame.select_dtypes("datetime")})
    style = "table" if is_table(args) else args.format or "csv"
    if style == "csv":
        sys.stdout.write(to_csv(frame))
    elif style == "json":
        finite = frame.notna() & ~frame.isin([float("inf"), float("-inf")])
        print(json.dumps(frame.astype(object).where(finite, None).to_dict("records"), indent=1))
    elif upright:
        print(frame.astype(object).map(_cell).T.to_string(header=False))
    else:
        print(frame.to_string(index=False, na_rep="", float_format=_readable))


def rounded(frame: pd.DataFrame, digits: int) -> pd.DataFrame:
    """With one decimal for bp and scores. Halves go away from zero, as on the pages."""
    numbers = frame.select_dtypes("float") * (1 + 1e-13)
    places = {name: 1 if str(name).endswith(("_bp", "score")) else digits for name in numbers}
    return frame.assign(**{str(name): column for name, column in numbers.round(places).items()})


def tell(messages: Iterable[str], kind: str = "note") -> None:
    for message in messages:
        print(f"{kind}: {message}", file=sys.stderr)


def tell_notes(notes: Iterable[Note]) -> None:
    """Each once, under its own level. Of very many with one code, the first few."""
    counts: Counter[str] = Counter()
    for note in dict.fromkeys(notes):
        counts[note.code] += 1
        if counts[note.code] <= _MOST_OF_A_KIND:
            tell([note], note.level)
    if more := sum(max(count - _MOST_OF_A_KIND, 0) for count in counts.values()):
        tell([f"And {more:,} more like those."])


def _cell(value: Any) -> Any:
    if pd.isna(value):
        return ""
    return _readable(value) if isinstance(value, float) else value


def _readable(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{round(value, 10):z.6g}"
