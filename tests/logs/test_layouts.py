"""The layouts that labs keep. Each expected value is worked out by hand from the sheet and docs/logs.md."""

import re

import pytest
from builders import ROOT, example
from sheets import events, plan, table, workbook

import reliplan
from reliplan.documents import describe_decision
from reliplan.engine import deciding


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S/N,168 h,500 h,1000 h | A1,✓,✗,", [("failed", 500, 1, 168)]),
        ("S/N,168 h,500 h,1000 h | A1,NG,,", [("failed", 168, 1, 0)]),
        ("S/N,168 h,500 h,1000 h | A1,OK,,NG", [("failed", 1000, 1, 168)]),
        ("S/N,168 h,500 h,1000 h | A1,OK,NG,OK", [("failed", 500, 1, 168)]),
        ("S/N,1000 h,168 h | A1,X,O", [("failed", 1000, 1, 168)]),
        ("S/N,Flux (lm) 500 h,Flux (lm) 1000 h,Result | A1,801,781,Pass", [("passed", 1000, 1, None)]),
        ("S/N,Week 1,Week 2 | A1,OK,OK", [("running", 336, 1, None)]),
        ("S/N,Check (min), | ,600,1200 | A1,OK,OK", [("running", 20, 1, None)]),
        ("Lot,168 h,500 h | A,0/77,2/77", [("failed", 500, 2, 168), ("running", 500, 75, None)]),
        ("Lot,Qty,Fails 168 h,Fails 500 h | A,77,1,0", [("failed", 168, 1, 0), ("running", 500, 76, None)]),
        ("Lot,Hours,Tested,Failed | A,168,77,0 | A,500,77,2", [("failed", 500, 2, 168), ("running", 500, 75, None)]),
        ("Lot,Hours,Tested,Failed | A,168,77,1 | ,500,77,0", [("failed", 168, 1, 0), ("running", 500, 76, None)]),
        ("Serial,Start,End,Down (min),State | A1,4200.1,5200.1,90,OK", [("passed", 998.5, 1, None)]),
        (
            "Serial,Start,End,State | A1,0,400,run | A1,700,1300,run",
            [("running", 400, 1, None), ("running", 1000, 1, None)],
        ),
        (
            "Serial,Start,End,State | A1,50,450,run | A1,50,650,run",
            [("running", 400, 1, None), ("running", 600, 1, None)],
        ),
        ("Serial,Start,End,State | A1,1/13/2026 8:00 PM,1/14/2026 8:30 AM,OK", [("passed", 12.5, 1, None)]),
        ("Serial,Start,End,State | A1,5 Jan 2026 08:00,2026년 1월 6일 09:00,OK", [("passed", 25, 1, None)]),
        ("Serial,Start,End,State | A1,2026-03-28T12:00+01:00,2026-03-29T12:00+02:00,OK", [("passed", 23, 1, None)]),
        (
            "Start date,Start time,End date,End time,State | 2026-01-05,20:00,2026-01-06,08:00,OK",
            [("passed", 12, 1, None)],
        ),
        (
            "Start,End,Freq | *,200,2 | 200,400,1 | 400,*,5",
            [("failed", 200, 2, 0), ("failed", 400, 1, 200), ("suspended", 400, 5, None)],
        ),
        ("left,right | 5,9 | 7,inf", [("failed", 9, 1, 5), ("suspended", 7, 1, None)]),
        (
            "Serial,Hours,Failed at (h) | A1,1000, | A2,1000,640",
            [("suspended", 1000, 1, None), ("failed", 640, 1, None)],
        ),
        ("Serial,Hours,Cracked?,Failed? | A1,900,no,✓", [("failed", 900, 1, None)]),
        ("Serial,Hours,Result | A1,5,Fail (non-relevant)", [("removed", 5, 1, None)]),
    ],
)
def test_the_events_of_a_life_test(text, expected):
    assert sorted(events("life", text), key=str) == sorted(expected, key=str)


@pytest.mark.parametrize(
    ("name", "text", "failures", "total"),
    [
        ("stations", "Station,Hours,Failures | R1,900,1 | R2,800,0 | R3,700,0", 1, 2400),
        ("stations", "Week,Station,Hours,Failures | 1,R1,160,0 | 1,R2,150,0 | 2,R1,160,0 | 2,R2,100,1", 1, 570),
        ("stations", "Station 1 (h),Station 2 (h),Failures | 160,150,0 | 320,310,1", 1, 630),
        ("stations", "Rig,Start,End,Event | R1,100,400,Failure | R1,400,900,Running | R2,0,700,Running", 1, 1500),
        ("stations", "Lot,Hours,Tested,Failed | A,100,10,0 | A,200,10,1", 1, 1900),
        ("mtbf", "Week,Hours,Failures | 1,168,0 | 2,150,1 | 3,168,0", 1, 486),
        ("mtbf", "Week,Total hours,Failures to date | 1,1000,1 | 2,2000,1 | 3,2500,1", 1, 2500),
        ("mtbf", "Month,Units,Hours per unit,Unit-hours,Failures | Jan,5,200,1000,0 | Feb,5,180,900,1", 1, 1900),
        ("stations", "Rig,Meter (h),Event | Rig 1,700,run | Rig 2,700,run | Rig1,900,run | Rig2,900,run", 0, 1800),
        ("mtbf", "월,가동시간(h),누적시간(h),고장건수 | 1,640,640,0 | 2,660,1300,1", 1, 1300),
        ("stations", "装置 Station,稼働時間 Operating hours,故障件数 Failures | S1,900,1 | S2,800,0", 1, 1700),
        ("mtbf", "unit,time,state | A,400,failed | A,900,running", 1, 900),
    ],
)
def test_hours_add_up_to_a_total_time(name, text, failures, total):
    decision = plan(name).decide(table(text))
    assert (decision.failures, decision.reading) == (failures, total)


def test_a_periods_failures_come_just_after_its_start():
    decision = plan("mtbf").decide(table("total_time,failures | 2900,0 | 3500,2"))
    assert (decision.outcome, decision.reading) == ("reject", pytest.approx(2900))


def test_the_order_of_failures_is_asked_for_only_if_it_could_change_the_verdict():
    with pytest.raises(reliplan.LogError, match="total_time"):
        plan("stations").decide(table("unit,time,state | A,400,failed | B,500,failed | C,2400,running"))
    assert (
        plan("stations").decide(table("unit,time,state | A,400,failed | B,500,failed | C,900,ok")).outcome == "reject"
    )


def test_a_name_is_unique_within_its_lot():
    decision = plan("pass").decide(table("Lot,Unit,Result | A,1,Pass | A,2,Pass | B,1,Pass | B,1,Pass"))
    assert (decision.outcome, decision.log_summary["units"]) == ("accept", 3)


def test_a_non_relevant_failure_is_no_pass_either():
    decision = plan("pass").decide(table("Serial,Result,Relevant? | A1,Pass, | A2,Fail,No | A3,Pass,"))
    assert (decision.outcome, decision.log_summary["states"]) == ("continue", {"non-relevant": 1, "passed": 2})


def test_a_map_settles_dates_and_a_sheet_with_no_header():
    text = "Start,End,State | 01/02/2026 08:00,02/02/2026 08:00,OK"
    assert events("life", text, mapping={"date_order": "day-first"})[0][1] == 24
    assert events("life", text, mapping={"date_order": "month-first"})[0][1] == 31 * 24
    bare = {"header_row": 0, "columns": {"time": "column B", "state": "column A"}}
    assert events("life", "F,410 | S,730", mapping=bare) == [("failed", 410, 1, None), ("suspended", 730, 1, None)]


def test_each_sheet_in_the_docs_is_read_with_no_doubt(tmp_path):
    sheets = re.findall(r"```csv\n(.*?)```", (ROOT / "docs" / "logs.md").read_text("utf-8"), re.DOTALL)
    plans = ["life", "life", "life", "life", "lots", "life", "life", "pass", "pass", "life", "59", "stations", "mtbf"]
    failures = [1, 1, 1, 1, 1, 0, 1, 1, 1, 1, 1, 1, 1]
    for text, name, expected in zip(sheets, plans, failures, strict=True):
        (tmp_path / "log.csv").write_text(text, "utf-8")
        log = deciding.read(plan(name).solved, tmp_path / "log.csv")
        assert (log.summary()["failures"], [doubt for doubt in log.doubts if not doubt.other]) == (expected, []), text


def test_a_burn_in_with_too_many_failures_has_the_outcome_hold():
    decision = example("burn-in").decide(table("time,state,count | 1,failed,14"), elapsed=3)
    assert (decision.outcome, decision.holds) == ("hold", [decision.reason])


@pytest.mark.parametrize("title", ["Rig {} hours", "Station {} (h)", "Unit {} hrs", "Hours rig {}"])
def test_a_weeks_number_is_no_length_of_time(title):
    sheet = table(f"Week,{title.format(1)},{title.format(2)},Failures | 1,160,168,0 | 2,150,100,0 | 3,168,168,0")
    decision = plan("stations").decide(sheet)
    assert (decision.reading, decision.log_summary["rows"]) == (160 + 168 + 150 + 100 + 168 + 168, 3)


def test_periods_that_are_added_up_hold_even_with_a_map_that_settles_another_doubt():
    sheet = table("Week,Failures | " + " | ".join(f"{week},0" for week in range(1, 30)))
    decision = plan("stations").decide(sheet, mapping={"columns": {"unit": []}})
    assert (decision.outcome, "only number the periods" in decision.holds[0]) == ("hold", True)


def test_columns_for_the_tests_of_one_unit_are_no_units():
    assert plan("life").decide(table("Hours,Test 1,Test 2,Test 3 | 1000,OK,OK,OK")).outcome == "continue"


def test_a_labelled_number_above_the_header_is_no_header():
    assert (
        plan("pass").decide(table("Quantity tested,3 | Serial,Result | A1,Pass | A2,Pass | A3,Pass")).outcome
        == "accept"
    )


def test_equipment_names_the_stations_of_an_mtbf_test():
    rows = table("Chamber,Hours,Event | C1,400,Failure | C1,1000,Running | C2,1000,Running | C3,1000,Running")
    assert plan("stations").decide(rows).outcome == "accept"


@pytest.mark.parametrize(("hours", "outcome"), [(1000, "accept"), (990, "continue")])
def test_a_stations_total_hours_count_and_not_its_dates(hours, outcome):
    rows = [["Station", "Start date", "End date", "Cumulative hours", "Failures"]]
    rows += [[f"R{number}", "2026-01-05", "2026-02-16", hours, 0] for number in (1, 2, 3)]
    assert plan("stations").decide(rows).outcome == outcome


@pytest.mark.parametrize(("third", "outcome"), [("○", "accept"), ("", "hold"), ("×", "reject")])
def test_ticks_under_an_unknown_title_are_passes_if_every_unit_has_a_mark_and_a_verdict(third, outcome):
    sheet = table(f"Serial,耐電圧,Result | A1,✓,Pass | A2,✓,Pass | A3,{third},Pass")
    assert plan("pass").decide(sheet).outcome == outcome


def test_the_cure_for_a_doubtful_tick_keeps_every_column_of_results():
    sheet = table("Serial,Zorb,Result | A1,✓,Pass | A2,,Pass | A3,,Pass")
    assert 'state = ["Result", "Zorb"]' in plan("pass").decide(sheet).holds[0]


def test_a_ratio_with_no_brackets_is_a_measurement():
    sheet = table("Serial,Hours,Vib mm/s,Result | A1,1000,1.2,Pass | A2,1000,1.4,Pass | A3,1000,1.1,Pass")
    assert plan("life").decide(sheet).outcome == "accept"


def test_places_that_repeat_are_the_stations_of_an_mtbf_test():
    rows = " | ".join(f"{week},P{place},500,0" for week in (1, 2) for place in (1, 2, 3))
    decision = plan("stations").decide(table(f"Week,Position,Hours this week,Failures | {rows}"))
    assert decision.outcome == "accept"


def test_time_on_and_time_off_over_dates_are_a_start_and_an_end():
    rows = " | ".join(f"A{n},2026-01-05 08:00,2026-02-16 08:00,Pass" for n in range(3))
    assert plan("life").decide(table(f"Serial,Time on,Time off,Result | {rows}")).log_summary["longest_time"] == 42 * 24


def test_unit_hours_of_a_period_are_not_multiplied_again():
    sheet = table("Week,Units on test,Unit-hours this week,Failures | 1,3,504,0 | 2,3,504,0")
    assert plan("stations").decide(sheet).reading == 1008


@pytest.mark.parametrize(("failed", "outcome"), [(0, "accept"), (1, "hold")])
def test_a_footer_may_have_several_tallies_in_one_cell(failed, outcome):
    sheet = table(f"Serial,Result | A1,Pass | A2,Pass | A3,Pass | # Total: 3  Passed: 3  Failed: {failed}  Yield: 100%")
    assert plan("pass").decide(sheet).outcome == outcome


@pytest.mark.parametrize(("first", "outcome"), [("OK", "accept"), ("NG", "reject")])
def test_initials_that_spell_a_title_do_not_make_a_result_the_header(first, outcome):
    rows = " | ".join(f"HX410{n},{result},OK,OK,LW" for n, result in enumerate([first, "OK", "OK"]))
    decision = plan("pass").decide(table(f"S/N,Display,Touch,Camera,Tester | {rows}"))
    assert (decision.outcome, decision.log_summary["units"]) == (outcome, 3)


@pytest.mark.parametrize(("station", "outcome"), [("R2", "accept"), ("R1", "hold")])
def test_a_repair_goes_with_a_failure_at_its_station(station, outcome):
    ends = "R1,1600,End of test | R2,1600,End of test"
    sheet = table(f"Station,Meter (h),Event | R2,530,Failure | {station},530,Repair | {ends}")
    assert plan("stations").decide(sheet).outcome == outcome


@pytest.mark.parametrize(
    "text",
    [
        "Serial,Hours,RPM initial,Conditioning,Acc/Rej | A1,1000,29,Hot,ACC | A2,1000,30,Cold,ACC | A3,1000,28,Wet,ACC",
        "Hours,SW1,SW2,SW3 | 500,OK,OK,OK | 1000,OK,OK,OK",
        "样品编号,时间(h),外观检查,判定结果 | A1,1000,无锈蚀,合格 | A2,1000,无锈蚀,合格 | A3,1000,无锈蚀,合格",
    ],
)
def test_more_ordinary_sheets_are_accepted(text):
    assert plan("life").decide(table(text)).outcome == "accept"


def test_runs_that_are_numbered_for_each_station_are_no_times():
    rows = "S1,1,800,None | S1,2,700,None | S2,1,900,1 | S2,2,600,None"
    decision = plan("stations").decide(table(f"Station,Run,Run time (h),Faults | {rows}"))
    assert (decision.outcome, decision.failures, decision.reading) == ("accept", 1, 3000)


def test_any_title_over_suspensions_is_a_state():
    sheet = table("Serial,Hours,Condition at end | A1,1000,Suspended | A2,1000,Suspended | A3,1000,Suspended")
    assert plan("life").decide(sheet).outcome == "accept"


@pytest.mark.parametrize("title", ["Event", "Status"])
def test_a_repair_may_say_what_was_done_with_or_without_a_plan(title):
    rows = "P1,640,Failure,seal | P1,640,Repaired,new seal fitted | P1,1600,Running, | P2,1600,Running,"
    sheet = table(f"Pump,Meter (h),{title},Action | {rows}")
    assert plan("stations").decide(sheet).outcome == "accept"
    found = reliplan.claim(sheet)
    assert (found.failures, found.mean_life.estimate, list(found.holds)) == (1, pytest.approx(3200), [])


def test_one_hour_is_left_and_not_one_hours():
    assert ": 1 hour more" in plan("life").decide(table("time,state,count | 999,running,3")).reason


def test_a_burn_in_says_that_it_would_be_held_with_every_failure_counted():
    rows = table("time,state,count | 1,failed,13 | 2,non-relevant,1 | 60,running,86")
    plan = example("burn-in")
    assert describe_decision.excused(plan.solved, plan.decide(rows))[0].endswith("would be HOLD.")


@pytest.mark.parametrize(("last", "outcome"), [("C9,passed", "accept"), ("C9,failed", "reject"), (",", "continue")])
def test_a_printed_sheets_numbered_rows_read_back(last, outcome):
    sheet = f"No.,Serial number,Result,Number of units,Note | 1,A7,passed,, | 2,B4,passed,, | 3,{last},, | 4,,,,"
    assert plan("pass").decide(table(sheet)).outcome == outcome


def test_a_word_among_a_lots_failures_is_refused_and_does_not_multiply_its_units():
    sheet = table("Lot,Hours,Tested,Failed | A,168,231,0 | A,500,231,0 | A,1000,231,non-relevant")
    with pytest.raises(reliplan.LogError, match=r'row 4.*column "Relevant"'):
        plan("lots").decide(sheet)


def test_a_non_relevant_failure_at_a_read_point_counts_only_to_the_one_before():
    sheet = table("Lot,Hours,Tested,Failed,Chargeable | A,500,231,0, | A,1000,231,1,No")
    decision = plan("lots").decide(sheet)
    assert (decision.outcome, [e.time for e in decision.log.events if e.non_relevant]) == ("continue", [500])


def test_on_test_and_off_test_over_dates_are_a_start_and_an_end():
    text = "Serial,On test,Off test,Outage (h),Result | A1,2026-01-01 09:00,2026-01-11 09:00,14,Pass"
    assert events("life", text) == [("passed", 226, 1, None)]


@pytest.mark.parametrize(("last", "outcome"), [("2026-02-12", "accept"), ("2026-01-20", "hold")])
def test_a_later_date_of_any_title_is_a_check_on_the_time_from_the_start(last, outcome):
    rows = " | ".join(f"A{number},2026-01-01 08:00,{last} 08:00,1000,Pass" for number in range(3))
    assert plan("life").decide(table(f"Serial,Start date,Last response,Hours,Result | {rows}")).outcome == outcome


def test_a_replacement_may_be_logged_under_its_own_name():
    sheet = "Serial,Total hours,Event | X1,1003,Failure | X2,1003,Replaced | X2,3000,Running"
    assert plan("mtbf").decide(table(sheet)).outcome == "accept"


def test_a_lots_number_on_a_cover_sheet_is_no_check(tmp_path):
    rows = table("Serial,Hours,Result | A1,1000,Pass | A2,1000,Pass | A3,1000,Pass")
    path = workbook(tmp_path / "log.xlsx", Cover=[["Lot", "26D0077"], ["Tested by", "BG"]], Results=rows)
    assert plan("life").decide(path).outcome == "accept"


def test_ticks_beside_an_overall_verdict_are_passes():
    rows = " | ".join(f"A{number},✓,✓,PASS" for number in range(3))
    assert plan("pass").decide(table(f"Unit,Top,Bottom,Overall | {rows}")).outcome == "accept"


@pytest.mark.parametrize(("out", "outcome"), [("2026-03-05", "accept"), ("2026-02-19", "hold")])
def test_dates_into_and_out_of_the_equipment_check_the_time(out, outcome):
    sheet = f"Lot,Qty,Into oven,Out of oven,Hours,Rejects | W1,231,2026-01-20,{out},1000,0"
    assert plan("lots").decide(table(sheet)).outcome == outcome


def test_units_that_passed_too_soon_are_told_how_much_more_they_need():
    decision = plan("life").decide(table("S/N,Hours,Result | A1,990,OK | A2,970,OK | A3,990,OK"))
    assert "up to 30 hours more" in decision.reason


@pytest.mark.parametrize(("start", "end"), [("R8.1.13", "R8.2.17"), ("令和8年1月13日", "2026年2月17日")])
def test_dates_in_the_reiwa_era(start, end):
    assert events("life", f"Serial,Start,End,Result | A1,{start},{end},Pass") == [("passed", 35 * 24, 1, None)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("life", "Sample,S-1,S-2,S-3 | Cavity,1,2,1 | Hours,1000,1000,1000 | Visual,OK,OK,OK | Result,Pass,Pass,Pass"),
        (
            "stations",
            "기간,1호기 가동시간,2호기 가동시간,고장 건수 | 2026-01,744,744,0 | 2026-02,672,660,1 | 2026-03,744,744,0",
        ),
        ("mtbf", "Week,Sets on test,Cumulative hours,Failures | 1,4,1500,0 | 2,4,3000,1"),
        ("59", "Date,Tested,Failed | 2026-03-22,20,0 | 2026-03-23,21,0 | 2026-03-24,22,0"),
        ("pass", "Result,Visual,Leak test,Serial | Functional,OK,OK,K1 | Functional,OK,OK,K2 | Functional,OK,OK,K3"),
        ("59", "箱号 Carton No.,抽样数 Sample size,不良数 Failed | C-03,20,0 | C-10,20,0 | C-17,20,0"),
        ("pass", "Test: luer leak, | Serial,Result | A1,Pass | A2,Pass | A3,Pass"),
    ],
)
def test_further_ordinary_sheets_are_accepted(name, text):
    assert plan(name).decide(table(text)).outcome == "accept"


def test_a_ditto_mark_stands_for_the_cell_above():
    text = "Serial,Hours,Result | A1,1000,Pass | A2,500,Pass | A3,〃,〃 | A4,700,Fail | A5,〃,〃"
    assert [event[:2] for event in events("life", text)[2:]] == [("passed", 500), ("failed", 700), ("failed", 700)]


def test_a_ditto_mark_far_down_is_not_lost():
    rows = [["2026-01-05", f"A{number}", "Pass"] for number in range(100)]
    decision = plan("59").decide([["Date", "Serial", "Result"], *rows, ["〃", "B1", "〃"]])
    assert "Row 102" in decision.holds[0]


def test_an_o_among_ps_is_no_pass():
    with pytest.raises(reliplan.LogError, match='"O" is not a state'):
        plan("pass").decide(table("Serial,Result | A1,P | A2,O | A3,P"))


def test_hours_of_an_exposure_count_and_not_the_dates_beside_them():
    rows = "A1,2026-01-01,2026-01-31,700,Pass | A2,2026-01-01,2026-01-31,710,Pass"
    text = f"Serial,Start,End,Burn hours,Result | {rows}"
    assert [time for _, time, _, _ in events("life", text)] == [700, 710]
