"""What a workbook shows by a cell's format alone. The sheets are made up."""

from pathlib import Path

import openpyxl
import pytest
from builders import design
from openpyxl.styles import Border, Side
from sheets import plan, table, workbook

GOOD = [["Serial", "Hours", "Result"], *([f"A{number}", 1000, "Pass"] for number in (1, 2, 3))]


def formatted(path, rows, letter, code):
    book = openpyxl.load_workbook(workbook(path, Log=rows))
    for cell in book["Log"][letter][1:]:
        cell.number_format = code
    book.save(path)
    return path


def measuring(unit, **limit):
    tables = {"requirement": {"reliability": 0.9, "confidence": 0.9}, "test": {"units": 10}}
    return design("variables", {**tables, "measurement": {"name": "Drift", "unit": unit, **limit}})


@pytest.mark.parametrize(
    ("code", "outcome"), [('0.0 "ozf"', "hold"), ("0.0\\ \\k\\p", "hold"), ('0.0" N"', "accept"), ("0.00", "accept")]
)
def test_a_unit_in_the_format_of_a_value_must_be_the_specs(tmp_path, code, outcome):
    rows = [["Sample", "Drift"], *([number, 15 + number / 10] for number in range(1, 11))]
    assert measuring("N", lower_limit=10).decide(formatted(tmp_path / "a.xlsx", rows, "B", code)).outcome == outcome


@pytest.mark.parametrize(("code", "outcome"), [('0 "uren"', "hold"), ('0 "h"', "accept"), ('"T+"0', "accept")])
def test_so_must_one_in_the_format_of_a_time(tmp_path, code, outcome):
    assert plan("life").decide(formatted(tmp_path / "a.xlsx", GOOD, "B", code)).outcome == outcome


@pytest.mark.parametrize("code", ["0%", "0.0%"])
def test_a_percentage_is_read_as_it_is_shown(tmp_path, code):
    """Drifts of 6.1% to 7% are all over the limit of 5%, although the file holds them as 0.061 to 0.07."""
    rows = [["Sample", "Drift"], *([number, (60 + number) / 1000] for number in range(1, 11))]
    assert measuring("%", upper_limit=5).decide(formatted(tmp_path / "a.xlsx", rows, "B", code)).outcome == "reject"
    rows = [[*row, drift] for row, drift in zip(GOOD, ["Drift (%) max 5", 0.012, 0.08, 0.02], strict=True)]
    assert "is 8, which is beyond" in plan("life").decide(formatted(tmp_path / "b.xlsx", rows, "D", code)).holds[0]


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_each_kind_of_workbook_shows_its_formats(suffix):
    """tests/data/formatted.* are one made-up workbook, saved by LibreOffice in each format."""
    holds = plan("life").decide(Path(__file__).parents[1] / "data" / f"formatted.{suffix}").holds
    wanted = ("is 8, which is beyond", 'B2 shows "uren"', "C3 is struck", "A4 is marked in colour")
    assert sorted(words for hold in holds for words in wanted if words in hold) == sorted(wanted)


def test_a_diagonal_in_the_header_crosses_nothing_out(tmp_path):
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", Log=GOOD))
    book["Log"]["A1"].border = Border(diagonal=Side("thin"), diagonalDown=True)
    book.save(tmp_path / "a.xlsx")
    assert plan("life").decide(tmp_path / "a.xlsx").outcome == "accept"


@pytest.mark.parametrize(
    ("name", "outcome"),
    [
        ("Plan (not yet run)", "hold"),
        ("Example", "hold"),
        ("再試験", "hold"),
        ("Failure log", "accept"),
        ("NT", "accept"),
    ],
)
def test_a_tab_may_disown_its_rows(tmp_path, name, outcome):
    path = workbook(tmp_path / "a.xlsx", **{name: table("Serial,Result | A1,Pass | A2,Pass | A3,Pass")})
    assert plan("pass").decide(path).outcome == outcome
    assert plan("pass").decide(path, ignore=[f"sheet {name}"]).outcome == "accept"
