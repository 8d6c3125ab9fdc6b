"""Units and hours that may be counted twice. The sheets are made up."""

import openpyxl
import pytest
from builders import example
from sheets import plan, table, workbook

import reliplan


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
    ("name", "group", "outcome"), [("A3", "B", "accept"), ("A3", "Control", "hold"), ("REF-1", "B", "hold")]
)
def test_a_control_was_not_on_test(name, group, outcome):
    rows = table(f"Serial,Hours,Result,Group | A1,1000,Pass,A | A2,1000,Pass,A | {name},1000,Pass,{group}")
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


def test_a_name_typed_twice_in_two_ways_is_one_unit_under_any_title():
    sheet = table("Product no.,Result | CN-001,Pass | CN-002,Pass | CN-003,Pass | CN-004,Pass | cn-004,Pass")
    assert plan("pass").decide(sheet).log_summary["units"] == 4


@pytest.mark.parametrize(("first", "outcome"), [(750, "hold"), (250, "accept")])
def test_a_unit_that_takes_over_a_place_may_not_take_over_its_hours(first, outcome):
    others = "1,B1,1000,OK | 2,B2,1000,OK | 3,B3,250,OK | 3,B3,500,OK"
    sheet = table(f"Position,Serial,Hours,Result | {others} | 3,B9,{first},OK | 3,B9,1000,OK")
    assert plan("life").decide(sheet).outcome == outcome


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


@pytest.mark.parametrize(
    ("names", "outcome"),
    [
        (["P1-top", "P1-bottom", "P2-top"], "hold"),
        (["1上", "1下", "2上"], "hold"),
        (["P1a", "P1b", "P2a"], "hold"),
        (["1A", "1B", "2A"], "accept"),
        (["P1-top", "P2-top", "P3-side"], "accept"),
        (["A-011", "A-012", "\uff21\uff0d\uff10\uff11\uff12"], "continue"),
    ],
)
def test_the_parts_of_a_unit_and_its_name_in_wide_letters_are_not_other_units(names, outcome):
    assert plan("pass").decide([["Pouch", "Result"], *([name, "Pass"] for name in names)]).outcome == outcome


def test_a_unit_with_no_first_test_is_held():
    sheet = "Serial,Test no.,Result | A1,1,Pass | A2,3,Pass | A3,1,Pass"
    assert "has no first try" in plan("pass").decide(table(sheet)).holds[0]
    assert plan("pass").decide(table(sheet.replace("A3,1", "A3,2"))).outcome == "accept"


def test_a_line_that_gives_the_lots_disposition_is_no_unit():
    assert plan("pass").decide(table("Serial,Result | A1,Pass | A2,Pass | Disposition,Accept")).outcome == "continue"


def test_a_subtotal_is_found_wherever_the_names_have_their_numbers():
    sheet = "号機,稼働時間,故障数 | 1号機,400,0 | 2号機,410,0 | A槽 計,810,0 | 3号機,400,0 | 4号機,400,0 | B槽 計,800,0"
    assert "Row 4" in plan("mtbf").decide(table(sheet)).holds[0]
    assert "Row 7" in plan("mtbf").decide(table(sheet), ignore=["cell A4"]).holds[0]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("Month,Hours this month,Failures | Jan,620,1 | Feb,560,0 | Mar,610,0 | Q1,1790,0 | Apr,590,0", "is the sum"),
        ("Period,Hours this period,Failures | Weeks 1-3,990,0 | Weeks 4-6,975,0 | Weeks 1-7,2300,1", "overlap"),
        ("Station,Hours,Status | 1号機,500,OK | 2号機,500,OK | No.1,1100,OK | No.2,1100,OK", "may be the same"),
    ],
)
def test_hours_that_another_row_holds_too_are_held(text, told):
    assert any(told in hold for hold in plan("stations").decide(table(text)).holds)


def test_a_header_that_is_repeated_in_another_order_is_refused():
    with pytest.raises(reliplan.LogError, match="titles in other columns"):
        plan("pass").decide(table("Valve,Pass,Fail | V1,x, | V2,x, | Valve,Fail,Pass | V3,x, | V4,x,"))


@pytest.mark.parametrize("cell", ["Failure x2", "failed twice"])
def test_one_cell_for_several_failures_is_not_offered_as_one(cell):
    with pytest.raises(reliplan.LogError, match="row of its own"):
        plan("mtbf").decide(table(f"Total hours,Event | 900,{cell} | 3000,Running"))


def test_a_periods_hours_that_are_merged_over_two_rows_are_held(tmp_path):
    path = workbook(tmp_path / "log.xlsx", Log=table("Week,Hours this week,Failures | 1,1500,0 | 2,900,1 | 2,,0"))
    book = openpyxl.load_workbook(path)
    book["Log"].merge_cells("B3:B4")
    book.save(path)
    assert any("counted again" in hold for hold in plan("stations").decide(path).holds)


def test_meters_that_read_far_apart_on_the_first_day_may_not_have_started_at_0():
    days = [("03-02", [255, 402, 310]), ("04-05", [1055, 1202, 1110])]
    rows = " | ".join(f"2026-{day},P{n},{hours},Running" for day, meters in days for n, hours in enumerate(meters))
    assert "started at 0" in plan("life").decide(table(f"Date,Serial,Hour meter,Status | {rows}")).holds[0]


def test_a_column_for_several_stations_is_not_added_to_their_own():
    sheet = table("Week,Rig 1 hours,Rig 2 hours,Rig 1-2 hours,Failures | 1,400,380,780,0 | 2,390,410,800,0 | 3,0,0,0,0")
    assert plan("stations").decide(sheet).log_summary["longest_time"] == 780 + 800


def test_names_that_have_lost_their_prefix_may_be_the_same_units():
    sheet = table("Serial,Result | PS-21,Pass | PS-22,Pass | 21,Pass | 22,Pass")
    assert "may be the same" in plan("pass").decide(sheet).holds[0]


@pytest.mark.parametrize("title", ["Serial numbers", "Sample nos.", "S/N range", "Serial"])
@pytest.mark.parametrize(
    ("second", "told"),
    [
        ("IS-031 to IS-059", None),
        ("IS-031~059", None),
        ("IS-031-IS-050; IS-061-IS-069", None),
        ("IS-025 to IS-053", "overlaps row 2"),
        ("IS-031 to IS-050", "names 20, but the row counts 29"),
    ],
)
def test_ranges_of_names_are_checked_against_each_other_and_the_counts(title, second, told):
    decision = plan("59").decide(table(f"{title},Qty,Result | IS-001 to IS-030,30,Pass | {second},29,Pass"))
    assert decision.outcome == ("hold" if told else "accept")
    assert [told in hold for hold in decision.holds] == ([True] if told else [])


@pytest.mark.parametrize(("lot", "outcome"), [("L1", "hold"), ("L2", "accept")])
def test_a_range_is_unique_within_its_lot(lot, outcome):
    sheet = f"Lot,Sample nos.,Sample size,Failed | L1,1-30,30,0 | {lot},1-30,30,0"
    assert plan("59").decide(table(sheet)).outcome == outcome


def test_a_lots_number_with_a_hyphen_is_no_range():
    assert plan("59").decide(table("Lot,Qty,Result | 24-1105,30,Pass | 25-0107,29,Pass")).outcome == "accept"


@pytest.mark.parametrize(
    ("title", "names", "outcome"),
    [
        ("Serial", "IS30-11-41 IS30-11-42 42", "hold"),
        ("Serial", "IS30-11-41 IS30-11-42 43", "accept"),
        ("Serial", "S-01 S-02 再S-01", "hold"),
        ("Beutel/Naht", "B1.1 B1.2 B2.1", "hold"),
        ("Pump S/N", "CP20-11 CP20-12 CP20-13", "accept"),
        ("Tray/Unit", "T1-1 T1-2 T2-1", "accept"),
    ],
)
def test_a_name_that_holds_another_or_numbers_a_part_may_be_the_same_unit(title, names, outcome):
    rows = [[name, "Pass"] for name in names.split()]
    assert plan("pass").decide([[title, "Result"], *rows]).outcome == outcome


@pytest.mark.parametrize(("start", "outcome"), [("03/08", "accept"), ("03/04", "hold")])
def test_periods_in_dates_must_not_overlap(start, outcome):
    rows = f"2026/03/01~2026/03/08,1600,0 | 2026/{start}~2026/03/15,1500,0"
    assert plan("mtbf").decide(table(f"Date,Hours this period,Failures | {rows}")).outcome == outcome


@pytest.mark.parametrize(("second", "outcome"), [(600, "accept"), (1100, "hold")])
def test_a_replacement_may_show_the_meter_of_its_slot(second, outcome):
    rows = f"R-1,1,1000,Running | R-2,2,700,Failed | R-5,2,{second},Running | R-3,3,1000,Running"
    assert plan("stations").decide(table(f"Unit,Slot,Meter (h),Status | {rows}")).outcome == outcome


@pytest.mark.parametrize(("hours", "outcome"), [(1000, "accept"), (115500, "hold")])
def test_a_total_far_past_the_plans_time_may_be_that_of_all_the_units(hours, outcome):
    assert plan("lots").decide(table(f"Lot,Tested,Total hours,Failed | A,231,{hours},0")).outcome == outcome


@pytest.mark.parametrize(("result", "outcome"), [("Pass (59/59)", "accept"), ("합격 0/20", "continue")])
def test_a_pass_may_say_how_many_of_the_lot_were_tested(result, outcome):
    assert plan("59").decide(table(f"Lot,Qty,Result | L1,500,{result}")).outcome == outcome


@pytest.mark.parametrize(("stem", "outcome"), [("U", "accept"), ("IS2603114", "hold")])
def test_a_long_serial_number_in_two_lots_is_one_unit(stem, outcome):
    sheet = f"Batch,Barcode,Result | 1,{stem}1,OK | 1,{stem}2,OK | 2,{stem}1,OK"
    assert plan("pass").decide(table(sheet)).outcome == outcome


def test_several_tests_of_one_range_of_samples_are_held():
    sheet = "Test,Sample no.,Sample size,Failed | Visual,#1~#30,30,0 | Leak,#1~#30,30,0"
    assert plan("59").decide(table(sheet)).outcome == "hold"


@pytest.mark.parametrize(("reading", "outcome"), [(500, "accept"), (820, "hold"), (1000, "accept")])
def test_a_second_stage_may_be_on_the_first_ones_meter(reading, outcome):
    rows = f"1,23,500,Pass | 1,1,300,Fail | 2,23,{reading},Pass"
    assert example("two-stage").decide(table(f"Stage,Qty,Rig meter (h),Result | {rows}")).outcome == outcome


def test_totals_beside_every_station_may_be_each_ones_own():
    rows = " | ".join(f"R{number},1100,Running" for number in (1, 2, 3))
    decision = plan("stations").decide(table(f"Station,Cumulative hours,Status | {rows}"))
    assert (decision.outcome, 'time = "Cumulative hours"' in " ".join(decision.warnings)) == ("continue", True)


def test_a_cumulative_time_with_no_names_is_the_total():
    decision = plan("mtbf").decide(table("累计时间(h),状态 | 1100,失效 | 2000,运行中"))
    assert (decision.outcome, decision.reading) == ("continue", 2000)


@pytest.mark.parametrize(
    ("name", "text", "told"),
    [
        ("pass", "Serial,Result | CB-1,Pass | CB-2,Pass | EMPTY-3,Pass", "no unit that was on test"),
        ("pass", "Lot,Sample,Result | L26-A,S1,Pass | L26-A,S2,Pass | l26a,S1,Pass", "may be the same"),
        ("pass", "Serial,Result | Inlet IS-101,Pass | Outlet IS-101,Pass | Inlet IS-102,Pass", "one serial number"),
        ("life", "Tray,Qty,Hours,Result | SN 1-2,2,1000,Pass | SN 1-2,2,1000,Pass", "overlaps row 2"),
        ("mtbf", "Month,Hours this month,Failures | Jan,741,0 | Feb,668,0 | Mar,731,0 | Q1,2141,0 | Apr,650,0", "sum"),
        ("stations", "Rig,Hours,Status | #1,1100,Running | #2,1100,Running | 1호기,1200,Running", "may be the same"),
    ],
)
def test_rows_that_are_no_further_units_or_hours(name, text, told):
    assert told in " ".join(plan(name).decide(table(text)).holds)


@pytest.mark.parametrize("title", ["Product S/N", "製品S/N", "제품 S/N"])
def test_a_products_serial_number_names_the_unit_in_any_language(title):
    sheet = f"Sample no.,{title},Result | A1,PS-1,Pass | A2,PS-2,Pass | A3,PS-1,Pass"
    assert plan("pass").decide(table(sheet)).outcome == "continue"


def test_specimens_that_share_a_unit_of_the_specs_product_are_held():
    rows = [[f"T-{number}", f"SP-{number // 3}", 12.5 + number % 3 / 2] for number in range(30)]
    decision = example("variables").decide([["Specimen", "Pouch", "Seal strength (N)"], *rows])
    assert 'column "Pouch" has fewer names' in decision.holds[0]


def test_a_cumulative_time_that_only_rises_is_the_total_beside_names_too():
    decision = plan("mtbf").decide(table("号機,累積時間,状態 | P3,900,故障 | P1,1500,稼働中 | P2,2000,稼働中"))
    assert (decision.outcome, decision.reading) == ("continue", 2000)


@pytest.mark.parametrize(("units", "outcome"), [(60, "accept"), (30, "hold")])
def test_serial_numbers_that_repeat_under_any_title_are_held(units, outcome):
    rows = [[f"T-{number}", f"IS{100 + number % units}", "Pass"] for number in range(60)]
    assert plan("59").decide([["Sample ID", "Mfg. no.", "Result"], *rows]).outcome == outcome


@pytest.mark.parametrize(("hours", "outcome"), [(231000, "accept"), (115500, "hold")])
def test_device_hours_are_a_check_on_a_lots_time(hours, outcome):
    sheet = f"Lot,Qty,Duration (h),Device hours,Failed | A,231,1000,{hours},0"
    assert plan("lots").decide(table(sheet)).outcome == outcome


def test_a_unit_that_moves_may_take_its_meter_along():
    sheet = table("Serial,Bench,Meter (h),Status | R1,B1,1200,Running | R1,B2,1900,Running")
    assert "is on two stations" in plan("stations").decide(sheet).holds[0]
    assert plan("stations").decide(sheet, ignore=["Bench"]).outcome == "continue"


@pytest.mark.parametrize(("name", "outcome"), [("IS-2300", "accept"), ("Spare-1", "accept"), ("PLUG-1", "hold")])
def test_a_rare_name_that_replaces_no_unit_may_not_be_the_product(name, outcome):
    rows = [[f"IS-{2200 + number}", "Pass"] for number in range(58)]
    assert plan("59").decide([["Serial", "Result"], *rows, [name, "Pass"]]).outcome == outcome


def test_a_stations_number_before_and_after_a_word_may_be_one_station():
    rows = [[name, 800, "Running"] for name in ("1号台", "2号台", "台架1", "台架2")]
    assert "may be the same" in plan("stations").decide([["Rig", "Hours", "Status"], *rows]).holds[0]
