"""The search for the failures to wait for, the removals and the acceptance constant."""

import math

import numpy as np

from reliplan.plugin import MAX_UNITS, SpecError, as_typed, least, roundings

from .model import MOST_FAILURES, ProgressivePlan, ProgressiveSpec
from .probability import constant_range


def find_plan(spec: ProgressiveSpec) -> ProgressivePlan:
    """Solve for whatever the spec leaves open. Neither the failures nor the constant depends on the removals."""
    failures = _failures(spec)
    removals = spec.test.removals or _removals(spec, failures)
    return ProgressivePlan(
        units=failures + sum(removals),
        failures=failures,
        removals=removals,
        acceptance_constant=spec.test.acceptance_constant or _constant(spec, failures),
    )


def _failures(spec: ProgressiveSpec) -> int:
    """The given number of failures if it is enough, or else the fewest for which some constant keeps both risks."""
    test = spec.test
    given = len(test.removals) if test.removals else test.failures
    if given and test.acceptance_constant:
        return given
    if not given and spec.claim.producer_risk is None:
        raise SpecError(
            "goal", "with a producer_risk is needed to find the failures. Or give test.removals or test.failures."
        )

    def is_enough(failures: int) -> bool:
        low, high = constant_range(spec, failures)
        return bool(np.divide(low, high) <= 1)

    fewest = least(is_enough, 1, MOST_FAILURES)
    if fewest is None:
        raise SpecError(
            "goal",
            f"needs over {MOST_FAILURES} failures, which is this family's limit. "
            "Move it further from the requirement, or allow larger risks.",
        )
    if given and given < fewest:
        problem = f"is for {given} failures, but both risks need at least {fewest}."
        if test.removals:
            raise SpecError("test.removals", f"{problem} Add entries.")
        raise SpecError("test.failures", f"{problem} Raise it.")
    return given or fewest


def _removals(spec: ProgressiveSpec, failures: int) -> tuple[int, ...]:
    """Share the units that are not to fail among the failures, by the spec's scheme."""
    test = spec.test
    units = test.units or math.ceil(failures / (1 - as_typed(test.censoring or 0)))
    if units > MAX_UNITS:
        raise SpecError("test.censoring", f"needs {units} units, over the limit of {MAX_UNITS}. Lower it.")
    if units < failures:
        raise SpecError(
            "test.units", f"is {units}; the plan waits for {failures} failures, so it must be at least {failures}."
        )
    withdrawn = units - failures
    if test.scheme == "even":
        each, spare = divmod(withdrawn, failures)
        return (each,) * (failures - spare) + (each + 1,) * spare
    zeros = (0,) * (failures - 1)
    if test.scheme == "first":
        return (withdrawn, *zeros)
    return (*zeros, withdrawn)


def _constant(spec: ProgressiveSpec, failures: int) -> float:
    """k is no time, so a resolution other than 0 leaves it at four digits, or as many more as keep both risks."""
    low, high = constant_range(spec, failures)
    resolution = 0 if spec.test.time_resolution == 0 else None
    if high < math.inf:
        candidates = (rounding.down(high) for rounding in roundings(resolution))
    else:
        candidates = (rounding.up(low) for rounding in roundings(resolution))
    return next(constant for constant in candidates if constant >= low)
