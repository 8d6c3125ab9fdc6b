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
