"""A grid that is typed in as it is printed and filled in: in blocks, or part of the way. The sheets are made up."""

import random

import openpyxl
import pytest
from builders import design
from openpyxl.comments import Comment
from sheets import plan, table, workbook

STATIONS = {
    "requirement": {"mtbf": 1000, "confidence": 0.9},
    "goal": {"mtbf": 2000, "producer_risk": 0.1},
    "test": {"stations": 4, "check_every": 168},
}
UNITS = {
    "requirement": {"reliability": 0.9, "mission_time": 440, "confidence": 0.8},
    "life": {"shape": 2},
    "test": {"units": 3, "duration": 1000, "check_every": 500},
}


def in_blocks(rows, lead, across):
    starts = range(lead, len(rows[0]), across)
    return [[*row[:lead], *row[start : start + across]] for start in starts for row in rows]


def facts(decision):
    return decision.outcome, decision.step, decision.failures, decision.reading


@pytest.mark.parametrize("across", [1, 5, 13])
def test_stations_in_blocks_get_the_verdict_of_the_same_grid_in_one(across):
    stations, rng = design("mtbf-sequential", STATIONS), random.Random(across)
    outcomes = set()
    for chance in (0.02, 0.1, 0.2, 0.4) * 3:
        marks = [[station, *("✗" if rng.random() < chance else "✓" for _ in range(18))] for station in (1, 2, 3, 4)]
        rows = [["Station", *(f"{168 * check} hours" for check in range(1, 19))], *marks]
        whole = stations.decide(rows)
        assert facts(stations.decide(in_blocks(rows, 1, across))) == facts(whole)
        outcomes.add(whole.outcome)
    assert {"accept", "reject"} <= outcomes


@pytest.mark.parametrize(
    ("later", "outcome"),
    [
        ("1,A1,✓ | 2,A2,✓ | 3,A3,✓ | Tested by:,QA-7", "accept"),
        ("3,,✓ | 1,,✓ | 2,,✓", "accept"),
        ("1,A1,✓ | 2,A2,✓", "continue"),
        ("1,A1,✓ | 2,A2,✗ | 3,A3,✓", "reject"),
        ("1,A1,✓ | 2,A2,✓ | 3,A3,✓ | 3,A3,✗", "reject"),
    ],
)
def test_a_later_block_goes_on_with_the_rows_that_start_alike(later, outcome):
    first = "No.,Serial,250 h,500 h | 1,A1,✓,✓ | 2,A2,✓,✓ | 3,A3,✓,✓ | | No.,Serial,1000 h | "
    assert plan("life").decide(table(first + later)).outcome == outcome


def test_further_units_may_start_the_checks_again():
    pages = "S/N,500 h | A1,✓ | A2,✓ | S/N,1000 h | A1,✓ | A2,✓ | S/N,500 h | A3,✓ | S/N,1000 h | A3,✓"
    decision = plan("life").decide(table(pages))
    assert (decision.outcome, decision.log_summary["units"]) == ("accept", 3)


def test_a_comment_in_a_later_block_is_not_lost(tmp_path):
    rows = table("S/N,500 h | A1,✓ | A2,✓ | A3,✓ | S/N,1000 h | A1,✓ | A2,✓ | A3,✓")
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", Log=rows))
    book["Log"]["B7"].comment = Comment("see photo", "")
    book.save(tmp_path / "a.xlsx")
    assert "C3 has a comment" in plan("life").decide(tmp_path / "a.xlsx").holds[0]


def test_other_checks_under_other_first_titles_are_held():
    sheet = table("S/N,1000 h | A1,✓ | A2,✓ | Serial,500 h | A3,✓")
    assert "differs from the first" in plan("life").decide(sheet).holds[0]


@pytest.mark.parametrize("cross", ["X", "x", "×", "cross"])
def test_a_cross_on_our_own_grid_is_a_failure_before_there_is_any_tick(cross):
    assert (
        design("demonstration", UNITS).decide(table(f"No.,Serial number,500 hours,1000 hours | 1,A1,{cross},")).outcome
        == "reject"
    )


@pytest.mark.parametrize(("third", "outcome", "warnings"), [("3,A3,✓,removed", "continue", 0), ("3,A3,✓,✓", "hold", 1)])
def test_a_unit_with_no_mark_yet_has_only_started(third, outcome, warnings):
    """Where the others would be accepted, the unit may have failed with no record. It is also one too many."""
    sheet = table(f"No.,Serial number,500 hours,1000 hours | 1,A1,✓,✓ | 2,A2,✓,✓ | {third} | 4,A4,, | 5,,,")
    decision = design("demonstration", UNITS).decide(sheet)
    assert (decision.outcome, len(decision.warnings), decision.log_summary["units"]) == (outcome, warnings, 4)
