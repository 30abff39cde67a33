"""Text whose columns are set apart by spaces, as in a chat or an e-mail."""

import itertools
from typing import TypeAlias

from analytics.errors import InputError
from analytics.notes import listing
from analytics.readers import words
from analytics.readers.formats import chat
from analytics.readers.formats.cells import Kind, shown
from analytics.readers.formats.lines import VALUES, Word, by_side, is_data, is_term, join_names, phrases_of, words_of
from analytics.readers.formats.senders import without_senders
from analytics.readers.formats.source import check_filled, check_shape
from analytics.readers.formats.uneven import evened
from analytics.readers.log import Log

_WORDY_ROLES = ("entity", "seniority", "clause", "side", "quote_type", "notional", "trade_id")
Lines: TypeAlias = list[tuple[int, list[Word]]]  # each with its number, from 0


def split(name: str, text: str, log: Log) -> list[list[str]]:
    """One list of cells for each line. A line of prose is one cell."""
    texts = without_senders(name, chat.with_coupons(chat.with_decimals(text)).rstrip().split("\n"), log)
    lines = [words_of(line) for line in texts]
    rows = [[line] for line in texts]
    for number, kept in chat.take_out_chatter(name, texts, lines, log).items():
        rows[number] = [kept]
    top: list[str] = []
    headers: Lines = []
    body: Lines = []
    above: Lines = []

    def finish_table() -> None:
        if _is_well_spaced(headers, body):
            for number, line in (*headers, *body):
                rows[number] = [phrase.text for phrase in phrases_of(line)]
            return
        run = body
        if not headers:
            run = chat.without_indices(name, chat.with_whole_names(chat.without_extras(name, body, log)), log)
            for number in dict(body).keys() - dict(run).keys():
                rows[number] = [""]
        run, asides = chat.without_asides(run)
        has_titled_keys = any(words.role(word.text) for _, line in headers for word in line)
        _place(name, headers, run if has_titled_keys or asides else evened(name, run, rows, log), rows, log)
        if asides:
            top.extend(_add_asides(headers, run, asides, rows))

    for number, found in enumerate(lines):
        if is_data(found) and not (body and _is_sign_off(found, body[-1][1])):
            if new := _headers(above):
                finish_table()
                headers, body = new, []
            body.append((number, join_names(found)))
            above = []
        elif any(word.kind > Kind.MISSING for word in found) and not chat.is_remark(texts[number]):
            above = [*above[-1:], (number, found)]
    finish_table()
    rows = [top, *rows] if top else rows
    check_shape(name, len(rows), max(map(len, rows)))
    check_filled(name, len(rows), max(map(len, rows)), sum(map(len, rows)))
    return rows


def _is_well_spaced(headers: Lines, body: Lines) -> bool:
    """Whether wide gaps alone cut every line into the same cells, with several words only under titles for words."""
    if len(headers) != 1 or not body:
        return False
    titles = phrases_of(headers[0][1])
    takes_words = [words.role(title.text) in _WORDY_ROLES for title in titles]
    for _, line in body:
        cells = phrases_of(line)
        if len(cells) != len(titles):
            return False
        if any(cell not in line and not is_free for cell, is_free in zip(cells, takes_words, strict=True)):
            return False
    return len(titles) > 1


def _add_asides(headers: Lines, run: Lines, asides: list[chat.Aside], rows: list[list[str]]) -> list[str]:
    """Give the quotes under each label, such as "quanto", a column of their own.

    A run with no titles gets them on the line above it. If there is no such line, they are returned.
    """
    fullest = max((line for _, line in run), key=len)
    keys = sum(word.kind not in VALUES for word in fullest)
    above = headers[-1][0] if headers else min(run[0][0], asides[0].number) - 1
    titles = rows[above] if above >= 0 else []
    if not any(titles[keys:]):
        own = ["quote"] if len(fullest) == keys + 1 else ["bid", "ask"]
        if any(aside.is_sub for aside in asides) and not any(map(words.seniority, " ".join(titles).split())):
            own = [f"senior {title}" for title in own]
        corner = " ".join(titles).strip()  # over the tenors, it still speaks of the whole table
        titles[:] = [corner if word.kind == Kind.TENOR else "" for word in fullest[:keys]] + own
    titles += [""] * (len(fullest) - len(titles))
    columns: dict[str, int] = {}
    for aside in asides:
        if aside.label not in columns:
            columns[aside.label] = len(titles)
            titles.append(aside.label)
        rows[aside.number] = aside.keys + [""] * (columns[aside.label] - len(aside.keys)) + [aside.quote]
    return [] if above >= 0 else titles


def _is_sign_off(line: list[Word], above: list[Word]) -> bool:
    """Prose with numbers in it, such as a phone number, below rows that have dates or tenors."""
    has_key = [any(word.kind in (Kind.TENOR, Kind.DATE) for word in each) for each in (line, above)]
    return has_key == [False, True] and not is_term(line[0]) and all(word.kind != Kind.TWO_WAY for word in line)


def _headers(above: Lines) -> Lines:
    """Those of the two lines above a table that title its columns."""
    found: Lines = []
    for number, line in reversed(above):
        currencies = [bool(words.currency(word.text)) for word in line]
        has_terms = all(is_term(word) or words.role(word.text) for word in line[1:]) and not found
        is_titled = words.role(line[0].text) and not found
        is_spaced = len(phrases_of(line)) > 1 and (not found or any(currencies))
        is_heading = [word.kind for word in line].count(Kind.DATE) == 1 and not is_titled
        ends_in_currencies = currencies[-2:] == [True, True] and not found
        is_header = all(currencies) or has_terms or is_titled or is_spaced
        if len(line) < 2 or line[-1].text.endswith("?") or not (ends_in_currencies or (is_header and not is_heading)):
            break
        found.insert(0, (number, line))
    return found


def _place(name: str, headers: Lines, body: Lines, rows: list[list[str]], log: Log) -> None:
    """Cut a table's lines into cells. The fullest lines show where the columns are."""
    if not body:
        return
    width = max(len(line) for _, line in body)
    check_shape(name, len(body), width)
    check_filled(name, len(body), width, sum(len(line) for _, line in body))
    full = [line for _, line in body if len(line) == width]
    spans = [(min(line[j].start for line in full), max(line[j].end for line in full)) for j in range(width)]
    is_lined_up = all(left[1] <= right[0] for left, right in itertools.pairwise(spans))
    unsure = []
    for number, line in body:
        places = list(range(len(line)))
        if len(line) < width:
            nearest = [_nearest(word, spans) for word in line]
            if is_lined_up and len(set(nearest)) == len(line) and len(phrases_of(line)) > 1:
                places = nearest
            elif line[-1].kind == full[0][-1].kind == Kind.TWO_WAY and full[0][len(line) - 1].kind != Kind.TWO_WAY:
                longer = next(row for row, each in body if len(each) == width)
                raise InputError(
                    f"{name}, row {longer + 1}: {shown(' '.join(word.text for word in full[0]))} has more before its "
                    f"bid/ask than row {number + 1}. Put a name on a line of its own, or say the same on every line."
                )
            elif line[-1].kind in VALUES and any(word.kind in VALUES for word in full[0][len(line) :]):
                unsure.append(str(number + 1))
        rows[number] = _cells(line, places, width)
    if unsure:
        log.warn(
            f"{name}: short rows ({listing(unsure)}) are not lined up with the others, so their numbers were put in "
            "the first columns. Check them.",
            "short-rows",
            name,
        )
    values = [j for j, word in enumerate(full[0]) if word.kind <= Kind.TWO_WAY]
    for number, line in headers:
        rows[number] = _titles(line, spans, values)


def _titles(line: list[Word], spans: list[tuple[int, int]], values: list[int]) -> list[str]:
    width, phrases = len(spans), phrases_of(line)
    if values and values[0] and (after_name := _after_a_name(line, len(values))):
        name, titles = line[: len(line) - sum(len(each.text.split()) for each in after_name)], after_name
        places = [0] * len(name) + values[:: len(values) // len(titles)]
        return _cells(name + titles, places, width)
    has_key_title = bool(words.role(line[0].text))
    is_one_phrase = len(phrases) == 1
    currencies = [j for j, word in enumerate(line) if words.currency(word.text)]
    if is_one_phrase and not has_key_title and len(currencies) == 1 and len(line) != len(values):
        return [phrases[0].text]
    for titles in (line, by_side(line)) if is_one_phrase else (phrases, line):
        if len(titles) == width and (has_key_title or not is_term(titles[0]) or len(values) == width):
            return [title.text for title in titles]
        keys = 1 if values and values[0] and (has_key_title or not is_term(titles[0])) else 0
        if (count := len(titles) - keys) and values and len(values) % count == 0:
            step = len(values) // count
            if step == 1 or all(words.currency(title.text) for title in titles[keys:]):
                return _cells(titles, [0] * keys + values[::step], width)
    if is_one_phrase and not has_key_title:
        return [phrases[0].text]
    return _cells(line, [_nearest(word, spans) for word in line], width)


def _after_a_name(line: list[Word], count: int) -> list[Word]:
    """The titles of `count` columns, where they follow a name on its line. Their words decide, not their spacing."""
    if words.role(line[0].text) or len(line) < 2:
        return []
    sides = list(itertools.takewhile(lambda word: words.plain(word.text) in words.FIELDS, reversed(line)))
    if len(sides) == count and 1 < count < len(line):
        return line[-count:]
    titles = by_side(line)
    priced = list(itertools.takewhile(lambda title: words.currency(title.text.split()[0]), reversed(titles)))[::-1]
    name = titles[: len(titles) - len(priced)]
    is_name = name and not any(words.currency(word.text.split()[0]) for word in name)
    return priced if is_name and len(priced) > 1 and count % len(priced) == 0 else []


def _nearest(word: Word, spans: list[tuple[int, int]]) -> int:
    return min(range(len(spans)), key=lambda j: max(spans[j][0], word.start) - min(spans[j][1], word.end))


def _cells(line: list[Word], places: list[int], width: int) -> list[str]:
    cells = [""] * width
    for word, j in zip(line, places, strict=True):
        cells[j] = f"{cells[j]} {word.text}".lstrip()
    return cells
