"""What a Windows terminal does differently. The expected text is the UTF-8 output, spelt out."""

import io
import re
import shutil
import sys

import pytest

from app.cli import _COMMANDS, main
from tests.markets import ITALY


class Terminal(io.TextIOWrapper):
    def isatty(self):
        return True


def test_a_terminal_in_cp1252_gets_plain_letters_and_no_traceback(monkeypatch, tmp_path):
    (path := tmp_path / "q.csv").write_text(ITALY.read_text().replace("Italy", "Société γ 日本"), encoding="utf-8")
    monkeypatch.setattr(sys, "stdout", terminal := Terminal(io.BytesIO(), encoding="cp1252"))
    assert main(["calibrate", str(path)]) == 0
    assert "Société gamma ??" in terminal.buffer.getvalue().decode("cp1252")


def test_a_pattern_is_expanded_and_one_that_matches_nothing_is_named(monkeypatch, tmp_path, capsys):
    shutil.copy(ITALY, tmp_path / "a.csv")
    (tmp_path / "b.csv").write_text(ITALY.read_text().replace("Italy", "Spain"))
    monkeypatch.chdir(tmp_path)
    for command in ("read", "calibrate"):
        assert main([command, "*.csv"]) == 0
        assert {"Italy", "Spain"} <= set(capsys.readouterr().out.split(","))
    assert main(["read", "*.xlsx"]) == 2
    assert "*.xlsx" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("typed", "expanded"),
    [
        ("risk *-desk-*.csv", "risk BOOK FX QUOTES RATES"),
        ("pnl *-desk-book.csv *-desk-q* --fx *-desk-fx* --rates *-desk-r*", "pnl BOOK QUOTES --fx FX --rates RATES"),
    ],
)
def test_a_pattern_for_a_book_or_an_option_gives_what_a_posix_shell_would(typed, expanded, monkeypatch, capsys):
    monkeypatch.chdir(ITALY.parent)
    assert main([f"simulated-desk-{word.lower()}.csv" if word.isupper() else word for word in expanded.split()]) == 0
    expected = capsys.readouterr()
    assert main(typed.split()) == 0
    assert capsys.readouterr() == expected


@pytest.mark.parametrize("command", ["", *_COMMANDS])
def test_every_commands_help_prints_on_such_a_terminal(command, monkeypatch):
    monkeypatch.setattr(sys, "stdout", terminal := Terminal(io.BytesIO(), encoding="cp1252"))
    with pytest.raises(SystemExit, match="0"):
        main([*command.split(), "--help"])
    terminal.flush()
    printed = terminal.buffer.getvalue().decode("cp1252")
    assert f"usage: quanto-basis {command}" in printed
    assert not re.search(r"(?<!\w)\?", printed), "A symbol has no plain spelling"
