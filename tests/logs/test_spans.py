"""Loosely written dates as a check on times. The days are counted on a calendar, both ends included."""

import pytest
from sheets import plan, table

from reliplan.logs.spans import days_between, days_in


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("2026.3.1-3.31", 31),
        ("24.03.–07.04.2026", 15),
        ("1-14 Feb", 14),
        ("1 Feb - 14 Feb 2026", 14),
        ("Mar 30 to Apr 2", 4),
        ("3월 16일~4월 13일", 29),
        ("2026/03/02~2026/03/08", 7),
        ("2026-03-02 - 2026-03-08", 7),
        ("KW 10 - KW 13", 28),
        ("2026-03-02", 0),
        ("02-03-2026", 0),
        ("5-Jan-2026", 0),
        ("1-30", 0),
        ("IS-001 to IS-020", 0),
    ],
)
def test_the_days_that_a_cell_spans(text, days):
    assert len(days_in(text) or ()) == days


def test_dates_that_read_two_ways_leave_the_most_room():
    assert len(days_between("1/2", "1/4")) >= 61  # They may be 1 February and 1 April of a leap year.


@pytest.mark.parametrize(
    ("titles", "dates", "outcome"),
    [
        ("Start,End", "3월 16일,4월 13일", "hold"),
        ("Start,End", "3월 16일,4월 28일", "accept"),
        ("Start,End", "KW 10/2026,KW 13/2026", "hold"),
        ("Start,End", "20 Dec,5 Feb", "accept"),
        ("Test dates", "2026.3.1-3.31", "hold"),
        ("Test dates", "2026.3.1-4.12", "accept"),
    ],
)
def test_a_time_must_fit_in_its_rows_days(titles, dates, outcome):
    rows = " | ".join(f"A{number},{dates},1000,Pass" for number in range(3))
    assert plan("life").decide(table(f"Serial,{titles},Hours,Result | {rows}")).outcome == outcome


@pytest.mark.parametrize(("hours", "outcome"), [(165, "accept"), (1650, "hold")])
def test_a_station_runs_168_hours_a_week_at_most(hours, outcome):
    weeks = [[week, 160 + week % 3, 168 - week % 2, 150, 0] for week in range(1, 8)]
    weeks[3][2] = hours
    sheet = [["Week", "Rig 1 hours", "Rig 2 hours", "Rig 3 hours", "Failures"], *weeks]
    assert plan("stations").decide(sheet).outcome == outcome
