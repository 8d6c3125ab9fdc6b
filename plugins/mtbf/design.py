"""The search for a fixed-length plan. Failures are Poisson."""

import math

from reliplan.plugin import (
    MAX_UNITS,
    ExponentialSpec,
    SpecError,
    figure,
    least_timed_plan,
    most_failures,
    number,
    special,
)

from .model import FixedPlan, FixedSpec, MtbfSpec


def find_fixed_plan(spec: FixedSpec) -> FixedPlan:
    """Solve for whichever of the total time and the allowed failures the spec leaves open."""
    failures = spec.test.allowed_failures
    time = spec.test.total_time
    if time and failures is not None:
        return FixedPlan(failures, time)
    if time:
        return _plan_for_time(spec, time)

    if failures is None:
        plan = least_plan(spec)
    else:
        plan = least_plan(spec, low=failures, high=failures)
    if plan is None:
        raise _why_impossible(spec)
    return plan


def _keeps_producer_risk(spec: ExponentialSpec, failures: int, time: float) -> bool:
    claim = spec.claim
    if claim.goal is None:
        return True
    return claim.meets_producer_risk(special.gammainc(failures + 1, time / spec.scale(claim.goal)))


def _roughly_least(consumer_risk: float, producer_risk: float, ratio: float) -> int:
    """Where to start looking. The square root of a gamma variable is nearly normal, with a deviation of a half."""
    root = math.sqrt(ratio)
    spread = -float(special.ndtri(consumer_risk) + special.ndtri(producer_risk) * root)
    if not 0 < spread < math.inf:
        return 0
    gap = max(2 * (root - 1), 1e-9)
    return int(min(spread / gap, 1e9) ** 2)


def least_plan(spec: MtbfSpec, low: int = 0, high: int = MAX_UNITS) -> FixedPlan | None:
    """The fixed plan with the fewest allowed failures, from low to high, that keeps both risks."""
    required_life = float(spec.scale(spec.claim.required))
    claim = spec.claim
    good_life = math.inf if claim.goal is None else float(spec.scale(claim.goal))

    def time_for(failures: int) -> float:
        return required_life * float(special.gammainccinv(failures + 1, claim.consumer_risk))

    def is_fair(failures: int, time: float) -> bool:
        return claim.meets_producer_risk(float(special.gammainc(failures + 1, time / good_life)))

    if claim.producer_risk:
        just_short = _roughly_least(claim.consumer_risk, claim.producer_risk, good_life / required_life) - 2
        if low < just_short < high and not is_fair(just_short, time_for(just_short)):
            low = just_short + 1
    found = least_timed_plan(time_for, is_fair, spec.test.time_resolution, low, high)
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

    if other := least_plan(spec):
        cure = f"Use {figure(other.total_time, 15)}, or give allowed_failures too."
    else:
        cure = "Relax the goal, or give allowed_failures too."
    raise SpecError("test.total_time", f"is {number(time)}, which cannot keep the risks. {cure}")


def _why_impossible(spec: FixedSpec) -> SpecError:
    failures = spec.test.allowed_failures
    resolution = spec.test.time_resolution
    if failures is not None and (other := least_plan(spec, low=failures)):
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
