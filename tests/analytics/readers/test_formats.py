"""Workbooks and archives. Expected values are what a spreadsheet shows, or what python-calamine reads.

`shown.xlsx` was written by XlsxWriter and saved as XLS and ODS by LibreOffice; `two-sheets.xlsb` by pyxlsbwriter.
"""

import datetime as dt
import gzip
import io
import random
import struct
import tracemalloc
import zipfile
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from analytics.errors import InputError
from analytics.readers import Question, ReadOptions, Source, read
from analytics.readers.formats.files import grids_of
from analytics.readers.log import Log
from tests.analytics.readers.files import DAY, mids, reading, rows, workbook
from tests.analytics.readers.packed import binary, formatted, zipped

FORMS = Path(__file__).parents[2] / "data" / "forms"
SHOWN = ("shown.xlsx", "shown.xls", "shown.ods")
QUOTES = f"date,entity,currency,tenor,mid_bp\n{DAY},Italy,USD,5Y,130.5\n"
QUOTE = (DAY, "Italy", "USD", 5, 130.5)


def form(name):
    return Source(name, (FORMS / name).read_bytes())


def cells(source, log=None, **options):
    (grid,) = grids_of(source, ReadOptions(**options), log or Log())
    return [grid.cells(row) for row in range(len(grid.columns[0].codes))]


def codes(notes):
    return [note.code for note in notes]


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (0.32504, "0.00%", "32.5040%"),
        (0.07, "0%", "7%"),
        (-0.015, "0.0%;[Red](0.0%)", "-1.5%"),
        (32.5, '0.0"%"', "32.5%"),
        (32.5, "0.0\\%", "32.5%"),
        (32.5, "0.0_%", "32.5"),
        (130, '0" bps"', "130bps"),
        (5, 'General"Y"', "5Y"),
        (14_500_000, '#,##0.0,,"m"', "14.5m"),
        (500_000, '[>=1000000]0.0,,"m";[>=1000]0,"k";0', "500k"),
        (14_500_000, "[$€-407] #,##0.00", "14500000"),
        (1234.5, '_(* #,##0.00_);_(* (#,##0.00);_(* "-"??_);_(@_)', "1234.5"),
        (0.0013, "0.00E+00", "0.0013"),
        (130, '0 "days"', "130"),
        (40646.75, "[$-409]d-mmm-yy h:mm;@", DAY),
        (0.5, "h:mm", "12:00:00"),
        (48000, "mmm-yy", "Jun-31"),
        (40646, "mmm-yy", DAY),
    ],
)
def test_a_cell_means_what_its_format_shows(value, code, text):
    assert cells(Source("a.xlsx", formatted([(value, code)]))) == [[text]]
    assert cells(Source("a.xlsb", binary(value, code)))[2] == ["", text]


def test_days_counted_from_1904():
    assert cells(Source("a.xlsx", formatted([(dt.date(2011, 4, 13), "d/m/yy")], date_1904=True))) == [[DAY]]


@pytest.mark.parametrize(("name", "mid"), [("upfront-percent.xlsx", 3250), ("spread-percent.xlsx", 1105)])
def test_percent_cells_under_a_percent_title(name, mid):
    assert reading(form(name), currency="USD").quotes["mid_bp"].tolist() == [mid]


@pytest.mark.parametrize("name", SHOWN)
def test_each_kind_of_workbook_is_read_as_shown(name):
    found = reading(form(name))
    assert rows(found.quotes, "date", "entity", "currency", "tenor_years", "mid_bp", "coupon_bp") == [
        (DAY, "Société Générale", "EUR", 5, -150, 100),
        (DAY, "Société Générale", "USD", 5, 3250.4, 100),
    ]
    assert "hidden-sheet" in codes(found.notes)
    log = Log()
    assert cells(form(name), log, sheet="Old")[:3] == [
        ["1.25", "7", "-3", "10000000000", "1" if name.endswith("ods") else "yes/no", "two words"],
        ["2.5", "0" if name.endswith("xls") else "ab", "", "rich", "", ""],  # calamine too: LibreOffice saved a 0
        ["14.5", "Jun-31", "1234.5", "", "", ""],
    ]
    assert codes([*log.warnings, *log.notes]) == ["cells-rescaled", "hidden-rows", "hidden-columns"]


@pytest.mark.parametrize(
    ("name", "sheet", "first"), [*((name, 2, 3) for name in SHOWN), ("two-sheets.xlsb", 1, 0), ("two-sheets.xls", 1, 0)]
)
def test_values_agree_with_calamine(name, sheet, first):
    theirs = CalamineWorkbook.from_path(FORMS / name).get_sheet_by_index(sheet - 1).to_python(skip_empty_area=False)
    spelt = [[f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in row] for row in theirs]
    assert cells(form(name), sheet=str(sheet))[first:] == spelt[first:]


def test_hidden_sheets_are_skipped_unless_chosen():
    assert len(reading(form("book-hidden-sheet.xlsx")).book) == 6
    assert [mid for *_, mid in mids(form("two-sheets.xlsb"))] == [90, 130.5]
    assert [mid for *_, mid in mids(form("two-sheets.xlsb"), sheet="Old")] == [120.5]


def test_a_workbook_whose_numbers_are_all_hidden_asks_for_the_sheet():
    parts = unzipped(workbook(Cover=[["Hello"]], Data=[line.split(",") for line in QUOTES.split()]).data)
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'"2" state="visible"', b'"2" state="hidden"')
    with pytest.raises(Question) as asked:
        reading(Source("a.xlsx", zipped(parts)))
    assert mids(Source("a.xlsx", zipped(parts)), sheet=asked.value.choices[0]) == [QUOTE]


def test_a_formula_without_a_value_is_reported():
    source = workbook(Q=[["date", "USD 5Y", "EUR 5Y"], [DAY, 130, "=B2-40"]])
    assert "formulas-not-saved" in codes(reading(source).warnings)


def peak_megabytes(source):
    tracemalloc.start()
    try:
        return reading(source), tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def test_cost_follows_the_filled_cells():
    found, peak = peak_megabytes(form("stray-cell.xlsx"))
    assert (len(found.quotes), peak < 20) == (14, True)
    assert "AE1048576" in next(note for note in found.notes if note.code == "stray-cells")
    found, peak = peak_megabytes(Source("a.csv", (QUOTES + "\n" * 9000 + "," * 4000).encode()))
    assert (len(found.quotes), peak < 20) == (1, True)
    with pytest.raises(InputError, match="nearly all empty"):
        reading(QUOTES + "\n" * 9000 + "," * 4000 + "x")


def test_a_far_cell_in_an_old_workbook_is_left_out_with_a_warning():
    data = form("shown.xls").data
    at = data.index(struct.pack("<d", 0.32504)) - 6
    moved = Source("a.xls", data[:at] + struct.pack("<HH", 65535, 255) + data[at + 4 :])
    found, peak = peak_megabytes(moved)
    assert "'32.5040%' in IV65536" in found.warnings[0] and peak < 20


def test_repeated_cells_are_limited():
    cell = '<table-cell value="1" number-columns-repeated="1000"/>'
    content = f'<a><table name="A"><table-row number-rows-repeated="9000">{cell}</table-row></table></a>'
    with pytest.raises(InputError, match="repeats more than"):
        reading(Source("a.ods", zipped({"content.xml": content})))


def test_archives():
    assert mids(Source("a.csv.gz", gzip.compress(QUOTES.encode()))) == [QUOTE]
    assert mids(Source("Italy USD 5Y.csv.gz", gzip.compress(f"date,mid\n{DAY},130.5".encode()))) == [QUOTE]
    assert len(mids(Source("a.zip", zipped({"b.xlsb": form("two-sheets.xlsb").data})), sheet="Old")) == 1
    assert ("2021-03-17", "EURUSD", 1.2011) in rows(reading(form("eurofxref-hist.zip")).fx, "date", "pair", "rate")
    files = {"ITGV5YUSAC=R.csv": f"date,price\n{DAY},130.5", "fx/EURUSD=X.csv": f"date,close\n{DAY},1.44"}
    found = reading(Source("a.zip", zipped(files | {"__MACOSX/._a.csv": "1,2", "terms.pdf": "%PDF-1.7"})))
    assert rows(found.quotes, "date", "entity", "currency", "tenor_years", "mid_bp") == [QUOTE]
    assert (found.fx["rate"].tolist(), codes(found.warnings)) == ([1.44], ["archived-file-skipped"])


def test_a_question_about_an_archived_file_can_be_answered_for_that_file():
    source = Source("a.zip", zipped({"a.csv": QUOTES, "b.csv": "date,Spain USD 5Y\n04/05/2011,200"}))
    with pytest.raises(Question) as asked:
        read([source])
    options = ReadOptions().correct(asked.value.file, asked.value.sheet, date_order="dmy")
    assert ("2011-05-04", "Spain") in rows(read([source], options).quotes, "date", "entity")


def test_limits_hold_for_what_an_archive_unpacks_to(monkeypatch):
    monkeypatch.setattr("analytics.readers.formats.archive.MOST_BYTES", 1_000_000)
    half = b" " * 600_000
    for data in (gzip.compress(half) * 2, zipped({"a.csv": half, "b.csv": half})):
        with pytest.raises(InputError, match=r"unpacks to .*limit.* 1 MB"):
            reading(Source("a", data))
    understated = zipped({"a.csv": half}).replace(struct.pack("<I", len(half)), struct.pack("<I", 10))
    with pytest.raises(InputError, match="damaged"):
        reading(Source("a.zip", understated))
    with pytest.raises(InputError, match=r"holds only b\.zip"):
        reading(Source("a.zip", zipped({"b.zip": zipped({"a.csv": QUOTES})})))


def test_workbooks_in_an_archive_share_one_limit(monkeypatch):
    monkeypatch.setattr("analytics.readers.formats.workbooks.grids.MOST_UNPACKED_BYTES", 1_000_000)
    padded = zipped(unzipped(form("shown.xlsx").data) | {"padding": b" " * 600_000})
    with pytest.raises(InputError, match="the limit is 1 MB"):
        reading(Source("a.zip", zipped({"a.xlsx": padded, "b.xlsx": padded})))


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 3, 20])):
        data[rng.randrange(len(data))] = rng.choice([0, 255, 127, 57, rng.randrange(256)])
    return bytes(data[: rng.randrange(1, len(data))] if rng.random() < 0.1 else data)


def damaged_copy(data, rng):
    if not data.startswith(b"PK") or rng.random() < 0.2:
        return damaged(data, rng)
    parts = unzipped(data)
    name = rng.choice([name for name, part in parts.items() if len(part) > 1 and name.startswith(("xl", "con", "eur"))])
    return zipped(parts | {name: damaged(parts[name], rng)})


@pytest.mark.parametrize("name", [*SHOWN, "two-sheets.xlsb", "eurofxref-hist.zip"])
@pytest.mark.slow
def test_damaged_copies_are_read_or_refused(name):
    rng, refused = random.Random(1), 0
    for _ in range(30):
        try:
            reading(Source(name, damaged_copy(form(name).data, rng)))
        except InputError as error:
            refused += name in str(error)
    assert refused


@pytest.mark.parametrize("name", [*SHOWN, "two-sheets.xlsb", "eurofxref-hist.zip"])
def test_a_file_cut_short_is_refused(name):
    data = form(name).data
    for whole in (data[: len(data) // 2], gzip.compress(data)[:-9]):
        with pytest.raises(InputError, match="damaged"):
            reading(Source(name, whole))


def test_a_number_stored_as_text_under_a_percent_format_brings_a_warning():
    log = Log()
    assert cells(Source("a.xlsx", formatted([("0.325", "0%"), ("32.5%", "0%")])), log) == [["0.325", "32.5%"]]
    assert codes(log.warnings) == ["text-under-percent"]
    assert "(0.325 in A1)" in str(log.warnings[0])


@pytest.mark.parametrize(("bare", "warned"), [(0.325, ["percent-sign-missing"]), (32.5, [])])
def test_a_cell_that_lost_its_percent_format_brings_a_warning(bare, warned):
    titles = ["currency", "tenor", "coupon_bp", "upfront (%)"]
    data = formatted(titles, ["USD", "5Y", 100, bare], ["EUR", "5Y", 100, (0.28, "0%")])
    assert codes(reading(Source("Greece.xlsx", data), date=DAY).warnings) == warned
