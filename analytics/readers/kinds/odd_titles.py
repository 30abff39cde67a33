"""Columns that were read as quotes, though their titles leave room for doubt."""

from analytics.entities import entity_key
from analytics.readers import words
from analytics.readers.formats.cells import shown
from analytics.readers.layouts.layout import Layout
from analytics.readers.layouts.series import Series
from analytics.readers.layouts.titles import unknown_words

_MOST_TITLES_DOUBTED = 4


def warn_of_unknown_words(layout: Layout, series: list[Series], names: list[str]) -> None:
    """A title such as "EUR limit" was read by the words in it that are known. The rest may have mattered."""
    known = {entity_key(name) for name in names}
    used = [field for each in series for field in each.fields if field.index in layout.meanings and not field.said]
    odd = [(f, unknown_words(f.facts.name)) for f in used if f.facts.name and entity_key(f.facts.name) not in known]
    for field, unknown in [each for each in odd if each[1]][:_MOST_TITLES_DOUBTED]:
        text = f"column {field.label} was read as {layout.meanings[field.index]}, with no heed to {shown(unknown)}."
        layout.doubt_column(field, text, "title-assumed")


def warn_of_titles_without_cds(layout: Layout, series: list[Series]) -> None:
    """Where most names across are followed by "CDS", one that is not may be of another market."""
    named = [each.fields[0] for each in series if each.facts.entity or each.facts.name]
    others = [field for field in named if field.facts.topic != "cds" and field.index in layout.meanings]
    for field in others[:_MOST_TITLES_DOUBTED] if 2 * len(others) < len(named) else ():
        if not (field.said or field.facts.entity or field.facts.currency == words.QUANTO):
            text = f"column {field.label} was read as a CDS, though its title does not say so as the others do."
            layout.doubt_column(field, text, "title-assumed")
