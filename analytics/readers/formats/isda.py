"""The XML file of deposit and swap rates that is published each day for ISDA's CDS converter."""

import re

from analytics.errors import InputError
from analytics.readers.formats import markup
from analytics.readers.formats.archive import refusing_damage
from analytics.readers.formats.grid import Grid, columns_of
from analytics.readers.formats.source import MB, Source

MOST_XML_BYTES = 10 * MB  # a day's curve takes 4 kB
_TITLES = ("date", "currency", "index", "tenor", "par_rate (decimal)")
_OVERNIGHT = {"USD": "SOFR", "EUR": "ESTR", "GBP": "SONIA", "CHF": "SARON", "JPY": "TONA", "AUD": "AONIA"}
_INTERBANK = dict.fromkeys(("USD", "GBP", "CHF", "JPY"), "LIBOR") | {"EUR": "EURIBOR"}


def is_rate_curve(source: Source) -> bool:
    start = source.data[:2000].replace(b"\0", b"")
    return bool(re.match(rb"[^\w<]*<(?:.*<)?(?:\w+:)?interestRateCurve\b", start, re.DOTALL | re.IGNORECASE))


def rate_curve_grid(source: Source) -> Grid:
    """One row for each point, dated by `effectiveasof`, which is the trade date that the rates serve."""
    if len(source.data) > MOST_XML_BYTES:
        raise InputError(f"{source.name} is too large for a rate curve; the limit is {MOST_XML_BYTES // MB} MB.")
    rows: list[tuple[str, ...]] = [_TITLES]
    texts: dict[str, str] = {}
    points: list[tuple[str, str]] = []
    blocks: list[tuple[str, str, str]] = []

    def end(tag: str, text: str) -> None:
        tag = tag.lower()
        if tag in ("effectiveasof", "currency", "tenor", "parrate"):
            texts[tag] = text.strip()
        elif tag == "curvepoint":
            points.append((texts.pop("tenor", ""), texts.pop("parrate", "") or "no rate"))
        elif tag in ("deposits", "swaps", "ois"):
            blocks.extend((tag, *point) for point in points)
            points.clear()
        elif tag == "interestratecurve":
            date, currency = texts.pop("effectiveasof", "")[:10], texts.pop("currency", "").upper()
            if points or not (date and currency and blocks):
                needs = "effectiveasof, currency, and curve points under deposits, swaps or ois"
                raise InputError(f"{source.name} is not a whole rate curve: it needs {needs}.")
            for block, tenor, rate in blocks:
                index = _OVERNIGHT.get(currency, "OIS") if block == "ois" else _INTERBANK.get(currency, "IBOR")
                rows.append((date, currency, index, tenor, rate))
            blocks.clear()

    with refusing_damage(source.name):
        markup.walk(source.name, [source.data.lstrip()], lambda *_: None, end)
    return Grid(source.name, "", columns_of(rows))
