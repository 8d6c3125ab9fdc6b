"""What a sheet says of its own limits and conditions, against its results. The sheets are made up."""

import openpyxl
import pytest
from builders import SPECS, design
from openpyxl.styles import Font, PatternFill
from sheets import plan, table, workbook

import reliplan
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
        ("Drift (%) limit ±10%", [(-10, -1), (10, 1), (10, 1)]),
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
@pytest.mark.parametrize(("title", "cell"), [("Temp (°C)", "{}"), ("Stress", "HTOL {}C/3.6V"), ("Conditions", "{} ℃")])
def test_a_unit_that_was_cooler_than_the_spec_counts_on_is_held(title, cell, temperatures, outcome):
    rows = [[f"A{number}", cell.format(celsius), 1000, "Pass"] for number, celsius in enumerate(temperatures)]
    rows.insert(0, ["Serial", title, "Hours", "Result"])
    assert _hot_test().decide(rows).outcome == outcome
    assert _hot_test().decide(rows, ignore=[title]).outcome == "accept"


@pytest.mark.parametrize(("line", "outcome"), [("Oven: 125 ± 3 °C", "accept"), ("Oven: 105 °C", "hold")])
def test_so_is_a_sheet_whose_title_is_cooler(line, outcome):
    rows = table(f"{line} | Room: 23 °C | Serial,Hours,Result | A1,1000,Pass | A2,1000,Pass | A3,1000,Pass")
    assert _hot_test().decide(rows).outcome == outcome


def _hot_test():
    tables = {
        "requirement": {"reliability": 0.9, "mission_time": 1000, "confidence": 0.8},
        "life": {"shape": 2},
        "acceleration": {"model": "arrhenius", "activation_energy": 0.7, "use_celsius": 55, "test_celsius": 125},
        "test": {"units": 3, "duration": 1000},
    }
    return design("demonstration", tables)


@pytest.mark.parametrize(
    ("title", "values", "outcome"),
    [
        ("Drift (%) limit ±10%", (3, -9, 4), "accept"),
        ("Drift (%) limit ±10%", (3, -14, 4), "hold"),
        ("Temp (°C) ±2", (85, 84, 86), "accept"),
    ],
)
def test_a_bare_tolerance_bounds_a_drift_on_both_sides(title, values, outcome):
    rows = [["Serial", title, "Result"], *([f"A{number}", value, "Pass"] for number, value in enumerate(values))]
    assert plan("pass").decide(rows).outcome == outcome


# 1000 hours after 5 January is 15 February.
@pytest.mark.parametrize(("last", "outcome"), [("2026-02-16", "accept"), ("2026-02-02", "hold")])
def test_the_dates_of_a_grids_checks_must_leave_room_for_them(last, outcome):
    units = "A1,OK,OK | A2,OK,OK | A3,OK,OK"
    rows = table(f"Start date:,2026-01-05 | Serial,500 h,1000 h | Date,2026-01-26,{last} | {units}")
    assert plan("life").decide(rows).outcome == outcome


@pytest.mark.parametrize(("start", "outcome"), [("2026-03-02", "accept"), ("2026-02-02", "hold")])
def test_a_station_runs_one_unit_at_a_time(start, outcome):
    end = {"2026-03-02": "2026-05-07", "2026-02-02": "2026-04-09"}[start]  # 66 days, after a first run of 60.
    first = "Station,Serial,Start,End,Result | R1,A1,2026-01-01 08:00,2026-03-02 08:00,Running"
    assert plan("stations").decide(table(f"{first} | R1,A2,{start} 08:00,{end} 08:00,Running")).outcome == outcome


@pytest.mark.parametrize(("week", "outcome"), [(4, "accept"), (3, "hold")])
def test_a_period_that_two_people_entered_counts_once(week, outcome):
    rows = f"Week,Hours,Failures,Operator | 1,800,0,JK | 2,760,0,JK | 3,780,0,JK | {week},780,0,MT"
    assert plan("mtbf").decide(table(rows)).outcome == outcome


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


def test_a_check_that_is_only_planned_is_held():
    text = "S/N,500 h,1000 h | Date,2026-02-12,{} | A1,OK,OK | A2,OK,OK | A3,OK,OK"
    assert plan("life").decide(table(text.format("2026-03-16"))).outcome == "accept"
    assert "only planned" in plan("life").decide(table(text.format("2026-03-16 (planned)"))).holds[0]


@pytest.mark.parametrize(("first", "outcome"), [("2026-01-26", "accept"), ("2026-01-05", "hold")])
def test_a_meter_cannot_have_run_for_longer_than_the_test(first, outcome):
    rows = table("Test started:,2026-01-05 | Date,Station,Meter (h),Event")
    readings = ((first, 500), ("2026-02-16", 1000))
    rows += [[date, station, hours, "Running"] for date, hours in readings for station in ("R1", "R2", "R3")]
    assert plan("stations").decide(rows).outcome == outcome


@pytest.mark.parametrize(
    ("name", "group", "outcome"), [("A3", "B", "accept"), ("A3", "Control", "hold"), ("REF-1", "B", "hold")]
)
def test_a_control_was_not_on_test(name, group, outcome):
    rows = table(f"Serial,Hours,Result,Group | A1,1000,Pass,A | A2,1000,Pass,A | {name},1000,Pass,{group}")
    assert plan("life").decide(rows).outcome == outcome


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


def test_a_meter_that_was_first_read_late_started_at_0_like_the_others():
    rows = table("Station,Meter (h),Event | R2,900,Running | R1,1000,Running | R2,1000,Running | R3,1000,Running")
    assert plan("stations").decide(rows).outcome == "accept"


@pytest.mark.parametrize(("first", "outcome"), [(0, "accept"), (400, "hold")])
def test_the_day_on_which_one_meter_read_0_is_the_start(first, outcome):
    rows = table(f"Date,Station,Meter (h),Event | 2026-01-05,R1,0,Running | 2026-01-05,R2,{first},Running")
    rows += [["2026-03-10", station, 1500, "Running"] for station in ("R1", "R2")]
    assert plan("stations").decide(rows).outcome == outcome


@pytest.mark.parametrize(("reading", "outcome"), [(0, "accept"), (200, "hold")])
def test_a_title_may_give_the_meters_first_reading(reading, outcome):
    rows = table(f"The meters read {reading} h at the start | Unit,Hours,Result | A1,1000,OK | A2,1000,OK | A3,1000,OK")
    assert plan("life").decide(rows).outcome == outcome


@pytest.mark.parametrize(
    ("sheet", "outcome"),
    [
        ("Serial,Result | S1,Pass | S2,Pass | S2-R,Pass", "hold"),
        ("Serial,Result | S1,Pass | S2,Pass | S2b,Pass", "hold"),
        ("Serial,Result | S1,Pass | S2,Removed | S2-R,Pass | S3,Pass", "accept"),
        ("Serial,Result | S1a,Pass | S1b,Pass | S1c,Pass", "accept"),
        ("Serial,Run,Result | S1,1,Pass | S2,3,Pass | S3,1,Pass", "hold"),
        ("Serial,Run,Result | S1,1,Pass | S2,2,Pass | S3,3,Pass", "accept"),
        ("Serial,Result,Note | S1,Pass,done | S2,Pass,done | S3,Pass,planned", "hold"),
        ("Limit 0.5 sccm max | Serial,Result,Note | S1,Pass,0.1 sccm | S2,Pass,0.4 sccm | S3,Pass,0.2 sccm", "accept"),
        ("Limit 0.5 sccm max | Serial,Result,Note | S1,Pass,0.1 sccm | S2,Pass,0.8 sccm | S3,Pass,0.2 sccm", "hold"),
    ],
)
def test_passes_that_may_be_second_tries_or_no_passes(sheet, outcome):
    assert plan("pass").decide(table(sheet)).outcome == outcome


def test_a_products_number_may_name_the_units():
    rows = [["Product no.", "Result"], *([f"P{number}", "Pass"] for number in [*range(58), 7])]
    assert plan("59").decide(rows).outcome == "continue"


@pytest.mark.parametrize(
    ("line", "title", "outcome"),
    [
        ("Force units: ozf", "Seal strength", "hold"),
        ("Einheit: kp", "Seal strength", "hold"),
        ("Results in lbf", "Seal strength", "hold"),
        ("Lower limit: 2.2 lbf", "Seal strength", "hold"),
        ("Force units: N", "Seal strength", "accept"),
        ("Jaw gap (mm): 25.4", "Seal strength", "accept"),
        ("Speed units: mm/min", "Seal strength (N)", "accept"),
    ],
)
def test_a_line_may_give_the_values_another_unit(line, title, outcome):
    measurement = {"name": "Seal strength", "unit": "N", "lower_limit": 10}
    tables = {"requirement": {"reliability": 0.9, "confidence": 0.9}, "measurement": measurement, "test": {"units": 4}}
    sheet = table(f"{line} | Sample,{title} | 1,14.2 | 2,13.8 | 3,14.9 | 4,15.1")
    assert design("variables", tables).decide(sheet).outcome == outcome


@pytest.mark.parametrize(
    ("names", "outcome"),
    [
        ("D01;D02;D03 -> D19", "hold"),
        ("D01;D02;D03/D19", "hold"),
        ("D01;D02;D03 nouveau", "hold"),
        ("Hinge 1 @50k;Hinge 2 @50k;Hinge 1 @60k", "hold"),
        ("A1 (500 h);A2 (500 h);A1 (1000 h)", "hold"),
        ("D01;D02;D19 (spare)", "accept"),
        ("Board 1 U3;Board 1 U4;Board 2 U3", "accept"),
        ("24 H;25 H;26 H", "accept"),
    ],
)
def test_a_name_with_more_written_after_it_is_held(names, outcome):
    rows = [["Serial", "Hours", "Result"], *([name, "1000", "Pass"] for name in names.split(";"))]
    assert plan("life").decide(rows).outcome == outcome


@pytest.mark.parametrize("in_spec", [{}, {"test_celsius": 125}])
@pytest.mark.parametrize(("oven", "outcome"), [(124, "accept"), (85, "hold"), (25, "hold")])
def test_a_set_point_does_not_hide_a_cold_oven(in_spec, oven, outcome):
    spec = plan("life").to_dict()["spec"]
    if in_spec:
        spec["acceleration"] = {"model": "arrhenius", "activation_energy": 0.7, "use_celsius": 55, **in_spec}
    rows = f"A1,1000,125,125,Pass | A2,1000,126,125,Pass | A3,1000,{oven},125,Pass"
    sheet = table(f"Unit,Hours,Oven temp (°C),Set point (°C),Result | {rows}")
    assert reliplan.design(spec).decide(sheet).outcome == outcome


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
    ("cells", "outcome"),
    [("Hot Cold Wet", "accept"), ("85C/85%RH 125C 125C", "accept"), ("A A B", "hold"), ("E00 E00 E17", "hold")],
)
def test_a_condition_may_vary_if_it_is_plainly_a_setting(cells, outcome):
    rows = [[f"A{n}", "1000", cell, "Pass"] for n, cell in enumerate(cells.split())]
    assert plan("life").decide([["Serial", "Hours", "Condition", "Result"], *rows]).outcome == outcome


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


def test_a_map_with_a_start_needs_an_end():
    sheet = table("Serial,Fitted,Hours,Result | A1,0,1000,Pass | A2,350,1000,Pass | A3,0,1000,Pass")
    with pytest.raises(reliplan.LogError, match="a start and no end"):
        plan("life").decide(sheet, mapping={"columns": {"start": "Fitted", "time": "Hours"}})


@pytest.mark.parametrize(
    ("line", "outcome"),
    [
        ("Chamber clock:,640", "hold"),
        ("Status as of 3 March:,in progress", "hold"),
        ("Chamber clock:,1002", "accept"),
        ("Status:,complete", "accept"),
    ],
)
def test_a_title_may_show_that_the_rows_were_filled_in_ahead(line, outcome):
    sheet = table(f"{line} | Serial,Hours,Result | A1,1000,Pass | A2,1000,Pass | A3,1000,Pass")
    assert plan("life").decide(sheet).outcome == outcome


def test_a_name_typed_twice_in_two_ways_is_one_unit_under_any_title():
    sheet = table("Product no.,Result | CN-001,Pass | CN-002,Pass | CN-003,Pass | CN-004,Pass | cn-004,Pass")
    assert plan("pass").decide(sheet).log_summary["units"] == 4


@pytest.mark.parametrize(("first", "outcome"), [(750, "hold"), (250, "accept")])
def test_a_unit_that_takes_over_a_place_may_not_take_over_its_hours(first, outcome):
    others = "1,B1,1000,OK | 2,B2,1000,OK | 3,B3,250,OK | 3,B3,500,OK"
    sheet = table(f"Position,Serial,Hours,Result | {others} | 3,B9,{first},OK | 3,B9,1000,OK")
    assert plan("life").decide(sheet).outcome == outcome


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


@pytest.mark.parametrize(
    "title", ["Betriebsstunden (Woche)", "Operating hours (week)", "Laufzeit (Woche)", "Time (week)"]
)
def test_a_week_in_brackets_never_multiplies_a_weeks_hours(title):
    try:
        outcome = plan("stations").decide(table(f"Week,{title},Failures | 1,340,0 | 2,304,0")).outcome
    except reliplan.LogError:
        outcome = "refused"
    assert outcome in ("refused", "hold")


def test_hours_over_week_are_each_weeks_own():
    assert plan("stations").decide(table("Week,Hours/week,Failures | 1,304,0 | 2,340,0")).reading == 644


@pytest.mark.parametrize(
    ("line", "outcome"),
    [
        ("Status as of,2026-02-01", "hold"),
        ("Status as of,2026-02-24", "accept"),
        ("Result: 0/3 fails", "accept"),
        ("Result: 1/3 fails", "hold"),
        ("Result: 10/30 fails", "hold"),
    ],
)
def test_a_line_that_dates_the_sheet_or_counts_its_failures(line, outcome):
    rows = " | ".join(f"A{n},2026-01-12,2026-02-23,1008,OK" for n in range(3))
    decision = plan("life").decide(table(f"{line} | Serial,Date in,Date out,Hours,Result | {rows}"))
    assert decision.outcome == outcome


def test_an_accept_prints_the_title_lines(run, tmp_path):
    (tmp_path / "log.csv").write_text(
        "Two strips from each pouch\nSerial,Result\n" + "".join(f"A{n},OK\n" for n in range(59))
    )
    assert 'Row 1: "Two strips from each pouch"' in run("decide", SPECS / "attribute.toml", "log.csv").out


@pytest.mark.parametrize("other", ["R initial (mOhm)", "Force (N)"])
@pytest.mark.parametrize("limit", ["Limit (mOhm)", "Max (mOhm)"])
@pytest.mark.parametrize(("final", "outcome"), [(412, "hold"), (41, "accept")])
def test_a_column_of_limits_is_for_the_measurements_in_its_unit(other, limit, final, outcome):
    rows = f"A1,20,31,100,Pass | A2,22,{final},100,Pass | A3,21,35,100,Pass"
    assert plan("pass").decide(table(f"Serial,{other},R final (mOhm),{limit},Result | {rows}")).outcome == outcome


def test_a_limit_that_no_value_keeps_is_for_the_other_measurement():
    rows = "A1,230,11.9,12.6,Pass | A2,231,12.1,12.6,Pass | A3,229,12.0,12.6,Pass"
    assert plan("pass").decide(table(f"Serial,Vin (V),Vout (V),Max (V),Result | {rows}")).outcome == "accept"


def test_tested_over_dates_is_a_date():
    sheet = table("Serial,Tested,Result | A1,2026-03-03,Pass | A2,2026-03-03,Pass | A3,2026-03-04,Pass")
    assert plan("pass").decide(sheet).outcome == "accept"


@pytest.mark.parametrize(
    ("third", "outcome"), [("Chamber A,1000", "hold"), ("A3,1000", "accept"), ("Spare,990", "accept")]
)
def test_a_subtotal_with_no_word_for_it_is_held(third, outcome):
    rows = f"A1,500,0 | A2,500,0 | {third},0 | B1,480,0 | B2,540,0"
    assert plan("stations").decide(table(f"Station,Hours,Failures | {rows}")).outcome == outcome


def test_numbered_tests_of_fewer_units_are_held_until_the_units_are_named():
    tests = [(f"CTN-0{carton}", side) for carton in range(1, 6) for side in ("Flat", "Edge")]
    sheet = [["Test No.", "Carton", "Orientation", "Result"], *([n, *test, "Pass"] for n, test in enumerate(tests, 1))]
    assert 'unit = "Carton"' in plan("pass").decide(sheet).holds[0]
    named = plan("pass").decide(sheet, mapping={"columns": {"unit": "Carton"}})
    assert (named.outcome, named.log_summary["units"]) == ("accept", 5)


def test_a_lone_cross_under_a_harmless_title_is_held():
    assert plan("pass").decide(table("Serial,Result,Side | A1,Pass, | A2,Pass,X | A3,Pass,")).outcome == "hold"
