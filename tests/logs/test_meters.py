"""Meters and lengths of time in a total-time plan. Each total is added up by hand from its made-up sheet."""

import random
from itertools import accumulate

import pytest
from sheets import plan, table

import reliplan

RIGS = "Week,Rig 1 hours,Rig 2 hours,Failures"
APART = {"columns": {"unit": []}}


@pytest.mark.parametrize(
    "text",
    [
        f"{RIGS} | 1,300,310,0 | 2,600,590,1 | 3,900,880,0 | 4,200,200,0",
        f"{RIGS} | 4,200,200,0 | 3,900,880,0 | 2,600,590,1 | 1,300,310,0",
        f"{RIGS} | 1,400,310,0 | 2,800,300,0 | 3,1200,100,0 | 4,300,310,0",
        "Week,Hours,Failures | 1,600,0 | 2,1200,0 | 3,1800,0 | 4,500,0",
        "Week,Total hours,Failures | 1,500,0 | 2,1000,0 | 3,1500,0 | 4,1400,0 | 5,2500,0",
        "Week,Station,Hours,Failures | 1,R1,500,0 | 2,R1,1000,0 | 3,R1,1500,0 | 4,R1,400,0 | 1,R2,100,0",
        "Station,Hours,Event | R1,700,Running | R1,1400,Failure | R1,2100,Running | R1,600,Running",
    ],
)
def test_a_meter_that_falls_once_is_not_added_up_into_an_accept(text):
    decision = plan("stations").decide(table(text))
    assert (decision.outcome, "climb as a meter's" in decision.holds[0]) == ("hold", True)
    assert plan("stations").decide(table(text), mapping=APART).outcome == "accept"


@pytest.mark.parametrize("seed", range(40))
def test_a_reset_anywhere_never_gives_an_accept_on_hours_that_were_not_run(seed):
    rng = random.Random(seed)
    weeks = rng.randint(4, 12)
    gains = [round(2900 / weeks * rng.uniform(0.8, 1)) for _ in range(weeks)]
    reset = rng.randrange(1, weeks)
    readings = [*accumulate(gains[:reset]), *accumulate(gains[reset:])]
    sheet = [["Week", "Hours", "Failures"], *([week, hours, 0] for week, hours in enumerate(readings, 1))]
    assert plan("stations").decide(sheet).outcome != "accept"


@pytest.mark.parametrize(
    ("text", "total"),
    [
        ("Week,Hours,Failures | 1,500,0 | 2,504,0 | 3,240,0 | 4,504,0 | 5,490,0", 2238),
        ("Week,Hours this week,Failures | 1,300,0 | 2,600,0 | 3,900,0", 1800),
        ("Week,Total hours this week,Failures | 1,300,0 | 2,600,0 | 3,900,0", 1800),
        ("Week,Rig 1 hours this week,Rig 2 hours this week,Failures | 1,100,90,0 | 2,160,168,0", 518),
        ("Week,Bench A (h),Bench B (h),Failures | 1,160,168,0 | 2,168,120,0 | 3,155,168,0", 939),
        (f"{RIGS} | 1,160,168,0 | 2,320,300,1 | 3,480,,0", 780),
        (f"{RIGS} | 3,480,,0 | 2,320,300,1 | 1,160,168,0", 780),
        (f"{RIGS} | 1,160,,0 | 2,320,100,0 | 3,480,250,0", 730),
    ],
)
def test_the_total_of_meters_and_of_periods(text, total):
    decision = plan("stations").decide(table(text))
    assert decision.reading == total
    assert [warning for warning in decision.warnings if "meter" in warning or "clock" in warning] == []


def test_a_meter_that_a_map_names_may_not_go_back():
    meters = {"columns": {"total_time": ["Rig 1 hours", "Rig 2 hours"]}}
    with pytest.raises(reliplan.LogError, match=r'row 4, column "Rig 2 hours": the meter goes back from 310'):
        plan("stations").decide(table(f"{RIGS} | 1,160,150,0 | 2,320,310,0 | 3,480,40,1"), mapping=meters)


def test_the_cure_for_several_columns_that_rise_together_names_them_all():
    sheet = table(f"{RIGS} | 1,600,150,0 | 2,1200,150,0 | 3,1800,150,0")
    assert 'total_time = ["Rig 1 hours", "Rig 2 hours"]' in plan("stations").decide(sheet).holds[0]
    cured = plan("stations").decide(sheet, mapping={"columns": {"total_time": ["Rig 1 hours", "Rig 2 hours"]}})
    assert (cured.outcome, cured.reading) == ("continue", 1950)


@pytest.mark.parametrize(
    ("found", "end", "outcome"), [(1700, 3000, "accept"), (1800, 3000, "hold"), (1800, 3100, "accept")]
)
def test_a_lone_station_earns_nothing_while_its_unit_stands_failed(found, end, outcome):
    rows = table(f"total_time,state,last_ok | {found},failed,1700 | {end},running,")
    assert plan("mtbf").decide(rows).outcome == outcome


def test_the_reading_at_a_start_is_taken_off():
    sheet = table("Rig,Hours,Event | R1,900,Start | R2,0,Start | R1,2000,Running | R2,1100,Running")
    decision = plan("stations").decide(sheet)
    assert (decision.outcome, decision.reading) == ("continue", 2200)


@pytest.mark.parametrize(
    ("rows", "outcome"),
    [
        ("R1,640,Failure, | R1,1040,Repaired,400", "hold"),
        ("R1,640,Failure, | R1,1040,Repaired,", "hold"),
        ("R1,640,Failure,400", "hold"),
        ("R1,640,Failure, | R1,840,Repair, | R1,1040,Back on test,", "hold"),
        ("R1,640,Failure, | R1,640,Repaired,22", "accept"),
        ("R1,640,Failure, | R1,700,Repaired,", "accept"),
    ],
)
@pytest.mark.parametrize("newest_first", [False, True])
def test_time_that_a_station_stood_failed_may_be_in_all_its_later_readings(rows, outcome, newest_first):
    """The meters add up to 3300 hours and the plan needs 3000, so 400 may not be lost, and 60 may."""
    header, *body = table(f"Station,Meter (h),Event,Downtime (h) | {rows} | R1,1650,Running, | R2,1650,Running,")
    assert plan("stations").decide([header, *(body[::-1] if newest_first else body)]).outcome == outcome


def test_a_start_under_status_is_taken_off_its_meter():
    sheet = "Rig,Hour meter,Status | R1,500,start | R2,500,start | R1,1600,running | R2,1600,running"
    assert plan("stations").decide(table(sheet)).log_summary["longest_time"] == 2 * (1600 - 500)


def test_a_title_may_give_the_day_on_which_the_meters_had_their_first_readings():
    days = [("03-02", 500), ("03-23", 1004), ("04-13", 1508)]
    readings = " | ".join(f"2026-{day},R{rig},{hours},Running" for day, hours in days for rig in (1, 2))
    sheet = [["RS-9 test, started 2026-03-02"], *table(f"Date,Unit,Hour meter,Status | {readings}")]
    assert "no room" in plan("stations").decide(sheet).holds[0]


def test_a_meter_for_each_rig_is_not_added_over_its_rows():
    sheet = table("Period,Rig 1 meter (h),Rig 2 meter (h),Failures | 1,600,600,0 | 2,1200,1200,0 | 3,1800,1800,0")
    assert plan("stations").decide(sheet).log_summary["longest_time"] == 2 * 1800
    no_unit = [["Period", "Rig 1 meter", "Rig 2 meter", "Failures"], *sheet[1:]]
    assert plan("stations").decide(no_unit).log_summary["longest_time"] == 2 * 1800
    as_times = {"columns": {"time": ["Rig 1 meter (h)", "Rig 2 meter (h)"]}}
    assert "readings of meters" in plan("stations").decide(sheet, mapping=as_times).holds[0]


def test_hours_after_a_failure_in_the_same_row_are_not_dropped_in_silence():
    decision = plan("stations").decide(table("Rig,Failed at (h),Hours | R1,700,1510 | R2,,1510"))
    assert (decision.outcome, decision.log_summary["longest_time"]) == ("continue", 700 + 1510)
    assert any("one row for each failure" in warning for warning in decision.warnings)


@pytest.mark.parametrize("title", ["Out of service (days)", "Off (days)", "Waiting (days)"])
def test_a_claim_takes_its_unit_from_the_times_and_no_other_column(title):
    sheet = table(f"Rig,Meter start,Meter end,Failures,{title} | P1,5200,7730,1,1.5 | P2,310,2840,2,2")
    assert reliplan.claim(sheet).to_dict()["time_unit"] == "hours"


@pytest.mark.parametrize("weeks", [(168, 168, 168, 4), (4, 168, 168, 168), (168, 168, 100)])
def test_a_short_week_among_full_ones_makes_no_meter(weeks):
    rows = " | ".join(f"{place},{hours},{hours},0" for place, hours in enumerate(weeks, 1))
    assert plan("stations").decide(table(f"{RIGS} | {rows}")).log_summary["longest_time"] == 2 * sum(weeks)


def test_a_meter_that_was_first_read_near_the_end_did_not_start_there():
    rows = "R1,600,Failure | R1,1450,Running | R2,1480,Running | R1,1490,Running | R2,1520,Running"
    assert plan("stations").decide(table(f"Rig,Hour meter,Event | {rows}")).outcome == "accept"


def test_the_dates_are_compared_with_what_the_meters_gained_since_their_starts():
    rows = "2026-01-05,R1,0,Start | 2026-01-05,R2,310,Start | 2026-03-10,R1,1510,Running | 2026-03-10,R2,1820,Running"
    assert plan("stations").decide(table(f"Date,Rig,Hour meter,Event | {rows}")).outcome == "accept"


def test_numbered_stations_may_go_by_any_noun():
    sheet = table("Week,Radio 1 hours,Radio 2 hours,Failures | 1,800,810,0 | 2,1600,1590,0")
    assert plan("stations").decide(sheet).log_summary["longest_time"] == 1600 + 1590


def test_a_first_week_that_says_the_test_started_is_no_first_reading():
    sheet = table("Week,Cumulative hours,Failures,Comment | 1,1000,0,Test started on schedule | 2,2000,0, | 3,3000,0,")
    assert plan("stations").decide(sheet).outcome == "accept"


def test_a_signature_under_the_stations_is_no_station():
    rows = "1,1000,Running | 2,1000,Running | 3,1000,Running"
    sheet = [["Date", "Bench position", "Hour meter", "Status"], *(["2026-03-02", *row] for row in table(rows))]
    assert plan("stations").decide([*sheet, [], ["Test director", "Maj. R. B."]]).outcome == "accept"
