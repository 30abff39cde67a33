"""Results to standard output; notes, warnings and progress to standard error."""

import argparse
import json
import sys
from collections.abc import Iterable

import pandas as pd

from app.spreadsheet import to_csv


def add_format(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=("table", "csv", "json"), help="default: table on a terminal, else csv")


def write(frame: pd.DataFrame, args: argparse.Namespace) -> None:
    frame = frame.assign(**{str(name): frame[name].dt.strftime("%Y-%m-%d") for name in frame.select_dtypes("datetime")})
    style = args.format or ("table" if sys.stdout.isatty() else "csv")
    if style == "csv":
        sys.stdout.write(to_csv(frame))
    elif style == "json":
        finite = frame.notna() & ~frame.isin([float("inf"), float("-inf")])
        print(json.dumps(frame.astype(object).where(finite, None).to_dict("records"), indent=1))
    else:
        print(frame.to_string(index=False, na_rep="", float_format=_readable))


def tell(messages: Iterable[str], kind: str = "note") -> None:
    for message in messages:
        print(f"{kind}: {message}", file=sys.stderr)


def _readable(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{round(value, 10) + 0:.6g}"
