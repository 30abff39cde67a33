"""Bytes in, tidy tables and notes out: one reader for quotes, FX series, rate curves and books.

A file becomes grids of cells (`formats`), a grid becomes tables whose columns have roles (`layouts`), and those become
the tidy tables of all the files together (`kinds`).
"""

from analytics.entities import entity_key
from analytics.errors import Question
from analytics.readers.formats.source import MOST_BYTES, Source
from analytics.readers.options import CHOICES, COLUMN_ROLES, ReadOptions
from analytics.readers.reader import read, read_book, read_fx, read_quotes, read_rates
from analytics.readers.recipes import Recipe
from analytics.readers.results import KIND_NAMES, BadRows, Reading, ReadWarning, Skipped, Understood
from analytics.readers.reviews import CELL_STATES, Cell, ColumnReading, Review, SheetReview, Window, review

__all__ = [
    "CELL_STATES",
    "CHOICES",
    "COLUMN_ROLES",
    "KIND_NAMES",
    "MOST_BYTES",
    "BadRows",
    "Cell",
    "ColumnReading",
    "Question",
    "ReadOptions",
    "ReadWarning",
    "Reading",
    "Recipe",
    "Review",
    "SheetReview",
    "Skipped",
    "Source",
    "Understood",
    "Window",
    "entity_key",
    "read",
    "read_book",
    "read_fx",
    "read_quotes",
    "read_rates",
    "review",
]
