"""Text files and pasted text: the encoding, the delimiter, and the cells."""

import codecs
import csv
import io
import itertools
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from analytics.errors import InputError, Question
from analytics.readers.formats import aligned, ruled, uneven
from analytics.readers.formats.cells import Kind, clean, kind_of
from analytics.readers.formats.grid import Column, Grid, columns_of
from analytics.readers.formats.lines import words_of
from analytics.readers.formats.source import Source, check_filled, check_shape
from analytics.readers.log import Log

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = (
    (rb"%PDF", "a PDF"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8", "a picture"),
    (rb"PK\x03\x04|\x1f\x8b|7z\xbc|Rar!", "a compressed archive"),
    (rb"(?i)(?:\xef\xbb\xbf)?\s*<(?:!doctype|\?xml)", "XML"),
    (rb"\s*(?:\[\s*)?\{\s*\"", "JSON"),
)
_ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "gbk", "cp932", "cp949")
_CHUNK_ROWS, _FIRST_ROWS = 65_536, 2_000
_DELIMITERS = "\t;|,"


def other_format(source: Source) -> str:
    """What a file is, if it is plainly not text with a table in it."""
    return next((what for start, what in _OTHER_FORMATS if re.match(start, source.data[:200])), "")


def text_grid(source: Source, encoding: str | None, log: Log) -> Grid:
    if what := other_format(source):
        raise InputError(f"{source.name} is {what}. Give its table as CSV, text or a workbook.")
    text = _with_line_feeds(decoded(source, encoding, log).replace("\0", "").lstrip("\ufeff"))
    if not text or text.isspace():
        raise InputError(f"{source.name} is empty.")
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:4000])) > 0.02 * len(text[:4000]) + 2:
        raise InputError(f"{source.name} is neither text nor a workbook. Give it as CSV, text or a workbook.")
    check_shape(source.name, text.count("\n") + (not text.endswith("\n")), 1)
    text = uneven.one_to_a_line(source.name, text, log)
    if rows := ruled.split(text):
        check_shape(source.name, len(rows), max(map(len, rows)))
        return Grid(source.name, "", columns_of(rows))
    if delimiter := _delimiter(text):
        return Grid(source.name, "", _split(source.name, text, delimiter), delimiter)
    return Grid(source.name, "", columns_of(aligned.split(source.name, text, log)))


def decoded(source: Source, encoding: str | None, log: Log) -> str:
    data = source.data
    known = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data[:2000])
    if known:
        return data.decode(known, "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    if encoding:
        try:
            return data.decode(encoding)
        except UnicodeError:
            raise Question(f"{source.name} is not {encoding} text.", "encoding", source.name, _ENCODINGS) from None
    if re.search(rb"[\x80-\xff]{4}", data):
        log.warn(
            f"{source.name} is in a code page that it does not name. Its numbers are safe, but its words may be "
            "garbled: give the encoding, such as cp1251 or gbk.",
            "encoding-unknown",
            source.name,
        )
    else:
        text = f"{source.name} is not UTF-8, and was read as Western European text (cp1252)."
        log.note(text, "encoding-assumed", source.name)
    mostly_utf8 = data.decode("utf-8", "surrogateescape")
    return mostly_utf8.translate({0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)})


def _with_line_feeds(text: str) -> str:
    if "\r" in text and re.search("\r(?!\n)", text):  # from an old Mac, or converted twice by Windows
        return re.sub("\r\r?\n|\r", "\n", text)
    return text.replace("\r", "")


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.3 * len(head) and min(even, odd) < 0.05 * len(head):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _delimiter(text: str) -> str:
    """The delimiter that cuts the most numbers and dates out of some lines; or "" where spaces do better."""
    if told := re.match(r'"?sep=([\t;|,])', text, re.IGNORECASE):
        return told[1]
    lines = text[:200_000].split("\n")[:40] + text[-200_000:].split("\n")[-30:]
    lines = [line[:300] for line in dict.fromkeys(lines) if re.search(r"\d", line)] or [lines[0][:1000]]
    common = [mark for mark in _DELIMITERS if sum(mark in line for line in lines) >= 0.4 * len(lines)]
    # Short blocks have more headings than rows.
    common = common or re.findall(r"(?m)^[^\d\s]+([\t;|,])[^\d\n]+\n[^\s\t;|,]+\1\d", text[:5000])[:1]
    if not common:
        return ""
    scores = {mark: sum(_values(next(csv.reader([line], delimiter=mark))) for line in lines) for mark in common}
    best = max(common, key=scores.__getitem__)
    return "" if best == "," and _is_aligned(text, [line for line in lines if "," in line], scores[best]) else best


def _is_aligned(text: str, lines: list[str], comma_score: int) -> bool:
    """Whether the commas in these lines are only punctuation and decimal marks."""
    if any(re.search(r' ,\S.* ,\S|,".*\d.*"', line) for line in lines):
        return False
    counts = {line.count(",") for line in lines}
    titles = re.split(r"\d", text[:2000])[0].rpartition("\n")[0].rstrip().rpartition("\n")[2]
    if len(counts) == 1 and titles.count(",") in counts and ", " not in titles:
        return False
    spaced = [found for line in lines if len(found := words_of(line)) > 1]
    score = sum(_values([word.text for word in found]) for found in spaced)
    return score > comma_score or (score == comma_score and not re.search(r"\D,|,\D", "\n".join(lines)))


def _values(cells: list[str]) -> int:
    """How many characters of a line are in cells that hold a number or a date, or a tenor at its start."""
    texts = [clean(cell) for cell in cells]
    counted = (Kind.NUMBER, Kind.TWO_WAY, Kind.DATE)
    at_start = (*counted, Kind.TENOR)
    return sum(len(text) for j, text in enumerate(texts) if kind_of(text) in (counted if j else at_start))


def _split(name: str, text: str, delimiter: str) -> list[Column]:
    data = text.encode("utf-8", "replace") + b"\n" * (not text.endswith("\n"))
    rows, width = _shape(data, delimiter)
    check_shape(name, rows, width)
    if rows * width > 4 * len(data):  # one long row of delimiters, or many empty rows, must not size the whole grid
        data = b"\n".join(line.rstrip(delimiter.encode()) for line in data.split(b"\n")).rstrip(b"\n") + b"\n"
        rows, width = _shape(data, delimiter)
        check_filled(name, rows, width, data.count(delimiter.encode()))
    decimals, keys, mark = _shortcuts(text, delimiter) if rows > _CHUNK_ROWS else ([], [], ".")
    try:
        with pd.read_csv(
            io.BytesIO(delimiter.encode() * (width - 1) + b"\n" + data),
            sep=delimiter,
            decimal=mark,
            header=0,
            names=[str(j) for j in range(width)],
            dtype={str(j): "category" if j in keys else object for j in range(width) if j not in decimals},
            na_values={str(j): [""] for j in decimals},
            na_filter=bool(decimals),
            keep_default_na=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
            chunksize=_CHUNK_ROWS,
        ) as reader:
            frames = itertools.chain([reader.get_chunk(_FIRST_ROWS if decimals else None)], reader)
            chunks = [[frame[str(j)] for j in range(width)] for frame in frames]
    except pd.errors.ParserError as error:
        unclosed = re.search(r"EOF inside string starting at row (\d+)", str(error))
        cause = f", row {unclosed[1]}: a quotation mark is never closed" if unclosed else " has stray quotation marks"
        raise InputError(f"{name}{cause}.") from None
    pieces = list(zip(*chunks, strict=True))
    if sum(map(len, pieces[0])) < rows:
        _refuse_swallowed_rows(name, [np.concatenate(column) for column in pieces], delimiter)
    return [_column(column, j in decimals, j in keys) for j, column in enumerate(pieces)]


def _shortcuts(text: str, delimiter: str) -> tuple[list[int], list[int], str]:
    """What a long file need not hold cell by cell as text: columns of prices, and of words that repeat.

    The prices are those that show their decimal mark, which comes third.
    """
    lines = text[len(text) // 2 : len(text) // 2 + 100_000].split("\n")[1:-1]
    columns = list(itertools.zip_longest(*(line.replace('"', "").split(delimiter) for line in lines), fillvalue=""))

    def mostly(pattern: str) -> list[int]:
        matches = re.compile(pattern).fullmatch
        return [j for j, cells in enumerate(columns) if 2 * sum(map(bool, map(matches, cells))) > len(cells)]

    points = mostly(r" ?-?\d+\.\d+" if delimiter == "," else r" ?-?\d+\.(?:\d\d?|\d{4,})")
    commas = mostly(r" ?-?\d+,(?:\d\d?|\d{4,})")
    if any(delimiter in cell for cell in re.findall(r'"([^"]*)"', "\n".join(lines))):
        return [], [], "."
    keys = [j for j in mostly(r".*(?:[A-Za-z]|\d[-/]).*") if 4 * len(set(columns[j])) < len(lines)]
    return (commas, keys, ",") if len(commas) > len(points) else (points, keys, ".")


def _column(pieces: Sequence["pd.Series[str]"], is_price: bool, is_key: bool) -> Column:
    if is_price:
        return Column.stacked([_piece(cells.to_numpy()) for cells in pieces])
    if not is_key:
        return Column.of(np.concatenate(pieces))
    known: dict[str, int] = {}
    codes = []
    for cells in pieces:
        places = [known.setdefault(str(text), len(known)) for text in [*cells.cat.categories.tolist(), ""]]
        codes.append(np.array(places)[cells.cat.codes.to_numpy()])
    return Column.coded(np.concatenate(codes), np.array(list(known), dtype=object))


def _piece(cells: np.ndarray) -> Column:
    if cells.dtype.kind in "fiu" and not (np.abs(cells) >= 1e30).any():
        return Column.of_numbers(cells.astype(np.float64))
    texts = pd.Series(cells, dtype=object).fillna("")
    return Column.of((texts if pd.api.types.infer_dtype(texts) == "string" else texts.map(str)).to_numpy(dtype=object))


def _shape(data: bytes, delimiter: str) -> tuple[int, int]:
    """The number of lines, and at least the number of cells in the widest row."""
    marks = data.translate(None, bytes(set(range(256)) - set(f'{delimiter}\n"'.encode())))
    array = np.frombuffer(marks.replace(b'""', b""), dtype=np.uint8)
    lines = marks.count(b"\n")
    widest = 1
    quotes = array == ord('"')
    views = [array[~quotes]]
    if quotes.any():
        views.append(array[~quotes & ~np.logical_xor.accumulate(quotes)])  # a quoted cell may span lines
    for view in views:
        widest = max(widest, int(np.diff(np.flatnonzero(view == ord("\n")), prepend=-1).max(initial=1)))
    return lines, max(widest, 2)


def _refuse_swallowed_rows(name: str, cells: list[np.ndarray], delimiter: str) -> None:
    """Two stray quotation marks turn all the rows between them into one cell."""
    rows_inside = re.compile(rf"\d[^\n]*\n[^\n]*\d{re.escape(delimiter)}")
    for column in cells:
        for row, cell in enumerate(column):
            if (
                isinstance(cell, str)
                and "\n" in cell
                and cell.count(delimiter) >= len(cells) - 1
                and rows_inside.search(cell[:500])
            ):
                raise InputError(f"{name}, row {row + 1}: a quotation mark is not closed until a later row.")
