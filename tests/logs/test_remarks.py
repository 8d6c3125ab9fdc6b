"""Remarks, marks and title lines that tell against a good result. The sheets are made up."""

import openpyxl
import pytest
from builders import SPECS
from openpyxl.styles import Font, PatternFill
from sheets import plan, table, workbook

import reliplan


@pytest.mark.parametrize(
    ("cells", "style", "outcome"),
    [
        (["A3"], {"font": Font(color="FF0000")}, "hold"),
        (["B3"], {"fill": PatternFill("solid", fgColor="FFC7CE")}, "hold"),
        (["B3"], {"fill": PatternFill("solid", fgColor="C6EFCE")}, "accept"),
        (["B3"], {"fill": PatternFill("solid", fgColor="FFC000")}, "hold"),
        (["B3"], {"fill": PatternFill("solid", fgColor="FFF2CC")}, "accept"),
        (["A1", "B1"], {"font": Font(color="FF0000")}, "accept"),
        (["A2", "A3", "A4"], {"font": Font(color="C00000")}, "accept"),
    ],
)
def test_a_warning_colour_holds_where_it_singles_out_a_good_row(tmp_path, cells, style, outcome):
    path = workbook(tmp_path / "log.xlsx", Log=table("Serial,Result | A1,Pass | A2,Pass | A3,Pass"))
    book = openpyxl.load_workbook(path)
    for cell in cells:
        for name, value in style.items():
            setattr(book["Log"][cell], name, value)
    book.save(path)
    assert plan("pass").decide(path).outcome == outcome
    assert plan("pass").decide(path, ignore=[f"cell {cells[0]}"]).outcome == "accept"


@pytest.mark.parametrize(
    ("remark", "outcome"), [("At 730 h, all fine", "accept"), ("Output dipped to 0 V at 730 h, fine since", "hold")]
)
def test_a_good_word_does_not_explain_another_clause(remark, outcome):
    rows = [*table("Serial,Hours,Result,Note | A1,1000,Pass, | A2,1000,Pass,"), ["A3", 1000, "Pass", remark]]
    assert plan("life").decide(rows).outcome == outcome


@pytest.mark.parametrize(("station", "outcome"), [("R1", "accept"), ("R2", "hold")])
def test_a_repair_is_expected_only_on_the_station_that_failed(station, outcome):
    rows = table(f"Station,Meter (h),Event,Note | R1,400,Failure, | {station},800,Running,new fan fitted")
    rows += [[name, 1000, "Running", ""] for name in ("R1", "R2", "R3")]
    assert plan("stations").decide(rows).outcome == outcome


@pytest.mark.parametrize(("missed", "outcome"), [(0, "accept"), (37, "hold")])
def test_a_count_where_most_rows_have_none_is_held(missed, outcome):
    sheet = table(f"Unit,Hours,Missed operations,Result | A1,1000,0,Done | A2,1000,{missed},Done | A3,1000,0,Done")
    assert plan("life").decide(sheet).outcome == outcome


@pytest.mark.parametrize(
    ("remark", "outcome"),
    [("cracked; #4 did as well", "hold"), ("cracked like unit 04", "hold"), ("cracked", "accept")],
)
def test_a_failures_remark_may_cite_a_good_unit_by_its_number(remark, outcome):
    good = " | ".join(f"SN-00{n},1000,Pass," for n in range(2, 6))
    sheet = table(f"Serial,Hours,Result,Comment | SN-001,600,Fail,{remark} | {good}")
    assert plan("life, 1 failure").decide(sheet).outcome == outcome


def test_an_unread_column_is_shown_by_a_good_units_cell():
    rows = "A1,600,Fail,rouille | A2,1000,Pass,bon | A3,1000,Pass,cloques | A4,1000,Pass,bon | A5,1000,Pass,bon"
    assert '"cloques"' in plan("life, 1 failure").decide(table(f"Serial,Hours,Result,Zorb | {rows}")).holds[0]


@pytest.mark.parametrize(
    ("remark", "outcome"),
    [
        ("2nd pull; 1st 14.2", "hold"),
        ("OK after tapping the case", "hold"),
        ("재조립 후 합격", "hold"),
        ("i.O. nach Umbau", "hold"),
        ("2nd shift", "accept"),
        ("OK after thermal shock", "accept"),
        ("passed after 1000 h", "accept"),
        ("시험 후 합격", "accept"),
    ],
)
def test_a_pass_at_a_further_try_is_held(remark, outcome):
    sheet = table(f"Serial,Result,Remarks | A1,Pass, | A2,Pass,{remark} | A3,Pass,")
    assert plan("pass").decide(sheet).outcome == outcome


@pytest.mark.parametrize(("tickets", "outcome"), [("FT-102", "accept"), ("FT-102; FT-107", "hold")])
def test_two_reports_for_one_failure_are_held(tickets, outcome):
    sheet = table(f"Week,Total hours,Failures,Fault tickets | 1,1500,1,{tickets} | 2,3000,0,")
    assert plan("mtbf").decide(sheet).outcome == outcome


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("✓ = pass | Serial,Zorb,Blip | A1,✓,✓ | A2,✓,✓ | A3,✓,✓", "accept"),
        ("Serial,Chamber C,Result | A1,55,Pass | A2,55,Pass | A3,55,Pass", "accept"),
        ("Serial,Findings,Result | A1,light running marks,Pass | A2,OK,Pass | A3,OK,Pass", "accept"),
        ("Serial,Findings,Result | A1,seal has cracked,Pass | A2,OK,Pass | A3,OK,Pass", "hold"),
        ("Serial,Findings,Result | A1,pitted,Pass | A2,OK,Pass | A3,OK,Pass", "hold"),
    ],
)
def test_legends_lettered_equipment_and_findings(text, outcome):
    assert plan("pass").decide(table(text)).outcome == outcome


def test_an_accept_prints_the_title_lines(run, tmp_path):
    (tmp_path / "log.csv").write_text(
        "Two strips from each pouch\nSerial,Result\n" + "".join(f"A{n},OK\n" for n in range(59))
    )
    assert 'Row 1: "Two strips from each pouch"' in run("decide", SPECS / "attribute.toml", "log.csv").out


def test_a_lone_cross_under_a_harmless_title_is_held():
    assert plan("pass").decide(table("Serial,Result,Side | A1,Pass, | A2,Pass,X | A3,Pass,")).outcome == "hold"


@pytest.mark.parametrize(
    ("remark", "outcome"),
    [
        ("Would not key up until mains cycled", "hold"),
        ("Did not leak", "accept"),
        ("Scuff does not affect function", "accept"),
        ("Silent for a few seconds", "hold"),
        ("烘箱关机两天", "hold"),
        ("Checked every two days", "accept"),
        ("Loaded at cycle 250", "accept"),  # The plan is in hours.
        ("Went in at hour 250", "hold"),
        ("Zähler stand bei Prüfbeginn auf 310", "hold"),
        ("Meter set to 0 at the start", "accept"),
        ("Meter zeroed at the start, 2 February 2026", "accept"),
        ("New washer fitted at installation", "accept"),
        ("New washer fitted", "hold"),
        ("Meter not reset", "hold"),
        ("Counter steps once on opening and once on closing", "hold"),
        ("Tested within 48 hours of removal from the oven", "accept"),
        ("Target reached, lamp switched off", "accept"),
        ("Lamp switched off", "hold"),
    ],
)
def test_a_remark_on_what_a_unit_would_not_do_or_on_its_time_is_held(remark, outcome):
    rows = [*table("Serial,Hours,Result,Note | A1,1000,Pass, | A2,1000,Pass,"), ["A3", 1000, "Pass", remark]]
    assert plan("life").decide(rows).outcome == outcome


def test_a_footer_that_names_a_unit_which_the_list_skips_is_held():
    rows = table("Serial,Result | IS-001,Pass | IS-003,Pass | IS-004,Pass | , | Note: IS-002 is with Engineering")
    assert "the results lack" in plan("pass").decide(rows).holds[0]


@pytest.mark.parametrize(("stated", "outcome"), [(1, "accept"), (2, "hold")])
def test_a_footer_may_give_the_number_of_failures_that_the_rows_have(stated, outcome):
    rows = table("Rig,Hours,Failures | R1,1600,1 | R2,1600,0 | ,,")
    assert plan("stations").decide([*rows, [f"Result: PASS ({stated} failure, 1 allowed)"]]).outcome == outcome


@pytest.mark.parametrize(("end", "outcome"), [("20 Feb", "hold"), ("20 Mar", "accept")])
def test_the_dates_in_a_sentence_must_leave_room_for_the_times(end, outcome):
    rows = table("Serial,Hours,Result | A1,1000,Pass | A2,1000,Pass | A3,1000,Pass")
    line = f"On manifold 2 Feb 2026 08:00; off manifold {end} 2026 16:00"
    assert plan("life").decide([[line], *rows]).outcome == outcome


@pytest.mark.parametrize(("end", "outcome"), [("2026-02-01", "hold"), ("2026-03-01", "accept")])
def test_so_must_two_dates_in_every_row_whatever_their_titles(end, outcome):
    rows = " | ".join(f"A{number},2026-01-05,{end},1000,Pass" for number in (1, 2, 3))
    assert plan("life").decide(table(f"Serial,Switched on,Switched off,Hours,Result | {rows}")).outcome == outcome


@pytest.mark.parametrize(
    ("title", "cells", "outcome"),
    [
        ("Valve tag", "PSV-301 PSV-302 PSV-303", "accept"),
        ("Time pulled", "9:00 9:05 9:10", "accept"),
        ("Review status", "Approved Approved Approved", "accept"),
        ("Review status", "Approved Open Approved", "hold"),
        ("Drop observed (Y/N)", "N N N", "accept"),
        ("Drop observed (Y/N)", "N Y N", "hold"),
    ],
)
def test_a_column_of_paperwork_is_harmless_by_its_cells(title, cells, outcome):
    rows = [[f"A{number}", "Pass", cell] for number, cell in enumerate(cells.split())]
    assert plan("pass").decide([["Serial", "Result", title], *rows]).outcome == outcome


def test_a_phrase_among_serial_numbers_is_no_unit():
    rows = [["1.5 kg wt AM", "Pass"], *([f"SP-{number:02}", "Pass"] for number in range(1, 9))]
    assert "more than a name" in plan("pass").decide([["ID", "Result"], *rows]).holds[0]


@pytest.mark.parametrize(
    ("line", "outcome"),
    [
        ("A2 to A3 are fixture blanks", "hold"),
        ("A1 to A4 are from line 2", "accept"),
        ("누수 시험 성적서", "accept"),
        ("所見：全数、破損・変形なし。", "accept"),
        ("所見：9 barで漏れなきこと", "accept"),
        ("Resumed after lunch", "accept"),
        ("Failure analysis: not required", "accept"),
    ],
)
def test_a_footer_under_a_pass_fail_test(line, outcome):
    rows = table("Serial,Result | A1,Pass | A2,Pass | A3,Pass | A4,Pass | ,")
    assert plan("pass").decide([*rows, [line]]).outcome == outcome


@pytest.mark.parametrize(
    ("title", "cells", "outcome"),
    [
        ("BIT code", "E00 E00 E41 E00 E00", "hold"),
        ("Disposition", "Stock Stock Stock Stock Stock", "accept"),
        ("Disposition", "Stock Stock MRB Stock Stock", "hold"),
    ],
)
def test_one_good_row_with_another_code_is_held(title, cells, outcome):
    rows = [[f"A{number}", "Pass", cell] for number, cell in enumerate(cells.split())]
    assert plan("pass").decide([["Serial", "Result", title], *rows]).outcome == outcome


def test_a_remark_that_lists_more_units_than_its_row_counts_is_held():
    rows = [["Week", "Hours this week", "Failures", "Remarks"], [1, 3000, 1, "U-15 (no output), U-02 (no output)"]]
    assert "further failure" in plan("stations").decide([*rows, [2, 2000, 0, ""]]).holds[0]


@pytest.mark.parametrize(
    ("key", "outcome"), [("S = sporadic contact", "hold"), ("S = survived", "accept"), ("L = leak", "accept")]
)
def test_a_key_may_give_a_letter_another_meaning(key, outcome):
    rows = table("Serial,Hours,Result | A1,1000,OK | A2,1000,OK | A3,1000,S")
    assert plan("life").decide([[f"Key: {key}"], *rows]).outcome == outcome


@pytest.mark.parametrize(("meaning", "outcome"), [("not repairable", "hold"), ("non-relevant failure", "accept")])
def test_so_may_it_a_class(meaning, outcome):
    rows = table("Total hours,Event,Class | 400,Failure,R | 900,Failure,NR | 3000,Running,")
    assert plan("stations").decide([[f"Key: NR = {meaning}"], *rows]).outcome == outcome


@pytest.mark.parametrize(
    "text",
    [
        "Serial,500 h,1000 h | A1,✓,✓ | A2,✓,✓ | A3,-,✓",
        "Hours,Unit 1,Unit 2,Unit 3 | 500,✓,✓,- | 1000,✓,✓,✓",
        "Life test. All units unloaded 2026-03-01 | Serial,Loaded,Hours,Result | A1,2026-01-05,1000,Pass "
        "| A2,2026-01-05,1000,Pass | A3,2026-02-09,1000,Pass",
    ],
)
def test_a_unit_that_may_have_started_late_is_held(text):
    [hold] = plan("life").decide(table(text)).holds
    assert "started late" in hold or "no room" in hold


@pytest.mark.parametrize(
    ("note", "outcome"), [("socket broke", "accept"), ("cracked in handling", "accept"), ("cracked", "hold")]
)
def test_a_unit_may_be_removed_because_the_rig_broke(note, outcome):
    rows = f"A1,1000,Pass, | A2,1000,Pass, | A3,1000,Pass, | A4,30,removed,{note}"
    assert plan("life").decide(table(f"Serial,Hours,Result,Note | {rows}")).outcome == outcome


def test_a_german_start_date_is_no_meter_reading():
    rows = table("Prüfbeginn,02.03.2026 | Serial,Hours,Result | A1,1000,Pass | A2,1000,Pass | A3,1000,Pass")
    assert plan("life").decide(rows).outcome == "accept"


@pytest.mark.parametrize(("later", "outcome"), [(3150, "accept"), (2550, "hold")])
def test_a_reading_that_is_struck_out_for_a_higher_one_needs_no_cure(tmp_path, later, outcome):
    rows = table(f"Total hours,Event | 3100,Running | {later},Running")
    path = workbook(tmp_path / "log.xlsx", Log=rows)
    book = openpyxl.load_workbook(path)
    book["Log"]["A2"].font = Font(strike=True)
    book.save(path)
    assert plan("stations").decide(path).outcome == outcome


@pytest.mark.parametrize(("first", "outcome"), [("IS-025", "hold"), ("IS-031", "accept")])
def test_ranges_of_serial_numbers_must_not_overlap(first, outcome):
    sheet = table(f"First serial,Last serial,Tested,Failed | IS-001,IS-030,30,0 | {first},IS-059,29,0")
    assert plan("59").decide(sheet, mapping={"columns": {"tested": "Tested"}}).outcome == outcome


@pytest.mark.parametrize(("leak", "outcome"), [(4.5, "hold"), (0.1, "accept")])
def test_a_measurement_that_is_0_in_most_rows_is_held_where_it_is_far_from_it(leak, outcome):
    rows = [[f"V{number}", "Pass", leak if number == 4 else 0] for number in range(1, 11)]
    assert plan("pass").decide([["Serial", "Result", "Seat (mL/min)"], *rows]).outcome == outcome


def test_a_ditto_mark_among_results_is_refused_with_its_cure():
    with pytest.raises(reliplan.LogError, match="in full"):
        plan("pass").decide(table("Serial,Result | A1,Pass | A2,ditto | A3,Fail"))


def test_a_force_that_is_too_high_is_one_failure():
    rows = " | ".join(f"A{number},1000,Pass," for number in range(1, 5))
    sheet = table(f"Serial,Hours,Result,Note | {rows} | A5,700,Fail,opening force too high")
    assert plan("life, 1 failure").decide(sheet).outcome == "accept"


@pytest.mark.parametrize(("reached", "outcome"), [(952, "hold"), (1003, "accept")])
def test_a_row_may_give_the_times_that_a_grids_checks_really_had(reached, outcome):
    sheet = table(f"Lot,500 h,1000 h | A,0/231,0/231 | Actual hours,501,{reached}")
    assert plan("lots").decide(sheet).outcome == outcome


def test_a_remark_cannot_excuse_a_failure_but_is_told_what_can():
    decision = plan("lots").decide(table("Lot,Hours,Tested,Failed,Comment | A,1000,232,1,signed non-relevant"))
    assert (decision.outcome, any("signs it as non-relevant" in warning for warning in decision.warnings)) == (
        "reject",
        True,
    )
