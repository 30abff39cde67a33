"""Seeded properties: random quotes in random forms read back as written, and damage never gives a traceback."""

import csv
import datetime as dt
import io
import itertools
import random
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from analytics.errors import InputError
from analytics.readers import MOST_BYTES, Source, read
from tests.analytics.readers.files import DAY, reading, rows, text, workbook
from tests.analytics.readers.test_other_kinds import BOOKS, FX, RATES
from tests.analytics.readers.test_shapes import DATASTREAM, SELF_CONTAINED, TWO_WAY

KEYS = ("date", "entity", "currency", "tenor")
TITLES = {
    "date": ["Date", "As of", "QUOTE_DATE", "Datum"],
    "entity": ["Entity", "name", "Reference Entity", "Issuer"],
    "currency": ["Currency", "CCY", "curr"],
    "tenor": ["Tenor", "term", "Maturity"],
}
DATE_FORMS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y", "%b %d, %Y", "%Y%m%d", "%Y/%m/%d", "serial"]
UNITS = [(1, "", ""), (1, " (bp)", ""), (1, "", " bp"), (100, " %", ""), (100, "", "%"), (10_000, "", "")]


def random_quotes(rng):
    """The first day is after the 12th, so that the order of day and month can be told."""
    start = dt.date(rng.randint(2005, 2025), rng.randint(1, 12), rng.randint(13, 28))
    dates = [start + dt.timedelta(7 * i) for i in range(rng.randint(1, 4))]
    entities = rng.sample(["Italy", "Spain", "Société Générale", "AT&T Inc", "Banco do Sul"], rng.randint(1, 2))
    tenors = rng.sample([0.5, 1, 3, 5, 10, 30], rng.randint(1, 4))
    points = itertools.product(dates, entities, rng.sample(["USD", "EUR", "JPY"], 2), tenors)
    return {key: (bid := rng.randint(160, 1600) / 4, bid + rng.randint(1, 40) / 4) for key in points}


def write_in_a_random_form(quotes, rng):
    across = rng.choice([[], [3], [2], [2, 3], [1, 2, 3]])
    down = [i for i in rng.sample(range(4), 4) if i not in across]
    container = rng.choice([",", ";", "\t", "|", "aligned", "xlsx"])
    date_form, (divisor, in_title, in_cell) = rng.choice(DATE_FORMS), rng.choice(UNITS)
    tenor_form = rng.choice([lambda t: f"{t * 12:g}M", lambda t: f"{t:g}Y", lambda t: f"{t:g} yr"])
    mark, is_one_cell = rng.choice(".,"), rng.random() < 0.4

    def key(i, value):
        if i == 0:
            return str((value - dt.date(1899, 12, 30)).days) if date_form == "serial" else value.strftime(date_form)
        return tenor_form(value) if i == 3 else value

    def number(value):
        return f"{value / divisor:.{ {1: 2, 100: 4, 10_000: 6}[divisor] }f}".replace(".", mark) + in_cell

    columns = sorted({tuple(point[i] for i in across) for point in quotes})
    sides = ["Quote"] if is_one_cell else ["Bid", rng.choice(["Ask", "Offer"])]
    names = [" ".join(map(key, across, column)) for column in columns]
    table = [[rng.choice(TITLES[KEYS[i]]) for i in down] + [f"{n} {s}{in_title}".strip() for n in names for s in sides]]
    lines = sorted({tuple(point[i] for i in down) for point in quotes}, reverse=rng.random() < 0.5)
    for line in lines:
        cells = list(map(key, down, line))
        for column in columns:
            known = dict(zip([*down, *across], [*line, *column], strict=True))
            pair = [number(value) for value in quotes[tuple(known[i] for i in range(4))]]
            cells += ["/".join(pair)] if is_one_cell else pair
        table.append(cells)
    table = [["Closing marks"], []] * rng.randint(0, 1) + table + [[], ["Source: the desk"]] * rng.randint(0, 1)
    if container == "xlsx":
        return workbook(Sheet1=table)
    out = io.StringIO()
    if container == "aligned":
        widths = [max(map(len, column)) + 2 for column in itertools.zip_longest(*table, fillvalue="")]
        out.write("\n".join("".join(map(str.ljust, line, widths)) for line in table))
    else:
        csv.writer(out, delimiter=container, lineterminator=rng.choice(["\n", "\r\n"])).writerows(table)
    return Source("quotes.csv", out.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.slow
def test_random_quotes_in_random_forms_read_back(seed):
    rng = random.Random(seed)
    for _ in range(20):
        quotes = random_quotes(rng)
        source = write_in_a_random_form(quotes, rng)
        found = rows(read([source]).quotes, "date", "entity", "currency", "tenor_years", "bid_bp", "ask_bp")
        assert found == sorted((str(key[0]), *key[1:], *pair) for key, pair in quotes.items()), source.data[:600]


PIECES = [b",", b";", b"\t", b"\n", b'"', b" ", b"/", b"-", b"%", b".", b"\0", b"\xff", b"1e999", b"0", b"9" * 30]
PIECES += [b"5Y", b"USD", b"EURUSD", b"date", b"bid", b"2011-02-30", b"Jun-16", b"upfront", b"quanto", "²٣".encode()]


def damage(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 5)):
        at, span = rng.randrange(len(data) + 1), rng.choice([0, 0, 1, 1, 3, 10, 40])
        start = rng.randrange(len(data) + 1)
        data[at : at + span] = rng.choice([b"", rng.randbytes(1), *rng.sample(PIECES, 3), data[start : start + 20]])
    return bytes(data[: rng.randrange(len(data) + 1)] if rng.random() < 0.1 else data)


def rezipped(data, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "worksheets" in name else old.read(name))
    return out.getvalue()


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.slow
def test_damaged_files_give_a_result_or_our_own_error(seed):
    rng = random.Random(seed)
    texts = [*TWO_WAY.values(), *SELF_CONTAINED.values(), *BOOKS.values(), *RATES.values()]
    samples = [content.encode() for content in texts + [content for _, content in FX.values()]]
    sheet = workbook(Sheet1=DATASTREAM).data
    old_sheet = (Path(__file__).parents[2] / "data" / "forms" / "two-sheets.xls").read_bytes()
    files = [damage(rng.choice(samples), rng) for _ in range(90)]
    files += [damage(sheet, rng), damage(old_sheet, rng), rng.randbytes(200)]
    files += [rezipped(sheet, lambda part: damage(part, rng)) for _ in range(7)]
    for data in files:
        options = rng.choice([{}, {"date": DAY}, {"date": DAY, "currency": "USD", "tenor": 5, "bad_rows": "skip"}])
        try:
            found = reading(Source("data.csv", data), **options)
        except InputError as error:
            assert str(error)
            continue
        quotes = found.quotes
        assert np.isfinite(quotes["mid_bp"]).all(), data
        assert quotes["date"].notna().all() and not (quotes["bid_bp"] > quotes["ask_bp"]).any(), data
        assert quotes["tenor_years"].between(0.25, 30).all() and (quotes["currency"].str.len() >= 3).all(), data
        assert not quotes.duplicated(["date", "entity", "currency", "tenor_years"]).any(), data
        assert (found.fx["rate"] > 0).all() and np.isfinite(found.rates["zero_rate"]).all(), data


def test_an_old_workbook():
    found = read([Path(__file__).parents[2] / "data" / "forms" / "two-sheets.xls"]).quotes
    assert rows(found, "date", "entity", "currency", "mid_bp") == [
        (DAY, "Italy", "EUR", 90.5),
        (DAY, "Italy", "USD", 130.5),
    ]


@pytest.mark.parametrize(("delimiter", "mark"), [(",", "."), (";", ",")])
def test_a_long_file_reads_exactly_and_still_finds_its_faults(delimiter, mark):
    rng = np.random.default_rng(0)
    keys = pd.MultiIndex.from_product([pd.date_range("2010-01-01", periods=700), [f"N{i:02}" for i in range(100)]])
    spreads = rng.uniform(50, 500, len(keys)).round(4)
    cells = [repr(spread).replace(".", mark) for spread in spreads.tolist()]
    cells[10], cells[40_000], cells[69_000] = "12g", "", "#N/A"
    frame = pd.DataFrame({"tenor": 5, "USD": cells}, index=keys.set_names(["date", "name"]))
    found = reading(frame.to_csv(sep=delimiter))
    assert np.array_equal(found.quotes["mid_bp"], np.delete(spreads, [10, 40_000, 69_000]))
    assert [each.row for each in found.skipped] == [40_002, 69_002, 12]


def test_limits():
    with pytest.raises(InputError, match="limit is 100 MB"):
        Source("big.csv", bytes(MOST_BYTES + 1))
    with pytest.raises(InputError, match="2,000,001 rows"):
        reading("1,2\n" * 2_000_001)
    with pytest.raises(InputError, match="5,001 columns"):
        reading(",".join("1" * 5001))
    with pytest.raises(InputError, match="cells; the limit"):
        reading("a,1\n" * 20_000 + "," * 4000)
    far_cell = rezipped(workbook(Sheet1=[[1]]).data, lambda part: part.replace(b'r="A1"', b'r="ZZ1000000"'))
    with pytest.raises(InputError, match="cells; the limit"):
        reading(Source("far.xlsx", far_cell))


def test_a_workbook_that_unpacks_too_large_is_refused_unopened(monkeypatch):
    monkeypatch.setattr("analytics.readers.formats.workbooks.grids.MOST_UNPACKED_BYTES", 1_000_000)
    padded = rezipped(workbook(Sheet1=[[1]]).data, lambda part: part + b" " * 2_000_000)
    with pytest.raises(InputError, match="unpacks to 2 MB; the limit is 1 MB"):
        reading(Source("padded.xlsx", padded))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("%PDF-1.7", "is a PDF"),
        ("date,entity,currency,tenor,mid\n", "no rows of numbers"),
        ('date,name,USD 5Y\n2011-04-13,"Italy,130\n', "row 2: a quotation mark"),
        ('date,name,USD 5Y\n2011-04-13,"Italy,130\n2011-04-14,Italy",131\n', "row 2: a quotation mark"),
    ],
)
def test_files_with_nothing_to_read_say_why(content, message):
    with pytest.raises(InputError, match=message):
        reading(text(content))
