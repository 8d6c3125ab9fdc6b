"""Time that a unit stood still, in a total-time plan. Each total is added up by hand from its made-up sheet."""

import re

import pytest
from sheets import plan, table

import reliplan

SUBTRACT = {"downtime": "subtract"}
TWO_RIGS = {"family": "mtbf-fixed", "requirement": {"mtbf": 800, "confidence": 0.9}}
LAST_READINGS = "R1,1510,Running | R2,1510,Running"


@pytest.mark.parametrize("repair", ["Repaired and restarted", "Repair | R1,900,Back on test"])
def test_a_repair_may_take_several_words_or_rows(repair):
    sheet = f"Rig,Hour meter,Event | R1,900,Failure | R1,900,{repair} | R1,1500,End of test | R2,1500,End of test"
    decision = plan("stations").decide(table(sheet))
    assert (decision.outcome, decision.failures) == ("accept", 1)
    assert plan("stations").decide(table(sheet.replace("R1,900,Failure | ", ""))).outcome == "hold"


def test_so_may_a_units_downtime_in_a_life_test():
    sheet = "Serial,Hours,Result,Downtime (h) | A1,500,OK,30 | A1,1000,OK,0 | A2,1000,OK,0 | A3,1000,OK,0"
    assert "downtime" in plan("life").decide(table(sheet)).holds[0]


def test_a_map_may_give_a_word_for_a_repair():
    sheet = table("Rig,Hour meter,Event | R1,900,Failure | R1,900,PSU swapped | R1,1500,Running | R2,1500,Running")
    decision = plan("stations").decide(sheet, mapping={"states": {"repaired": ["PSU swapped"]}})
    assert (decision.outcome, decision.failures) == ("accept", 1)


def test_downtime_that_does_not_change_the_verdict_is_warned_of_and_can_be_subtracted():
    rows = "R1,640,Failure, | R1,700,Repaired,60 | R1,1650,Running, | R2,1650,Running,"
    sheet = table(f"Station,Meter (h),Event,Downtime (h) | {rows}")
    as_it_is = plan("stations").decide(sheet)
    assert (as_it_is.outcome, sum("was not taken off" in warning for warning in as_it_is.warnings)) == ("accept", 1)
    less = plan("stations").decide(sheet, mapping=SUBTRACT)
    assert (less.outcome, less.log_summary["longest_time"]) == ("accept", 1650 + 1650 - 60)


def test_a_meter_that_stood_still_for_the_repair_has_no_downtime_in_it():
    rows = "R1,640,Failure, | R1,640,Repaired,400 | R1,1500,Running, | R2,1500,Running,"
    assert plan("stations").decide(table(f"Station,Meter (h),Event,Downtime (h) | {rows}")).outcome == "accept"


def test_the_downtime_of_a_week_is_taken_off_that_week_alone():
    sheet = table("Rig,Week,Hours,Failures,Downtime (h) | R1,1,1000,1,30 | R1,2,1000,0,0 | R1,3,1010,0,0")
    assert plan("mtbf").decide(sheet).outcome == "hold"
    assert plan("mtbf").decide(sheet, mapping=SUBTRACT).log_summary["longest_time"] == 3010 - 30


@pytest.mark.parametrize("title", ["Repair time (h)", "Time to repair (h)", "Repair hours"])
def test_repair_time_beside_a_meter_may_be_in_its_readings(title):
    sheet = table(f"Rig,Hour meter,Event,{title} | R1,700,Failed,30 | R1,1510,Running, | R2,1510,Running,")
    assert plan("stations").decide(sheet).outcome == "hold"
    assert plan("stations").decide(sheet, mapping=SUBTRACT).log_summary["longest_time"] == 3020 - 30


def test_downtime_cannot_be_subtracted_without_its_column():
    with pytest.raises(reliplan.LogError, match="no column is known to hold downtime"):
        plan("stations").decide(table("Rig,Hour meter,Event | R1,3000,Running"), mapping=SUBTRACT)


@pytest.mark.parametrize(
    ("title", "rows", "lost"),
    [
        ("Repair time (days)", "R1,700,Failed,1.25", 30),
        ("Time to repair (d)", "R1,700,Failed,1.25", 30),
        ("Repair time (min)", "R1,700,Failed,1800", 30),
        ("Repair time in days", "R1,700,Failed,2", 48),
        ("TTR (h)", "R1,700,Failed,30", 30),
        ("Remarks", "R1,700,Failed,fan replaced; down 30 h", 30),
        ("Remarks", "R1,700,Failed, | R1,730,Repaired,", 30),
        ("Remarks", "R1,700,Failed, | R1,730,Repaired,repair took 20 h", 30),
    ],
)
def test_downtime_is_held_and_subtracted_in_its_own_unit_wherever_it_shows(title, rows, lost):
    sheet = table(f"Rig,Hour meter,Event,{title} | {rows} | R1,1510,Running, | R2,1510,Running,")
    [hold] = plan("stations").decide(sheet).holds
    assert f"{lost} hours of downtime" in hold
    assert plan("stations").decide(sheet, ignore=re.findall('--ignore "([^"]*)"', hold)).outcome != "continue"
    assert plan("stations").decide(sheet, mapping=SUBTRACT).log_summary["longest_time"] == 3020 - lost


def test_a_repair_time_in_an_unknown_unit_is_not_taken_for_hours():
    sheet = table("Rig,Hour meter,Event,Repair time (shifts) | R1,700,Failed,4 | R1,1510,Running, | R2,1510,Running,")
    assert "was not taken off" in plan("stations").decide(sheet).holds[0]


def test_the_time_of_a_repair_is_not_its_length():
    sheet = table("Rig,Hours,Failures,Note | R1,1510,1,replaced at 610 h | R2,1510,0,")
    assert plan("stations").decide(sheet).outcome == "accept"


@pytest.mark.parametrize(("remark", "lost"), [("fix took 70.5 hrs", 70.5), ("back on line after 2 days 4 h", 52)])
def test_any_length_of_time_beside_a_failure_may_be_downtime(remark, lost):
    sheet = table(f"Rig,Hour meter,Event,Note | R1,700,Failed,{remark} | R1,1510,Running, | R2,1510,Running,")
    assert f"{lost} hours of downtime" in plan("stations").decide(sheet).holds[0]


def test_a_length_of_time_in_words_beside_a_failure_is_asked_about():
    rows = "R1,700,Failed,waited a day and a half | R1,1510,Running, | R2,1510,Running,"
    assert "in figures" in plan("stations").decide(table(f"Rig,Hour meter,Event,Note | {rows}")).holds[0]


def test_a_failures_own_repair_is_not_taken_off_its_total():
    """The second failure came at 3080 - 50 = 3030, after the end at 3000. Its own 48 hours came later."""
    sheet = table("Total hours,Event,Downtime (h) | 900,Failure,50 | 3080,Failure,48 | 3200,Running,")
    decision = plan("stations").decide(sheet, mapping={"downtime": "subtract", "failure_times": "exact"})
    assert (decision.outcome, decision.failures, decision.log_summary["longest_time"]) == ("accept", 1, 3200 - 98)


def total(sheet, **options):
    return plan("stations").decide(sheet, **options).log_summary["longest_time"]


@pytest.mark.parametrize(
    "titles",
    [
        "Date failed,Date repaired",
        "Failed on,Back in service",
        "Down at,Up at",
        "Time failed,Time restored",
        "Ausfall am,Wieder in Betrieb",
        "故障日時,復旧日時",
        "Panne le,Remis en service le",
    ],
)
def test_the_dates_of_a_failure_and_its_repair_give_its_downtime_whatever_their_titles(titles):
    sheet = table(f"Rig,Hour meter,Event,{titles} | R1,640,Failure,2026-02-01 08:00,2026-02-03 14:00 | {LAST_READINGS}")
    [hold] = plan("stations").decide(sheet).holds
    assert "54 hours of downtime" in hold
    assert total(sheet, mapping=SUBTRACT) == 3020 - 54
    assert plan("stations").decide(sheet, ignore=re.findall('--ignore "([^"]*)"', hold)).outcome == "accept"


def test_a_repairs_date_is_counted_from_its_rows_own_date():
    rows = "2026-02-01,R1,640,Failure,2026-02-03 | 2026-04-01,R1,1510,Running, | 2026-04-01,R2,1510,Running,"
    assert total(table(f"Date,Rig,Hour meter,Event,Repaired on | {rows}"), mapping=SUBTRACT) == 3020 - 48


def test_the_day_of_a_failure_alone_is_no_downtime():
    rows = "2026-01-05,R1,640,Failure,2026-02-01 | 2026-01-05,R1,1510,Running, | 2026-01-05,R2,1510,Running,"
    assert plan("stations").decide(table(f"Date,Rig,Hour meter,Event,Date failed | {rows}")).outcome == "accept"


def test_dates_beside_a_downtime_column_do_not_count_it_twice():
    failure = "R1,640,Failure,48,2026-02-01,2026-02-03"
    sheet = table(f"Rig,Hour meter,Event,Downtime (h),Failed on,Back in service | {failure} | {LAST_READINGS}")
    assert total(sheet, mapping=SUBTRACT) == 3020 - 48


def test_dates_of_a_repair_in_a_row_with_no_failure_are_held():
    rows = "R1,3000,Running,2026-02-01,2026-02-02 | R2,3000,Running,,"
    sheet = table(f"Rig,Hour meter,Event,Date failed,Back in service | {rows}")
    assert "the row has no failure" in plan("stations").decide(sheet).holds[0]


def test_each_downtime_column_is_named_and_must_be_settled():
    rows = "Jan,500,500,1,5,0 | Feb,600,600,0,0,72 | Mar,410,410,0,0,0"
    sheet = table(f"Month,Rig A hours,Rig B hours,Failures,Rig A down (h),Rig B down (h) | {rows}")
    [hold] = plan("stations").decide(sheet).holds
    assert re.findall('--ignore "([^"]*)"', hold) == ["Rig A down (h)", "Rig B down (h)"]
    assert plan("stations").decide(sheet, ignore=["Rig A down (h)"]).outcome == "hold"
    assert total(sheet, mapping=SUBTRACT) == 3020 - 77


def test_the_printed_map_has_the_line_that_subtracts(tmp_path):
    sheet = table(f"Rig,Hour meter,Event,Downtime (h) | R1,640,Failure,30 | {LAST_READINGS}")
    printed = plan("stations").decide(sheet).log_summary["map"]
    (tmp_path / "map.toml").write_text(printed.replace("# downtime", "downtime"), "utf-8")
    assert total(sheet, mapping=tmp_path / "map.toml") == 3020 - 30


def test_a_repair_needs_no_reading():
    decision = plan("stations").decide(table(f"Rig,Hour meter,Event | R1,640,Failure | R1,,Repaired | {LAST_READINGS}"))
    assert (decision.outcome, decision.failures, decision.log_summary["longest_time"]) == ("accept", 1, 3020)


def test_a_repair_with_no_reading_does_not_show_that_the_meter_stood_still():
    rows = "R1,640,Failure,2026-02-01 | R1,,Repaired,2026-02-03 | R1,1510,Running,2026-04-01"
    sheet = table(f"Rig,Hour meter,Event,Date | {rows} | R2,1510,Running,2026-04-01")
    assert "48 hours of downtime" in plan("stations").decide(sheet).holds[0]
    assert total(sheet, mapping=SUBTRACT) == 3020 - 48


@pytest.mark.parametrize(
    ("remark", "told"), [("down 30 h; meter left on", "30 hours"), ("meter kept running", "figures")]
)
def test_a_remark_that_the_meter_ran_on_outweighs_a_reading_that_was_copied(remark, told):
    sheet = table(f"Rig,Hour meter,Event,Note | R1,640,Failure,{remark} | R1,640,Repaired, | {LAST_READINGS}")
    assert told in plan("stations").decide(sheet).holds[0]


@pytest.mark.parametrize("title", ["Repair time (h)", "Time to repair (h)", "Downtime (h)"])
def test_repairs_between_a_start_and_an_end_reading_are_taken_off_with_a_warning(title):
    sheet = table(f"Rig,Meter start,Meter end,Failures,{title} | R1,100,1610,1,30 | R2,0,1510,0,")
    assert total(sheet) == 3020 - 30
    assert any(f'--ignore "{title}"' in warning for warning in plan("stations").decide(sheet).warnings)
    assert total(sheet, ignore=[title]) == 3020


def test_the_total_at_a_failure_leaves_out_the_repairs_before_it_and_no_others():
    """At 400 h both rigs had run all along. At 900 h R1 had lost 48 hours. Neither repair is in its own total."""
    rows = "R1,400,Failure,48 | R2,900,Failure,10 | R1,1200,Running, | R2,1200,Running,"
    decision = plan("stations").decide(table(f"Rig,Hour meter,Event,Downtime (h) | {rows}"), mapping=SUBTRACT)
    assert [event.time for event in decision.log.events if event.state == "failed"] == [800, 1800 - 48]


@pytest.mark.parametrize(("end", "outcome"), [(2400, "hold"), (3700, "accept")])
def test_a_repair_of_unknown_length_is_asked_about_if_it_could_matter(end, outcome):
    """At worst R2 ran for 900 hours, so R1 needs 3600 and its 72."""
    plan_ = reliplan.design({**TWO_RIGS, "test": {"stations": 2, "total_time": 4500, "allowed_failures": 2}})
    rows = f"R1,400,Failure,waited 3 days | R2,900,Failure,fan changed | R1,{end},Running, | R2,{end},Running,"
    decision = plan_.decide(table(f"Rig,Hour meter,Event,Note | {rows}"), mapping=SUBTRACT)
    assert decision.outcome == outcome
    assert any("row 3" in warning for warning in decision.warnings)


def test_so_is_it_before_any_is_taken_off():
    """2 × 2300 - 72 is enough, and 2 × 2300 - 2 × 72 is not."""
    plan_ = reliplan.design({**TWO_RIGS, "test": {"stations": 2, "total_time": 4500, "allowed_failures": 2}})
    rows = "R1,400,Failure,72 | R2,900,Failure, | R1,2300,Running, | R2,2300,Running,"
    [hold] = plan_.decide(table(f"Rig,Hour meter,Event,Repair time (h) | {rows}")).holds
    assert "does not say how much for the failure in row 3" in hold


def test_a_cell_that_is_ignored_keeps_its_downtime_for_the_map():
    sheet = table(f"Rig,Hour meter,Event,Note | R1,640,Failure,running again after 2 days | {LAST_READINGS}")
    assert len(plan("stations").decide(sheet).holds) == 1
    assert total(sheet, mapping=SUBTRACT, ignore=["cell D2"]) == 3020 - 48


def test_a_row_of_totals_does_not_double_the_downtime():
    sheet = table("Rig,Hours,Failures,Downtime (h) | R1,1510,1,30 | R2,1510,0,0 | Total,3020,1,30")
    assert "shows 30 hours" in plan("stations").decide(sheet).holds[0]


def test_the_stations_total_in_a_row_with_no_name_is_not_added_to_them():
    sheet = table("Rig,Hour meter,Event | R1,1400,Running | R2,1400,Running | ,2750,Running")
    assert "names no station" in plan("stations").decide(sheet).holds[0]
    assert total(sheet, ignore=["row 4"]) == 2800


def test_stations_may_go_by_short_names_in_the_titles():
    assert total(table("Week,B1 hours,B2 hours,Failures | 1,168,168,0 | 2,150,168,1 | 3,168,168,0")) == 990


def test_a_repair_of_unknown_length_among_totals_is_asked_about():
    plan_ = reliplan.design({**TWO_RIGS, "test": {"stations": 2, "total_time": 4500, "allowed_failures": 2}})
    sheet = table("Total hours,Event,Downtime (h) | 900,Failure,50 | 3000,Failure, | 4560,Running,")
    assert "failure in row 3" in plan_.decide(sheet, mapping=SUBTRACT).holds[0]


def test_downtime_comes_off_the_elapsed_time_too():
    sheet = table("Total hours,Event,Downtime (h) | 900,Failure,50 | 2000,Running,")
    assert plan("stations").decide(sheet, mapping=SUBTRACT, elapsed=3040).outcome == "continue"
    assert plan("stations").decide(sheet, mapping=SUBTRACT, elapsed=3050).outcome == "accept"
    assert plan("stations").decide(sheet, elapsed=3040).outcome == "hold"


def test_a_rig_that_is_still_under_repair_has_not_failed_again():
    sheet = table("Rig,Hour meter,Event | R1,1400,Failure | R1,1510,Under repair | R2,1510,Running")
    decision = plan("stations").decide(sheet, mapping=SUBTRACT)
    assert (decision.outcome, decision.failures, total(sheet, mapping=SUBTRACT)) == ("continue", 1, 1400 + 1510)


def test_an_elapsed_time_that_left_the_downtime_out_is_not_refused():
    sheet = table("Rig,Hour meter,Event,Downtime (h) | R1,640,Failure,50 | R1,1510,Running, | R2,1510,Running,")
    short = plan("stations").decide(sheet, mapping=SUBTRACT, elapsed=3000)
    assert (short.outcome, any("--elapsed too" in warning for warning in short.warnings)) == ("continue", True)
    assert plan("stations").decide(sheet, mapping=SUBTRACT, elapsed=3050).outcome == "accept"


def test_one_meter_may_have_stood_still_while_another_ran_on():
    rows = "R1,400,Failure,48 | R2,900,Failure,10 | R1,1200,Running, | R2,1200,Running,"
    assert total(table(f"Rig,Hour meter,Event,Downtime (h) | {rows}"), mapping=SUBTRACT, ignore=["cell D2"]) == 2390


def test_a_repair_that_took_until_the_next_day_is_asked_about():
    sheet = table(f"Rig,Hour meter,Event,Note | R1,640,Failure,fixed next day | {LAST_READINGS}")
    assert "in figures" in plan("stations").decide(sheet).holds[0]


def test_a_claim_can_subtract_the_repairs_that_it_asks_about():
    rows = "P1,630,Failure,52 | P1,3000,End of test, | P2,3000,End of test,"
    sheet = table(f"Printer,Hour meter,Event,Repair time (h) | {rows}")
    assert reliplan.claim(sheet, mapping=SUBTRACT).to_dict()["mean_life"]["estimate"] == pytest.approx(6000 - 52)


def test_a_wait_is_not_asked_about_once_its_column_is_ignored():
    sheet = table(f"Rig,Hour meter,Event,Repair time (h),Note | R1,640,Failure,96,waited for part | {LAST_READINGS}")
    assert plan("stations").decide(sheet, ignore=["Repair time (h)"]).outcome == "accept"


def test_the_time_before_a_failure_was_found_is_downtime_too():
    sheet = table(f"Rig,Hour meter,Event,Last seen working,Downtime (h) | R1,700,Failure,676,10 | {LAST_READINGS}")
    assert "34 hours of downtime" in plan("stations").decide(sheet).holds[0]
    assert total(sheet, mapping=SUBTRACT) == 3020 - 24 - 10


def test_a_repair_after_a_meters_last_reading_takes_nothing_off_it():
    rows = "R1,600,Failure,20 | R2,1400,Failure,180 | R1,1500,Running,"
    assert total(table(f"Rig,Hour meter,Event,Downtime (h) | {rows}"), mapping=SUBTRACT) == 1500 - 20 + 1400


def test_a_report_says_beside_its_verdict_that_time_before_a_find_makes_its_figures_too_good(tmp_path):
    rows = "R1,432,Failure,408 | R1,1100,Running, | R2,1100,Running, | R3,1100,Running,"
    stations = plan("stations")
    stations.report(stations.decide(table(f"Station,Hour meter,Event,Last OK | {rows}")), tmp_path / "r.md")
    verdict, _, _ = (tmp_path / "r.md").read_text("utf-8").partition("What the data demonstrate")
    assert "The figures are too good. The sheet shows 24 hours" in verdict
