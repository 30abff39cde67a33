import argparse
import dataclasses
from pathlib import Path

import pandas as pd

from analytics.errors import InputError
from analytics.readers import KIND_NAMES, Recipe, Skipped
from app.cli.output import add_format, tell, write
from app.cli.reading_options import add_reading_options, read_files, reading_options

SUMMARY = "Print what files hold, as one tidy table."
EXAMPLE = "quanto-basis read run.txt --date 2011-04-13 --entity Italy"

_MOST_TOLD = 5


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument(
        "--show",
        choices=(*KIND_NAMES, "columns", "skipped"),
        help="the table to print, how each column was used, or all that was left out; default: the first table held",
    )
    parser.add_argument("--save-recipe", metavar="FILE", help="save the reading options for the next file like this")
    add_reading_options(parser)
    add_format(parser)


def run(args: argparse.Namespace) -> None:
    reading = read_files(args.files, args)
    tell(map(str, reading.understood), "read")
    if args.save_recipe:
        _save_recipe(args)
    if args.show == "columns":
        used = [(each.file, each.sheet, *column) for each in reading.understood for column in each.columns]
        unused = [each for each in reading.skipped if each.column and each.row is None]
        rows = used + [(each.file, each.sheet, each.column, f"left out: {each.reason}") for each in unused]
        write(pd.DataFrame(rows, columns=["file", "sheet", "column", "meaning"]), args)
        return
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


def _save_recipe(args: argparse.Namespace) -> None:
    if len(args.files) > 1:
        raise InputError("A recipe is made from one file. Give --save-recipe that file alone.")
    file, path, options = args.files[0], Path(args.save_recipe), reading_options(args)
    if path.is_file() and path.stat().st_size:
        try:
            Recipe.load(path)
        except InputError:
            raise InputError(f"{path} exists and is not a recipe. Give --save-recipe another name.") from None
    if args.recipes:
        options = Recipe.load(args.recipes[0]).apply(file, options)
    recipe = Recipe.of(file, options, path.stem)
    recipe.save(path)
    tell([f"Saved {path} ({'; '.join(recipe.choices) or 'no choices'}). Give it to any command with --recipe."])
