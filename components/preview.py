"""What was read from a set of files, and what was left out."""

import datetime as dt

import pandas as pd

from analytics.market.tenors import tenor_label
from analytics.notes import Note, counted, listing
from analytics.readers import KIND_NAMES, Reading, Understood
from components.blocks import Column, Notes, Table

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_MOST_ROWS, _MOST_NOTES = 1000, 12


def file_label(file: str, sheet: str) -> str:
    return f"{file} [{sheet}]" if sheet else file


def understood_table(name: str, reading: Reading) -> Table:
    """A row for each table found."""
    rows = [_summary(each) for each in reading.understood[:_MOST_ROWS]]
    titles = [title for title in rows[0] if any(row[title] for row in rows)]
    return _table(name, "What was read", titles, rows, "")


def reading_notes(name: str, reading: Reading) -> Notes:
    """What the reader took for granted, a line for each."""
    notes = list(reading.notes[:_MOST_NOTES])
    if (more := len(reading.notes) - _MOST_NOTES) > 0:
        notes.append(Note(f"And {counted(more, 'more note')}.", "more"))
    return Notes(name, notes)


def skipped_table(name: str, reading: Reading) -> Table:
    """Faults first."""
    rows = [
        {
            "File": file_label(each.file, each.sheet),
            "Row": str(each.row or ""),
            "Column": each.column,
            "Why": each.reason[:1].upper() + each.reason[1:],
        }
        for each in sorted(reading.skipped, key=lambda each: not each.faulty)[:_MOST_ROWS]
    ]
    note = f"These are the first {_MOST_ROWS:,}." if len(reading.skipped) > _MOST_ROWS else ""
    return _table(name, "Rows, columns and sheets left out", ["File", "Row", "Column", "Why"], rows, note)


def _summary(each: Understood) -> dict[str, str]:
    tenors = [tenor_label(years) if years > 0.08 else f"{years * 365:.0f}D" for years in each.tenors]
    directions = [f"{pair[3:]} per {pair[:3]}" for pair in each.pairs]
    ends = [dt.date.fromisoformat(day) for day in dict.fromkeys((each.first_date, each.last_date)) if day]
    days = " to ".join(f"{day.day} {day:%b %Y}" for day in ends)
    terms = [*(kind for kind in each.quote_types if kind != "par"), *each.seniorities, *each.clauses]
    return {
        "File": file_label(each.file, each.sheet),
        "Holds": counted(each.count, KIND_NAMES[each.kind][:-1]),
        "Entities": listing(each.entities, 2),
        "Currencies": listing(each.currencies, 4) or listing(directions, 1),
        "Tenors": " ".join(tenors) if len(tenors) < 8 else f"{tenors[0]} to {tenors[-1]} ({len(tenors)})",
        "Dates": days + (f", {ORDERS[each.date_order]}" if each.date_order and days else ""),
        "Unit": each.unit,
        "Terms": listing(terms, 3),
    }


def _table(name: str, title: str, titles: list[str], rows: list[dict[str, str]], note: str) -> Table:
    return Table(name, title, pd.DataFrame(rows, columns=titles), [Column(each, each) for each in titles], note)
