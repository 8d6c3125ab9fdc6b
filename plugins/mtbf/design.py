"""The searches for a fixed-length plan, and for a sequential one that starts from it. Failures are Poisson."""

import math
from itertools import islice

from reliplan.plugin import (
    MAX_UNITS,
    Boundary,
    ExponentialSpec,
    Rounding,
    SpecError,
    figure,
    least_timed_plan,
    most_failures,
    number,
    roundings,
    special,
)

from .model import FixedPlan, FixedSpec, SequentialSpec
from .optimal import MOST_FAILURES, Tuner, mean_lives


def find_fixed_plan(spec: FixedSpec) -> FixedPlan:
    """Solve for whichever of the total time and the allowed failures the spec leaves open."""
    failures = spec.test.allowed_failures
    time = spec.test.total_time
    if time and failures is not None:
        return FixedPlan(failures, time)
    if time:
        return _plan_for_time(spec, time)

    if failures is None:
        plan = _least_plan(spec, spec.test.time_resolution)
    else:
        plan = _least_plan(spec, spec.test.time_resolution, low=failures, high=failures)
    if plan is None:
        raise _why_impossible(spec)
    return plan


def _keeps_producer_risk(spec: ExponentialSpec, failures: int, time: float) -> bool:
    claim = spec.claim
    if claim.goal is None:
        return True
    return claim.meets_producer_risk(special.gammainc(failures + 1, time / spec.scale(claim.goal)))


def _least_plan(
    spec: ExponentialSpec, resolution: float | None, low: int = 0, high: int = MAX_UNITS
) -> FixedPlan | None:
    """The fixed plan with the fewest allowed failures, from low to high, that keeps both risks."""
    required_life = float(spec.scale(spec.claim.required))
    found = least_timed_plan(
        lambda failures: required_life * special.gammainccinv(failures + 1, spec.claim.consumer_risk),
        lambda failures, time: _keeps_producer_risk(spec, failures, time),
        resolution,
        low,
        high,
    )
    if found is None:
        return None
    failures, time = found
    return FixedPlan(failures, time)


def _plan_for_time(spec: FixedSpec, time: float) -> FixedPlan:
    """The plan that allows the most failures that this much time may have."""
    expected_failures = time / spec.scale(spec.claim.required)

    def is_safe(failures: int) -> bool:
        return spec.claim.meets_consumer_risk(special.gammaincc(failures + 1, expected_failures))

    failures = most_failures(is_safe, MAX_UNITS + 1)
    if failures is not None and failures > MAX_UNITS:
        raise SpecError("test.total_time", f"is {number(time)}, which allows over {MAX_UNITS} failures. Shorten it.")
    if failures is not None and _keeps_producer_risk(spec, failures, time):
        return FixedPlan(failures, time)

    if other := _least_plan(spec, spec.test.time_resolution):
        cure = f"Use {figure(other.total_time, 15)}, or give allowed_failures too."
    else:
        cure = "Relax the goal, or give allowed_failures too."
    raise SpecError("test.total_time", f"is {number(time)}, which cannot keep the risks. {cure}")


def _why_impossible(spec: FixedSpec) -> SpecError:
    failures = spec.test.allowed_failures
    resolution = spec.test.time_resolution
    if failures is not None and (other := _least_plan(spec, resolution, low=failures)):
        return SpecError(
            "test.allowed_failures",
            f"is {failures}, too few to keep the producer's risk. "
            f"Allow {other.allowed_failures}, or raise goal.producer_risk.",
        )
    if resolution:
        cure = "Move it further from the requirement, use a finer time_resolution, or allow larger risks."
    else:
        cure = "Move it further from the requirement, or allow larger risks."
    return SpecError("goal", f"needs a plan with over {MAX_UNITS} allowed failures, which is the limit. {cure}")


def find_sequential_boundary(spec: SequentialSpec) -> Boundary:
    """The shortest boundary found that keeps both risks. The fixed plan is a candidate, if there is time for it."""
    test = spec.test
    fixed = _least_plan(spec, test.time_resolution, high=MOST_FAILURES - 1)
    if fixed is None:
        raise SpecError(
            "goal",
            f"needs a sequential plan of over {MOST_FAILURES} failures, which is the limit. "
            "Move it further from the requirement, allow larger risks, or use mtbf-fixed.",
        )
    longest = test.max_total_time or max(fixed.total_time, test.rounding.down(1.2 * fixed.total_time))
    tuner = Tuner(spec, horizon=min(longest, _longest_useful_time(spec, fixed)))
    if fixed.total_time <= longest:
        tuner.offer(Boundary([fixed.total_time] * (fixed.allowed_failures + 1)))
    if tuner.best and fixed.allowed_failures == 0:
        return tuner.best  # Every plan must run this long with no failure, so none is shorter.

    # Risks are smooth in the prices only without rounding, so get close that way first.
    tuner.tune(Rounding(0), keep=test.time_resolution == 0, step=1)
    for rounding in islice(roundings(test.time_resolution), 3):
        tuner.tune(rounding, keep=True, step=0.01)
        if tuner.best:
            return tuner.best
    raise SpecError(
        "test.max_total_time",
        f"is {number(longest)}, too short to keep both risks. "
        f"{number(fixed.total_time)} would work, and more makes the test shorter on average.",
    )


def _longest_useful_time(spec: SequentialSpec, fixed: FixedPlan) -> float:
    """Time past this would hardly ever be used, or would need more rows than the limit."""
    required_life, goal_life = mean_lives(spec)
    at_row_limit = MOST_FAILURES * math.log(goal_life / required_life) / (1 / required_life - 1 / goal_life)
    useful = min(4 * fixed.total_time, at_row_limit, 600 * required_life)
    return max(fixed.total_time, spec.test.rounding.down(useful))
