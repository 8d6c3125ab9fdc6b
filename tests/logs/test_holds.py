"""What turns an accept into a hold, and that each cure works. The sheets are made up."""

import json
import re
from pathlib import Path

import openpyxl
import pytest
from builders import design
from openpyxl.comments import Comment
from openpyxl.styles import Font
from sheets import plan, table, workbook

import reliplan

GOOD = "Serial,Hours,Result | A1,1000,Pass | A2,1000,Pass | A3,1000,Pass"
PASSES = "Serial,Result | A1,Pass | A2,Pass | A3,Pass"


def beside(text, title, *cells):
    """The sheet with one more column."""
    return " | ".join(f"{line},{cell}" for line, cell in zip(text.split(" | "), [title, *cells], strict=True))


def cure_of(hold):
    return re.search('--ignore "([^"]*)"', hold)[1]


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("life", beside(GOOD, "", "", "7", ""), "Column D was not read"),
        ("life", beside(GOOD, "Remarks", "", "seal leak at 640 h", ""), "seal leak"),
        ("life", beside(GOOD, "비고", "", "640시간에 고장", ""), "고장"),
        ("life", beside(GOOD, "Remarks", "", "swapped for a spare", ""), "swapped"),
        ("life", beside(GOOD, "Failure mode", "", "seal", ""), "no failure"),
        ("life", beside(GOOD, "Current (mA)", "20", "OPEN", "21"), "no measurement"),
        ("life", beside(GOOD, "Temperature", "85", "#DIV/0!", "85"), "error"),
        ("life", beside(GOOD, "Visual", "OK", "", "OK"), "no result"),
        ("life", beside(GOOD, "Meter (h)", "1000", "620", "1000"), "620"),
        ("life", beside(GOOD, "Downtime (h)", "0", "30", "0"), "downtime"),
        ("life", beside(beside(GOOD, "Start", "0", "500", "0"), "End", "1000", "1000", "1000"), "is 500"),
        ("life", GOOD + " | A4,,", "Row 5"),
        ("life", GOOD + " | Failed:,1", "add up to 0"),
        ("life", GOOD + " | Total,3400,", "adds up to 3000"),
        ("life", GOOD + " | Note: chamber outage on day 3", "outage"),
        ("life", "Hours to subtract:,120.5 | " + GOOD, "may bear"),
        ("life", "Zählerstand bei Prüfbeginn,212 | " + GOOD, "did not start at 0"),
        ("life", "Report type,Interim (500 h read point) | " + GOOD, "not got as far"),
        ("pass", "総合判定,否 | " + PASSES, "whole test"),
        ("pass", "Serial,Test no.,Attempt,Result | A1,1,1,Pass | A2,2,3,Pass | A3,3,1,Pass", "no first try"),
        ("life", beside(GOOD, "Leak (max. 0.5 ml/min)", "0.17", "0.82", "0.2"), "is 0.82"),
        ("pass", "Required pressure,300 kPa | Actual pressure,30 kPa | " + PASSES, 'asks for "300 kPa"'),
        ("pass", PASSES.replace("A2", "A4") + " | 备注：2号样品滴水，已补样", "results lack"),
        ("life", beside(GOOD + " | A1,0,Pass", "Date", *["2026-03-16"] * 3, "2026-03-02"), "no room"),
        ("mtbf", "Total time,State,Note | 900,failed,Failure no. 2: fan | 3000,running,", "further failure"),
        ("lots", "Lot,Hours,Tested,Failed | A,500,240,0 | A,1000,239,0", "count only to 500"),
        ("pass", beside(PASSES, "Tested to date", "10", "20", "30"), "was not read"),
        ("life", "Failures so far:,1 | " + GOOD, "add up to 0"),
        ("life", beside(GOOD, "Repairs", "0", "1", "0"), "no failure"),
        ("life", "Sample size:,4 | " + GOOD, "says 4"),
        ("life", beside(GOOD, "Remarks", "", "fuite à 640 h", ""), "fuite"),
        ("life", beside(GOOD, "Leak (ml/min) max 5", "1.2", "48", "0.9"), "limit of 5"),
        ("life", beside(beside(GOOD, "Force", "1.5", "0.9", "1.6"), "LSL", "1.2", "1.2", "1.2"), "limit of 1.2"),
        ("life", beside(GOOD, "Repaired by", "", "QA-2", ""), "no failure"),
        ("life", GOOD + " | Disposition: ☐ Accept ☑ Reject", "tells of a failure"),
        ("life", GOOD + " | Note: A2 en panne", "about a unit"),
        ("life", "Test start: 2026-03-02 | Test end: 2026-03-23 | " + GOOD, "no room"),
        ("life", "Hour meter at start:,420 | " + GOOD, "did not start at 0"),
        ("life", GOOD.replace("A3", "A2 (second)"), "same unit"),
        ("life", "All times in minutes | " + GOOD, "another unit"),
        ("life", GOOD.replace("A3", "Serial,Minutes,Result | A3"), "differs from the first"),
        (
            "life, 1 failure",
            beside(GOOD + " | A4,1000,Pass | A5,900,Fail", "Note", "", "", "", "", "A4 leaked"),
            "further failure",
        ),
        ("pass", "Serial number: A1 | No,Result | 1,Pass | 2,Pass | 3,Pass", "names one unit"),
        ("pass", PASSES + " | Zusammenf.,Pass", "summary"),
        ("pass", PASSES.replace("A2", "NEG-CTRL-1"), "control"),
        ("pass", PASSES.replace("A2", "EMPTY"), "no unit"),
        ("pass", beside(PASSES, "Tropfen (Anzahl)", "0", "2", "0"), "most rows have 0"),
        ("pass", PASSES + " | A-3,Pass", "same unit"),
        ("pass", "Step,Result | Visual,Pass | Hipot,Pass | Flow,Pass", "Step"),
        ("pass", "Serial,Warped | A1,✓ | A2,✓ | A3,✓", "tick"),
        ("59", "Day,Passed,Failed | 1,15,0 | 2,15,0 | Итого,30,0", "sum of the rows above"),
    ],
)
def test_a_hold_names_its_cause_and_is_cured_as_it_says(name, text, words):
    decision = plan(name).decide(table(text))
    assert (decision.outcome, decision.verdict, len(decision.holds)) == ("hold", "accept", 1), decision.holds
    assert words in decision.holds[0]
    if words == "tick":
        assert plan(name).decide(table(text), mapping={"columns": {"state": "Warped"}}).outcome == "accept"
    else:
        assert plan(name).decide(table(text), ignore=[cure_of(decision.holds[0])]).outcome != "hold"


@pytest.mark.parametrize(
    "text",
    [
        beside(GOOD, "Remarks", "no cracks or leaks", "leak test done", "Failures: none"),
        beside(GOOD, "備考", "異常なし", "", "破損なし"),
        beside(GOOD, "Failure mode", "none", "-", "N/A"),
        beside(GOOD, "Remarks", "inspected at 500 h", "no leak at 500 h", "returned to the customer"),
        beside(GOOD, "Repairs", "0", "0", "0"),
        beside(GOOD, "Completed", "2026-04-17", "2026-04-17", "2026-04-18"),
        beside(GOOD, "Housing intact?", "Yes", "Yes", "Yes"),
        beside(GOOD, "Rig station", "1", "2", "3"),
        beside(GOOD, "Leak (max. 0.5 ml/min)", "0.17", "0.3", "0.2"),
        beside(GOOD, "Last check", "2026-05-14", "2026-05-14", "2026-05-14"),
        GOOD + " | Tested by:,L. Ng",
        GOOD + " | Standardabweichung,5.8",
        "Required pressure,300 kPa | Actual pressure,298 kPa | " + GOOD,
        beside(GOOD, "Dye penetration", "No penetration", "No penetration", "No penetration"),
        beside(GOOD, "Flow L/min", "21.8", "21.2", "20.9"),
        beside(GOOD, "Yield", "100%", "100%", "100%"),
        GOOD + " | | Equipment used | Description,Model,Asset No. | Oven,PH-201,EQ-114",
        GOOD + " | Disposition: ☑ Accept ☐ Reject | ○：異常なし ×：異常あり",
        "Board,Device ID,Hours,P/F | B1,1,1000,P | B1,2,1000,P | B2,3,1000,P",
        "No.,Hours,Result, | ,,Accept,Reject | 1,1000,X, | 2,1000,X, | 3,1000,X,",
        GOOD + " | 测试员：甲,审核：乙,批准：丙",
        beside(GOOD, "Target (h)", "1000", "1000", "1000"),
        beside(GOOD, "Cycles", "5000", "5000", "5000"),
        "Pass/fail record | Failure criteria:,leak over 5 ml | " + GOOD + " | Total,3000, | Failed:,0 | Result:,,Pass",
    ],
)
def test_an_ordinary_sheet_has_no_hold(text):
    decision = plan("life").decide(table(text))
    assert (decision.outcome, decision.holds) == ("accept", [])


def test_rows_with_no_names_are_held_only_if_they_may_repeat_units():
    rising = table("Hours,Result | 1000,OK | 1168,OK | 1336,OK")
    assert plan("life").decide(rising).outcome == "hold"
    assert plan("life").decide(rising, mapping={"columns": {"unit": []}}).outcome == "accept"
    assert plan("life").decide(table("Hours,Result | 1010,OK | 1002,OK | 1005,OK")).outcome == "accept"


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("life", "Serial,Hour meter,Status" + "".join(f" | A{n},{h},run" for n in "123" for h in (5200, 5440)), "at 0"),
        ("59", "Lot,Qty,Result | 001-030,30,Pass | 021-050,30,Pass", "same units"),
        ("lots", "Lot,Hours,Tested,Failed | A,1000,154,0 | B,500,80,0 | B,1000,77,0", "3 units left the test"),
        ("mtbf", "Week,Hours,Failures | 1,600,0 | 2,1200,0 | 3,1800,0", "rise from row to row"),
        ("mtbf", "Week,Hours,Failures | 1,810,0 | 2,800,0 | 2,800,0 | 3,805,0", "Row 4 is the same as row 3"),
        ("59", "Day,Passed,Failed | 1,16,0 | 2,14,0 | 1,16,0 | 2,14,0", "Row 4 is the same as row 2"),
        ("life", "Serial,Hours,Result | SN-001,1000,Pass | SN-002,1000,Pass | SN-2,1000,Pass", "same unit"),
        ("pass", "Serial,Result | SN-1,Pass | SN-2,Pass | 2,Pass", "may be the same"),
        ("stations", "Station,Meter (h),Event | R2,900,Failure | Rig 1,1100,Running | Rig 2,1100,Running", "the same"),
        ("lots", "Lot,1000 h | A,0/77 | B,0/77 | B (re-read),0/77", "same units"),
        ("stations", "Rig,Hours,Event,Note | R1,900,OK,initial | R1,2000,OK, | R2,1100,OK,", "at 0"),
        ("stations", "Week,Rig 1 hours,Rig 2 hours,Failures | 1,2160,1160,0 | 2,2320,1310,0 | 3,2480,1470,0", "at 0"),
        ("mtbf", "Week,Total hours,Failures | 0,900,0 | 1,2000,0 | 2,3100,0", "at 0"),
    ],
)
def test_units_and_hours_that_may_be_counted_wrongly_are_held(name, text, words):
    assert [words in hold for hold in plan(name).decide(table(text)).holds] == [True]


def test_a_late_failure_is_trusted_if_its_unit_was_seen_working_at_the_end():
    assert plan("life").decide(table(GOOD + " | A2,1200,Fail")).outcome == "accept"
    assert plan("life").decide(table(GOOD + " | A4,1200,Fail")).outcome == "hold"


def test_a_doubt_is_a_warning_while_the_test_goes_on():
    decision = plan("life").decide(table("Serial,Hours,Result,Zeta | A1,500,running,4"))
    assert (decision.outcome, decision.holds) == ("continue", [])
    assert "Zeta" in decision.warnings[0]


def test_a_plan_that_misses_its_confidence_holds_what_it_passes():
    weak = design(
        "attribute", requirement={"reliability": 0.95, "confidence": 0.95}, test={"units": 3, "allowed_failures": 0}
    )
    decision = weak.decide(table(PASSES))
    assert (decision.outcome, decision.verdict) == ("hold", "accept")
    assert "passed, but the requirement is not demonstrated" in decision.holds[0]
    assert "14.3%" in decision.holds[0]  # 1 - 0.95^3


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_each_kind_of_workbook_shows_its_marks(suffix):
    """tests/data/marked.* are one made-up workbook, saved by LibreOffice in each format."""
    decision = plan("life").decide(Path(__file__).parents[1] / "data" / f"marked.{suffix}")
    assert (decision.verdict, decision.log_summary["longest_time"]) == ("accept", 1008)
    found = " ".join(decision.holds)
    assert [words for words in ("C2 has a comment", "A5 is struck", "#DIV/0!", '"NCR"') if words not in found] == []
    assert len(decision.holds) == 4


def test_marks_and_sheets_can_be_ignored(tmp_path):
    book = openpyxl.load_workbook(
        workbook(tmp_path / "a.xlsx", Log=table(GOOD + " | A4,1000,Pass"), Failures=[[2, "seal"]])
    )
    book["Log"]["C2"].comment = Comment("see photo", "")
    book["Log"]["A5"].font = Font(strike=True)
    book.save(tmp_path / "a.xlsx")
    cures = [cure_of(hold) for hold in plan("life").decide(tmp_path / "a.xlsx").holds]
    decision = plan("life").decide(tmp_path / "a.xlsx", ignore=cures)
    assert (sorted(cures), decision.outcome, decision.log_summary["units"]) == (
        ["cell C2", "row 5", "sheet Failures"],
        "accept",
        3,
    )


def test_one_far_off_cell_is_refused_before_it_takes_all_memory(tmp_path):
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", Log=table(GOOD)))
    book["Log"]["XFD1000000"] = 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(reliplan.LogError, match="stray cells"):
        plan("life").decide(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    ("mapping", "words"),
    [
        ({"colums": {}}, 'Did you mean "columns"'),
        ({"columns": {"serial": "Serial"}}, "columns.serial is not a key"),
        ({"columns": {"unit": ["Serial", "Hours"]}}, "only one"),
        ({"columns": {"time": "Hours"}, "ignore": "Hours"}, "both ignore and time"),
        ({"states": {"broken": "x"}}, "states.broken"),
        ({"header_row": -1}, "header_row"),
        ({"header_row": 40}, "nothing in that row"),
        ({"sheet": "Data"}, "no workbook"),
        ({"ignore": ["Slott"]}, "no such column"),
        ({"time_unit": "km"}, "plan is in hours"),
    ],
)
def test_a_bad_map_is_refused(mapping, words):
    with pytest.raises(reliplan.LogError, match=words):
        plan("life").decide(table(GOOD), mapping=mapping)


def test_the_command_leads_with_the_hold_and_prints_a_map_that_works(run):
    plan("life").save("plan.json")
    Path("log.csv").write_text("Serial,Hours,Result,Zeta\nA1,1000,Pass,4\nA2,1000,Pass,0\nA3,1000,Pass,7\n")
    held = run("decide", "plan.json", "log.csv", "--exit-code", "-o", "report.md")
    assert (held.status, held.out.split()[0], "ACCEPT" in held.out) == (0, "HOLD", False)
    assert "## Verdict\n\n**HOLD**" in Path("report.md").read_text("utf-8")
    printed = held.out.split("--map map.toml:")[1]
    Path("map.toml").write_text(printed)
    assert run("decide", "plan.json", "log.csv", "--map", "map.toml", "--strict").status == 12
    Path("map.toml").write_text(printed.replace("ignore = []", 'ignore = ["Zeta"]'))
    accepted = run("decide", "plan.json", "log.csv", "--map", "map.toml", "--strict", "--json")
    assert (accepted.status, json.loads(accepted.out)["log_summary"]["ignored"]) == (0, ["Zeta"])
    Path("log.csv").write_text("Serial,Hours,Result\nA1,1000,heil\n")
    assert 'state = "Result"' in run("decide", "plan.json", "log.csv").err


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("Sample,Tested,Failed | 1,30,0 | 2,30,0", "accept"),
        ("Sample,Trials,Failed | 1,30,0 | 2,30,0", "hold"),
        ("Serial,Tested,Failed | 1,30,0 | 2,30,0", "hold"),
        ("Cavity,Result" + " | 1,Pass | 2,Pass" * 30, "accept"),
        ("Slot,Result" + " | 1,Pass | 2,Pass" * 30, "hold"),
    ],
)
def test_a_sample_or_a_cavity_stands_for_many_units_and_a_serial_number_or_a_slot_may_not(text, outcome):
    assert plan("59").decide(table(text)).outcome == outcome


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("life", "Panel,Hours,Result | ZN-1,1000,Pass | ZN-2,1000,Pass | ZN-3,1000,Pass"),
        ("pass", "Date,Chair no.,Result | 2026-01-05,CH7,Pass | 2026-01-05,CH8,Pass | 2026-01-06,CH11,Pass"),
        ("pass", "Carton,Result | 1,Pass | 2,Pass | 3,Pass"),
        ("life", "Hours,Result | 1000,Pass | 1002,Pass | 1004,Pass"),
        ("59", "Date,Cans tested,Rejected,Signed off | 2026-01-05,30,0,HB | 2026-01-06,30,0,HB"),
        ("lots", "Life test (fails / sample size) | Lot,500 h,1000 h | A,0/154,0/154 | B,0/77,0/77"),
        ("life", "S/N,0 h,1000 h,Status | P1,5.1,4.8,Complete | P2,5.1,5,Complete | P3,5.2,4.7,Complete"),
    ],
)
def test_a_sheet_in_its_products_own_words_is_accepted(name, text):
    assert plan(name).decide(table(text)).outcome == "accept"


@pytest.mark.parametrize(
    "text",
    [
        "Zeta,Result | E1,Pass | E1,Pass | E2,Pass",
        "Zeta,Result | 4,Pass | 7,Pass | 2,Pass",
        "Zeta,Serial,Result | E1,A1,Pass | E2,A2,Pass | E3,A3,Pass",
        "2 fails / sample size | " + PASSES,
        PASSES + " | Note: see the defective samples",
    ],
)
def test_what_only_resembles_those_is_held(text):
    assert plan("pass").decide(table(text)).outcome == "hold"


def test_a_no_under_a_sound_part_is_a_failure():
    assert plan("life").decide(table(beside(GOOD, "Housing intact?", "Yes", "No", "Yes"))).outcome == "reject"


def test_a_long_count_from_1_in_the_first_column_numbers_the_rows():
    rows = [["Shot", "Serial", "Result"], *([number, f"A{number}", "GO"] for number in range(1, 60))]
    assert plan("59").decide(rows).outcome == "accept"
    assert plan("59").decide([["Item", "Result"], *([number, "GO"] for number in range(1, 60))]).outcome == "accept"


def test_a_label_with_an_amount_is_no_header():
    assert plan("pass").decide(table("Required pressure,300 kPa | | " + PASSES)).outcome == "accept"


def test_a_first_week_whose_own_hours_are_the_total_started_at_0():
    weeks = "Week,Hours this week,Cumulative hours,Failures,Notes | 1,{},1500,0,Test started | 2,1500,3000,0,"
    assert [plan("mtbf").decide(table(weeks.format(own))).outcome for own in (1500, 0)] == ["accept", "hold"]


def test_like_rows_throughout_are_stations_and_no_copies():
    sheet = table("Week,Hours,Failures" + "".join(f" | {week},504,0" * 2 for week in (1, 2, 3)))
    assert plan("mtbf").decide(sheet).outcome == "accept"


def test_a_name_that_was_typed_twice_is_pointed_out():
    decision = plan("pass").decide(table("Serial,Result | A1,Pass | A2,Pass | A1,Pass"))
    assert (decision.outcome, decision.warnings[-1][:33]) == ("continue", "Rows 2 and 4 name the same unit, ")


def test_a_hold_shows_the_odd_cell_and_the_other_rows():
    assert (
        'row 4, which has no failure, has "shelf"'
        in plan("pass").decide(table(beside(PASSES, "Zeta", "on", "on", "shelf"))).holds[0]
    )
    assert "See also row 4." in plan("pass").decide(table(beside(PASSES, "Function", "Pass", "", ""))).holds[0]
    remarks = beside(GOOD, "Remarks", "cracked lid", "", "seal leak")
    assert "See also row 4." in plan("life").decide(table(remarks)).holds[0]


def test_a_hold_quotes_what_is_outside_the_cells_and_names_it_in_its_cure(tmp_path):
    history = [["Failure report"], ["2026-01-05", "loaded"], ["2026-01-19", "seal leak"]]
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", Log=table(GOOD), History=history))
    book["Log"].oddFooter.center.text = "One unit failed"
    book.save(tmp_path / "a.xlsx")
    footer, sheet = plan("life").decide(tmp_path / "a.xlsx").holds
    assert 'its row 3 has "2026-01-19, seal leak"' in sheet
    assert cure_of(footer) == "page header and footer"
    assert plan("life").decide(tmp_path / "a.xlsx", ignore=[cure_of(footer), cure_of(sheet)]).outcome == "accept"
    assert plan("life").decide(tmp_path / "a.xlsx", ignore=["row 1", cure_of(sheet)]).outcome == "hold"


def test_a_unit_that_was_lost_between_read_points_is_on_record():
    sheet = table("Lot,Hours,Tested,Failed | A,500,240,0 | A,1000,239,0")
    decision = plan("lots").decide(sheet, ignore=["cell C3"])
    assert decision.outcome == "accept"
    assert "1 unit left the test after row 2, and no time past 500 hours is credited." in decision.warnings


def test_a_column_of_answers_is_offered_as_the_results_with_both_steps():
    sheet = table("Sample,Leak? (Y/N) | A1,N | A2,N | A3,N")
    with pytest.raises(reliplan.LogError, match=r'state = "Leak\? \(Y/N\)".*--failed-code'):
        plan("pass").decide(sheet)
    assert (
        plan("pass").decide(sheet, mapping={"columns": {"state": "Leak? (Y/N)"}}, failed_code="Y").outcome == "accept"
    )


@pytest.mark.parametrize(("bubbles", "outcome"), [("No", "accept"), ("Yes", "reject")])
def test_a_failed_code_is_for_the_mapped_column_that_has_codes(bubbles, outcome):
    sheet = table(f"Sample,Result,Bubbles? | A1,Pass,No | A2,Pass,No | A3,Pass,{bubbles}")
    mapping = {"columns": {"state": ["Result", "Bubbles?"]}}
    assert plan("pass").decide(sheet, mapping=mapping, failed_code="Y").outcome == outcome
