import argparse
import dataclasses

import pandas as pd

from analytics.readers import KIND_NAMES, Skipped
from app.cli.output import add_format, tell, write
from app.cli.reading_options import add_reading_options, read_files

SUMMARY = "Print what files hold, as one tidy table."
EXAMPLE = "quanto-basis read run.txt --date 2011-04-13 --entity Italy"

_MOST_TOLD = 5


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument(
        "--show",
        choices=(*KIND_NAMES, "skipped"),
        help="the table to print, or all that was left out; default: the first of these that the files hold",
    )
    add_reading_options(parser)
    add_format(parser)


def run(args: argparse.Namespace) -> None:
    reading = read_files(args.files, args)
    tell(map(str, reading.understood), "read")
    if args.show == "skipped":
        columns = [field.name for field in dataclasses.fields(Skipped)]
        write(pd.DataFrame(map(dataclasses.astuple, reading.skipped), columns=columns).astype({"row": "Int64"}), args)
        return
    unused = [each for each in reading.skipped if not each.faulty]
    tell(map(str, unused[:_MOST_TOLD]), "skipped")
    if len(unused) > _MOST_TOLD or any(each.faulty for each in reading.skipped):
        tell(["--show skipped lists all that was left out."])
    held = [kind for kind in KIND_NAMES if not getattr(reading, kind).empty]
    shown = args.show or held[0]
    tell(f"--show {kind} prints the {KIND_NAMES[kind]}." for kind in held if kind != shown)
    write(getattr(reading, shown), args)
