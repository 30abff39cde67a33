"""Bytes in, tidy tables and notes out: one reader for quotes, FX series, rate curves and books.

A file becomes grids of text (`text`, `workbook`), a grid becomes tables (`tables`), a table's columns get their
meaning from their titles (`layout`, `titles`, `vendors`), and the tables of all files are joined (`join`).
"""

from analytics.readers.entities import entity_key
from analytics.readers.options import CHOICES, ReadOptions
from analytics.readers.reader import read, read_book, read_fx, read_quotes, read_rates
from analytics.readers.results import KIND_NAMES, BadRows, Question, Reading, ReadWarning, Skipped, Understood
from analytics.readers.source import MOST_BYTES, Source

__all__ = [
    "CHOICES",
    "KIND_NAMES",
    "MOST_BYTES",
    "BadRows",
    "Question",
    "ReadOptions",
    "ReadWarning",
    "Reading",
    "Skipped",
    "Source",
    "Understood",
    "entity_key",
    "read",
    "read_book",
    "read_fx",
    "read_quotes",
    "read_rates",
]
