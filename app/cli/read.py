import argparse

from app.cli.output import add_format, write
from app.cli.reading_options import add_reading_options, read_files

SUMMARY = "Print what files hold, as one tidy table."
EXAMPLE = "quanto-basis read run.txt --date 2011-04-13 --entity Italy"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    add_reading_options(parser)
    add_format(parser)


def run(args: argparse.Namespace) -> None:
    reading = read_files(args.files, args)
    tables = reading.quotes, reading.fx, reading.rates, reading.book
    write(next((table for table in tables if not table.empty), reading.quotes), args)
