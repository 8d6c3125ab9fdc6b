"""Faults in the arithmetic. Expected values are from scipy's forward functions or a closed form."""

import math

import numpy as np
import pytest
from builders import design
from scipy import special as scipys
from scipy import stats

from reliplan.maths.search import highest
from reliplan.plugin import figure, find_root, percent, special


@pytest.mark.parametrize("name", ["betainc", "betaincc", "gammainc", "gammaincc"])
def test_each_inverse_is_borne_out_by_its_forward_function(name):
    sizes = np.array([1, 2.5, 999, 1000, 1001, 9090, 279478])
    parameters = (sizes[:, None], sizes) if "beta" in name else (sizes,)
    for chance in (1e-9, 0.1, 0.9):
        found = getattr(special, f"{name}inv")(*parameters, chance)
        near_one = (found > 1 - 1e-6) & ("beta" in name)  # There a float cannot hold the answer's digits.
        assert getattr(scipys, name)(*parameters, found)[~near_one] == pytest.approx(chance, rel=1e-5)


@pytest.mark.parametrize("units", [10089, 280477])
def test_a_plan_with_999_failures_has_its_risk(units):
    test = {"units": units, "allowed_failures": 999, "time_resolution": 0}
    plan = design("demonstration", requirement={"mtbf": 1000, "confidence": 0.9}, test=test)
    assert stats.binom.cdf(999, units, -math.expm1(-plan.parameters.duration / 1000)) == pytest.approx(0.1)


def test_nan_is_never_printed_or_searched_as_a_number():
    assert (percent(math.nan), figure(math.nan)) == ("not a number", "nan")
    for function in (lambda x: math.nan, lambda x: math.nan if 1 < x < 2.9 else 2 - x):
        with pytest.raises(ValueError, match="NaN"):
            find_root(function, 0)


@pytest.mark.parametrize("peak", [0.5, 1.0001, 1.02, 2.7, 5.9, 9])
def test_the_highest_value_is_found_inside_a_range_or_at_its_end(peak):
    assert highest(lambda x: -((x - peak) ** 2), 1, 6) == pytest.approx(-((np.clip(peak, 1, 6) - peak) ** 2), abs=1e-12)


def test_a_prior_that_says_most_units_fail_gets_a_warning():
    tables = {"requirement": {"reliability": 0.9, "confidence": 0.8}}
    assert "swapped" in " ".join(design("attribute", tables, prior={"alpha": 30, "beta": 2}).warnings)
    assert "swapped" not in " ".join(design("attribute", tables, prior={"alpha": 2, "beta": 10}).warnings)
