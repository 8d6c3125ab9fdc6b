"""Grids, turned sheets and blocks side by side. Each expected value is worked out by hand from the sheet."""

import openpyxl
import pytest
from builders import design
from sheets import events, plan, table, workbook

import reliplan


def test_an_unknown_word_in_a_grid_is_named_and_drops_no_check():
    with pytest.raises(reliplan.LogError, match=r'row 3.*"OPEN" is not a state'):
        events("life", "S/N,168 h,500 h,1000 h | A1,OK,OK,OK | A2,OK,OPEN, | A3,OK,OK,OK")


@pytest.mark.parametrize("names", ["Unit 1,Unit 2,Unit 3", "PX-1041,PX-1042,PX-1043", "시료1,시료2,시료3"])
@pytest.mark.parametrize(
    ("last", "outcome"),
    [("✓,✓,✓", "accept"), ("✓,X,✓", "reject"), ("✓,,✓", "continue"), ("✓,removed,✓", "continue")],
)
def test_a_grid_with_a_column_for_each_unit(names, last, outcome):
    rows = table(f"Hours,Date,{names} | 500,2026-01-26,✓,✓,✓ | 1000,2026-02-16,{last}")
    assert plan("life").decide(rows).outcome == outcome


def test_a_failure_in_such_a_grid_came_after_the_check_before_it():
    rows = table("Hours,Unit 1,Unit 2,Unit 3 | 900,OK,OK,OK | 1100,OK,NG,OK | 1300,OK,NG,OK")
    decision = plan("life").decide(rows)
    assert (decision.outcome, decision.failures) == ("reject", 1)


@pytest.mark.parametrize(
    ("first", "last", "outcome"),
    [
        ("Tested", "77,0", "accept"),
        ("Tested", "77,1", "reject"),
        ("Tested", "70,0", "continue"),
        ("Passed", "77,0", "accept"),
        ("Passed", "76,1", "reject"),
        ("Passed", "70,0", "continue"),
    ],
)
def test_two_counts_under_each_check(first, last, outcome):
    header = f"Lot,500 h,,1000 h, | ,{first},Failed,{first},Failed"
    assert plan("lots").decide(table(f"{header} | A,77,0,77,0 | B,77,0,{last} | C,77,0,77,0")).outcome == outcome


@pytest.mark.parametrize(
    ("more", "outcome"),
    [("", "accept"), (" | Remarks,,leaked,", "hold"), (" | Zorb,1,2,1", "hold"), (" | | Failed:,1", "hold")],
)
def test_a_sheet_that_runs_across_is_turned_round_and_audited(more, outcome):
    rows = "Seat,S1,S2,S3 | Load (N),450,450,450 | Hours,1000,1000,1000 | Result,Pass,Pass,Pass"
    decision = plan("life").decide(table(f"Customer,Acme | {rows}{more}"))
    assert (decision.outcome, decision.log_summary["units"]) == (outcome, 3)


def test_a_refusal_of_a_turned_sheet_says_how_its_rows_are_counted():
    with pytest.raises(reliplan.LogError, match=r"row 3, .* call column B row 2"):
        plan("life").decide(table("Seat,S1,S2,S3 | Hours,1000,soon,1000 | Result,Pass,Pass,Pass"))


@pytest.mark.parametrize("cross", ["x", "X", "cross"])
def test_crosses_in_the_first_row_of_a_grid_are_no_header(cross):
    checked = design(
        "mtbf-fixed", requirement={"mtbf": 1000, "confidence": 0.8}, test={"stations": 2, "check_every": 168}
    )
    sheet = table(f"Station,168 hours,336 hours,504 hours | 1,{cross},✓,{cross} | 2,✓,✓,✓")
    assert checked.decide(sheet).log_summary["states"]["failed"] == 2


@pytest.mark.parametrize(
    ("last", "outcome", "units"), [("4,OK", "accept", 4), ("4,NG", "reject", 4), (",", "accept", 3)]
)
def test_blocks_side_by_side_are_one_list(last, outcome, units):
    decision = plan("pass").decide(table(f"Bottle,Result,,Bottle,Result | 1,OK,,3,OK | 2,OK,,{last}"))
    assert (decision.outcome, decision.log_summary["units"]) == (outcome, units)


def test_blocks_that_may_be_about_the_same_units_are_refused():
    with pytest.raises(reliplan.LogError, match="side by side"):
        plan("pass").decide(table("No.,Result,No.,Result | 1,OK,1,OK | 2,OK,2,OK"))


def test_a_mark_in_a_further_block_moves_with_its_cell(tmp_path):
    path = workbook(tmp_path / "log.xlsx", Log=table("No.,Result,No.,Result | 1,OK,3,OK | 2,OK,4,OK"))
    book = openpyxl.load_workbook(path)
    book["Log"]["D3"].comment = openpyxl.comments.Comment("leaked", "QA")
    book.save(path)
    (hold,) = plan("pass").decide(path).holds
    assert hold.startswith("Cell B5 has a comment")


def test_a_grid_may_number_its_columns_with_the_products_noun():
    sheet = table("Hours,Cable 1,Cable 2,Cable 3 | 500,OK,OK,OK | 1000,OK,OK,OK")
    assert plan("life").decide(sheet).outcome == "accept"


def test_a_sheet_that_runs_across_may_name_its_results_by_their_check():
    sheet = table("Module,A1,A2,A3 | Hours,1000,640,1000 | Function test,Pass,Fail,Pass")
    assert plan("life").decide(sheet).outcome == "reject"


@pytest.mark.parametrize(
    ("name", "text", "outcome"),
    [
        ("59", "Day,Mon,Tue,Wed | Tested,20,20,19 | Failed,0,0,0", "accept"),
        ("59", "Day,1,2,3 | Passed,20,20,18 | Failed,0,0,0", "continue"),
        ("59", "Lot,A,B,C | Qty,20,20,20 | Failed,0,1,0 | Result,Pass,Pass,Pass", "reject"),
        ("59", "Result,Count,Lot size | Passed,30,500 | Failed,0,500", "continue"),
        ("lots", "Hours,168,500,1000 | Tested,231,231,231 | Failed,0,0,0", "accept"),
        ("lots", "Hours,1000,1500,2000 | Tested,77,77,77 | Failed,0,0,0", "continue"),
    ],
)
def test_counts_may_have_their_titles_down_the_side(name, text, outcome):
    assert plan(name).decide(table(text)).outcome == outcome


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Lot,SS,168 h,500 h,1000 h | A,77,0,1,0", [("failed", 500, 1, 168), ("running", 1000, 76, None)]),
        ("Lot,SS,168 h,500 h,1000 h | A,77,0,0,", [("running", 500, 77, None)]),
        ("Lot,SS,Passed 500 h,Passed 1000 h | A,77,77,75", [("failed", 1000, 2, 500), ("running", 1000, 75, None)]),
        ("Lot,SS,500 h,1000 h | A,77,77,76", [("failed", 1000, 1, 500), ("running", 1000, 76, None)]),
    ],
)
def test_a_lots_numbers_under_each_check_are_its_failures_or_its_passes(text, expected):
    assert events("lots", text) == expected


def test_untitled_numbers_of_passes_are_a_guess():
    sheet = table("Lot,SS,500 h,1000 h | A,231,231,231")  # They may be the numbers tested.
    assert plan("lots").decide(sheet).outcome == "hold"
    assert plan("lots").decide(sheet, mapping={"columns": {"passed": ["500 h", "1000 h"]}}).outcome == "accept"


def test_a_check_that_is_in_progress_is_not_passed():
    assert plan("lots").decide(table("Lot,500 h,1000 h | A,0/154,0/154 | B,0/77,In progress")).outcome == "continue"
