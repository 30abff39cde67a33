"""How many of 20,000 random files are read wrong, and whether the questions about them always end."""

from collections import Counter
from typing import Any

import pandas as pd

from analytics.errors import InputError, Question
from analytics.readers import Reading, ReadOptions, Source, read
from benchmarks.random_files import Case, damaged, random_case
from benchmarks.timing import Ratio

FILES = 20_000
_AS_THE_PAGE = ReadOptions(unit_doubt="ask")
_TYPED = {"date": "2020-01-02", "entity": "Acme"}  # for a question that offers no choices


class Endless(Exception):
    """A question came back after it was answered."""


def answered(source: Source, answers: dict[str, Any], per_file: bool) -> tuple[Reading, ReadOptions]:
    """Read as the page does, answering each question from `answers` or with its first choice, per file or for all."""
    options, asked = _AS_THE_PAGE, set()
    while True:
        try:
            return read([source], options), options
        except Question as question:
            if str(question) in asked:
                raise Endless(str(question)) from None
            asked.add(str(question))
            option = question.option
            answer: Any = answers.get(option) or (question.choices or [_TYPED[option]])[0]
            if option == "columns":
                answer = (*options.for_file(source.name, question.sheet).columns, answer.rpartition("=")[::2])
            if per_file:
                options = options.correct(source.name, question.sheet, **{option: answer})
            else:
                options = ReadOptions(**(options.to_dict() | {option: answer}))


def verdict(case: Case, per_file: bool) -> str:
    """One of: right, right once asked, refused, wrong and endless."""
    try:
        reading, options = answered(case.source, case.answers, per_file)
    except Endless:
        return "endless"
    except InputError:
        return "refused"
    if not _is_right(reading, case):
        return "wrong"
    return "right" if options == _AS_THE_PAGE else "right once asked"


def _is_right(reading: Reading, case: Case) -> bool:
    found = getattr(reading, case.kind).reindex(columns=list(case.columns)).itertuples(index=False)
    return Counter(map(_plain, found)) == Counter(map(_plain, case.rows))


def verdict_on_damage(source: Source, per_file: bool) -> str:
    """One of: read, refused and endless. Any error but our own is raised."""
    try:
        answered(source, {}, per_file)
    except Endless:
        return "endless"
    except InputError:
        return "refused"
    return "read"


def _plain(row: tuple[Any, ...]) -> tuple[Any, ...]:
    def plain(value: Any) -> Any:
        if pd.isna(value):
            return None
        if isinstance(value, pd.Timestamp):
            return f"{value:%Y-%m-%d}"
        return value.replace(",", "").rstrip(".") if isinstance(value, str) else round(float(value), 7)

    return tuple(map(plain, row))


def run() -> list[Ratio]:
    whole: Counter[str] = Counter()
    broken: Counter[str] = Counter()
    for seed in range(FILES):
        case = random_case(seed)
        whole[verdict(case, per_file=seed % 2 == 0)] += 1
        broken[verdict_on_damage(damaged(case.source, seed), per_file=seed % 2 == 0)] += 1
    print(f"Random files: {dict(whole)}. Damaged copies: {dict(broken)}.")
    counts = {
        "Random files read wrong": whole["wrong"],
        "Random files refused": whole["refused"],
        "Files whose questions never end, damaged copies too": whole["endless"] + broken["endless"],
    }
    return [Ratio(name, "all random files", count, FILES, target=0, unit="files") for name, count in counts.items()]
