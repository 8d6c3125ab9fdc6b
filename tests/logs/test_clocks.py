"""Times that a sheet's dates, meters or titles put in doubt. The sheets are made up."""

import pytest
from sheets import plan, table

import reliplan


@pytest.mark.parametrize(("last", "outcome"), [("2026-02-16", "accept"), ("2026-02-02", "hold")])
def test_the_dates_of_a_grids_checks_must_leave_room_for_them(last, outcome):
    units = "A1,OK,OK | A2,OK,OK | A3,OK,OK"
    rows = table(f"Start date:,2026-01-05 | Serial,500 h,1000 h | Date,2026-01-26,{last} | {units}")
    assert plan("life").decide(rows).outcome == outcome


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


def test_tested_over_dates_is_a_date():
    sheet = table("Serial,Tested,Result | A1,2026-03-03,Pass | A2,2026-03-03,Pass | A3,2026-03-04,Pass")
    assert plan("pass").decide(sheet).outcome == "accept"
