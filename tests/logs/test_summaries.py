"""Footers whose figures are checked against the rows. The sheets are made up, and the figures worked out by hand."""

import pytest
from builders import example
from sheets import plan, table

VALUES = " | ".join(f"P{number},{12.5 + number % 3 / 2}" for number in range(30))  # Ten each of 12.5, 13 and 13.5.


@pytest.mark.parametrize(
    ("footer", "outcome"),
    [
        ("n,30 | Mean,13.00 | SD,0.42 | Min,12.5 | Max,13.5", "accept"),
        ("Min,10", "accept"),  # The spec's limit.
        ("n,31", "hold"),
        ("Average,12.77", "hold"),
        ("Min,6.1", "hold"),
        ("最大値,19", "hold"),
    ],
)
def test_a_statistic_is_what_the_values_give(footer, outcome):
    assert example("variables").decide(table(f"Serial,Seal strength (N) | {VALUES} | {footer}")).outcome == outcome


@pytest.mark.parametrize(
    ("footer", "outcome"),
    [("Yield,100%", "accept"), ("Yield,75%", "hold"), ("수율,0.75", "hold"), ("Target yield,75%", "accept")],
)
def test_a_yield_below_the_whole_needs_a_failure(footer, outcome):
    assert plan("pass").decide(table(f"Serial,Result | A1,Pass | A2,Pass | A4,Pass | , | {footer}")).outcome == outcome


@pytest.mark.parametrize(("last", "outcome"), [(1002, "accept"), (912, "hold")])
def test_the_real_times_of_the_checks_under_a_grid_of_ratios(last, outcome):
    sheet = f"Lot,168 h,500 h,1000 h | W1,0/231,0/231,0/231 | Read at (h),168,500,{last}"
    assert plan("lots").decide(table(sheet)).outcome == outcome


@pytest.mark.parametrize(("footer", "outcome"), [("OK / NG,3 / 0", "accept"), ("OK / NG,3 / 1", "hold")])
def test_two_tallies_may_share_a_cell(footer, outcome):
    assert plan("pass").decide(table(f"Serial,Result | A1,OK | A2,OK | A4,OK | , | {footer}")).outcome == outcome


@pytest.mark.parametrize(("footer", "outcome"), [("Loaded,3", "accept"), ("Loaded,250", "hold")])
def test_a_number_that_was_loaded_is_of_units_if_it_is_theirs(footer, outcome):
    rows = " | ".join(f"A{number},1000,Pass" for number in range(3))
    assert plan("life").decide(table(f"Serial,Hours,Result | {rows} | ,, | {footer}")).outcome == outcome


@pytest.mark.parametrize(("total", "outcome"), [(3100, "accept"), (3300, "hold")])
def test_a_total_of_meters_is_of_their_last_readings(total, outcome):
    rows = "R1,604,Failure | R1,1100,Running | R2,1000,Running | R3,1000,Running"
    assert plan("stations").decide(table(f"Station,Meter (h),Event | {rows} | Total,{total},")).outcome == outcome


@pytest.mark.parametrize(("first", "outcome"), [(12.5, "accept"), (6.1, "hold")])
def test_a_value_that_was_measured_again_is_held(first, outcome):
    rows = [[f"P{number}", 12.5 + number % 3 / 2, 12.5 + number % 3 / 2] for number in range(30)]
    rows[3][1] = first
    assert example("variables").decide([["Serial", "Original (N)", "Seal strength (N)"], *rows]).outcome == outcome


@pytest.mark.parametrize(("skipped", "outcome"), [(60, "accept"), (23, "hold")])
def test_a_number_that_no_row_has_is_a_deleted_row(skipped, outcome):
    rows = [[number, f"S{number}", "OK"] for number in range(1, 61) if number != skipped]
    assert plan("59").decide([["No.", "Serial", "Result"], *rows]).outcome == outcome


def test_a_value_with_no_number_among_numbered_ones_may_be_a_mean():
    rows = [[number + 1 if number < 29 else "", 12.5 + number % 3 / 2] for number in range(30)]
    assert example("variables").decide([["No.", "Seal strength (N)"], *rows]).outcome == "hold"


@pytest.mark.parametrize("struck", [[], [[12, "", "", ""]]])
def test_a_row_that_the_steps_strike_from_our_own_sheet_is_no_gap(struck):
    rows = [[number, f"P{number}", 12.5 + number % 3 / 2, ""] for number in range(1, 32)]
    sheet = [["No.", "Serial number", "Seal strength (N)", "Note"], *rows[:11], *struck, *rows[12:]]
    assert example("variables").decide(sheet).outcome == "accept"


@pytest.mark.parametrize(("title", "outcome"), [("Width (mm)", "accept"), ("First pull (N)", "hold")])
def test_a_second_value_for_a_few_units_is_held(title, outcome):
    rows = [[f"P{number}", 7.9 if number == 5 else "", 12.5 + number % 3 / 2] for number in range(30)]
    assert example("variables").decide([["Serial", title, "Seal strength (N)"], *rows]).outcome == outcome


@pytest.mark.parametrize(("running", "outcome"), [(3, "accept"), (2, "hold")])
def test_a_total_gains_no_more_than_its_units_times_their_hours(running, outcome):
    rows = f"1,3,500,1500,0 | 2,{running},500,3000,1"
    assert plan("stations").decide(table(f"Week,Units on test,Hours,Total hours,Failures | {rows}")).outcome == outcome


@pytest.mark.parametrize(("done", "outcome"), [(100, "accept"), (92, "hold")])
def test_a_share_that_was_completed_must_be_the_whole(done, outcome):
    sheet = f"Serial,Hours,Completed (%),Result | A1,1000,100,Pass | A2,1000,{done},Pass | A3,1000,100,Pass"
    assert plan("life").decide(table(sheet)).outcome == outcome
