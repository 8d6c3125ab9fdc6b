"""What a sheet says of its own limits and conditions, against its results. The sheets are made up."""

import openpyxl
import pytest
from builders import design
from openpyxl.styles import Font, PatternFill
from sheets import plan, table, workbook

from reliplan.logs.audit.bounds import bounds_in


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Leak (ml/min) max 0.5", [(0.5, 1)]),
        ("Leak ml/min 5", []),
        ("≥ 25 bar", [(25, -1)]),
        ("must stay above 4,0", [(4, -1)]),
        ("5 V ± 0.5 V", [(4.5, -1), (5.5, 1)]),
        ("12 ±5%", [(11.4, -1), (12.6, 1)]),
        ("4.5-5.5", [(4.5, -1), (5.5, 1)]),
        ("5 mA max", [(5, 1)]),
        ("10 이하", [(10, 1)]),
        ("mindestens 30 N", [(30, -1)]),
        ("Run 2026-01-05 to 2026-02-16", []),
        ("Page 1 of 2", []),
    ],
)
def test_the_bounds_that_a_text_states(text, expected):
    assert [(bound.value, bound.side) for bound in bounds_in(text)] == expected


@pytest.mark.parametrize(
    "text",
    [
        "Serial,Burst (bar),Result | A1,32,Pass | A2,{},Pass | A3,31,Pass | Red = below 25 bar",
        "Every unit must hold at least 25 | Serial,Burst (bar),Result | A1,32,Pass | A2,{},Pass | A3,31,Pass",
        "Serial,Burst (bar),Spec,Result | A1,32,≥ 25,Pass | A2,{},≥ 25,Pass | A3,31,≥ 25,Pass",
        "Serial,Burst (bar) 30 ± 5,Result | A1,32,Pass | A2,{},Pass | A3,31,Pass",
        "Serial,Burst (bar),Result | Limit,25-35, | A1,32,Pass | A2,{},Pass | A3,31,Pass",
        "Criteria: 25 to 35 bar | Serial,Mass (g),Burst (bar),Result | A1,20,32,Pass | A2,40,{},Pass | A3,9,31,Pass",
    ],
)
def test_a_good_unit_beyond_a_limit_in_words_is_held(text):
    assert plan("pass").decide(table(text.format(27))).outcome == "accept"
    assert ["beyond the limit of 25" in hold for hold in plan("pass").decide(table(text.format(11))).holds] == [True]


@pytest.mark.parametrize(
    ("temperatures", "outcome"),
    [
        (["125", "124.2", "126"], "accept"),
        (["23", "24", "22"], "accept"),
        (["125", "85", "125"], "hold"),
        (["125", "25", "125"], "hold"),
        (["85", "85", "85"], "hold"),
    ],
)
def test_a_unit_that_was_cooler_than_the_spec_counts_on_is_held(temperatures, outcome):
    tables = {
        "requirement": {"reliability": 0.9, "mission_time": 1000, "confidence": 0.8},
        "life": {"shape": 2},
        "acceleration": {"model": "arrhenius", "activation_energy": 0.7, "use_celsius": 55, "test_celsius": 125},
        "test": {"units": 3, "duration": 1000},
    }
    rows = [
        ["Serial", "Temp (°C)", "Hours", "Result"],
        *([f"A{n}", t, 1000, "Pass"] for n, t in enumerate(temperatures)),
    ]
    assert design("demonstration", tables).decide(rows).outcome == outcome
    assert design("demonstration", tables).decide(rows, ignore=["Temp (°C)"]).outcome == "accept"


@pytest.mark.parametrize(
    ("cells", "style", "outcome"),
    [
        (["A3"], {"font": Font(color="FF0000")}, "hold"),
        (["B3"], {"fill": PatternFill("solid", fgColor="FFC7CE")}, "hold"),
        (["B3"], {"fill": PatternFill("solid", fgColor="C6EFCE")}, "accept"),
        (["B3"], {"fill": PatternFill("solid", fgColor="FFC000")}, "accept"),
        (["A1", "B1"], {"font": Font(color="FF0000")}, "accept"),
        (["A2", "A3", "A4"], {"font": Font(color="C00000")}, "accept"),
    ],
)
def test_red_holds_where_it_singles_out_a_good_row(tmp_path, cells, style, outcome):
    path = workbook(tmp_path / "log.xlsx", Log=table("Serial,Result | A1,Pass | A2,Pass | A3,Pass"))
    book = openpyxl.load_workbook(path)
    for cell in cells:
        for name, value in style.items():
            setattr(book["Log"][cell], name, value)
    book.save(path)
    assert plan("pass").decide(path).outcome == outcome
    assert plan("pass").decide(path, ignore=[f"cell {cells[0]}"]).outcome == "accept"


def test_a_check_that_is_only_planned_is_held():
    text = "S/N,500 h,1000 h | Date,2026-02-12,{} | A1,OK,OK | A2,OK,OK | A3,OK,OK"
    assert plan("life").decide(table(text.format("2026-03-16"))).outcome == "accept"
    assert "only planned" in plan("life").decide(table(text.format("2026-03-16 (planned)"))).holds[0]
