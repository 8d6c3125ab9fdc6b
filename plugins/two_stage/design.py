"""The search for the sizes of the two stages."""

import math

from reliplan.plugin import MAX_UNITS, Rounding, SpecError, least, percent

from .model import TwoStagePlan, TwoStageSpec

_DEFAULT_SHARE = 0.8


def find_plan(spec: TwoStageSpec, rounding: Rounding) -> TwoStagePlan:
    """The plan that keeps the consumer's risk with its times rounded this way. The producer's is not checked."""
    claim = spec.claim
    units, duration = _first_stage(spec, rounding)
    hazard = spec.unit_hazard(duration)
    no_failure, one_failure = _first_stage_chances(units, hazard)
    if no_failure >= claim.consumer_risk * (1 - 1e-10):
        cure = "Test more units, or for longer." if spec.timed else "Test more units."
        raise SpecError(
            "test.units",
            f"is {units}; with no failure the first stage alone has a risk of {percent(no_failure, 3)}, "
            f"and leaves none for a second. {cure}",
        )

    if spec.test.in_time and duration:
        extended = spec.highest(lambda each: _extended_duration(each, units, duration))
        return TwoStagePlan(
            units, duration, extended_duration=rounding.up(extended) if extended > duration else duration
        )

    def is_enough(extra_units: int) -> bool:
        return claim.meets_consumer_risk(no_failure + one_failure * math.exp(-extra_units * hazard))

    extra_units = least(is_enough, 0, MAX_UNITS - units)
    if extra_units is None:
        raise SpecError(
            "test.units", f"is {units}, which leaves a second stage of over {MAX_UNITS} units. Relax the requirement."
        )
    return TwoStagePlan(units, duration, extra_units=extra_units)


def _first_stage_chances(units: int, hazard: float) -> tuple[float, float]:
    """Of no failure, and of exactly one."""
    return math.exp(-units * hazard), -units * math.expm1(-hazard) * math.exp(-(units - 1) * hazard)


def _extended_duration(spec: TwoStageSpec, units: int, duration: float) -> float:
    """The age that the survivors of one failure must reach, to use just the risk that the first stage leaves."""
    hazard = spec.unit_hazard(duration)
    no_failure, one_failure = _first_stage_chances(units, hazard)
    more_hazard = math.log(max(1, one_failure / (spec.claim.consumer_risk - no_failure))) / (units - 1)
    return float(spec.time_for(hazard + more_hazard, spec.claim.required)) if more_hazard else duration


def _first_stage(spec: TwoStageSpec, rounding: Rounding) -> tuple[int, float | None]:
    """The units and the duration. Whichever is not given is set so that no failure has its share of the risk."""
    test = spec.test
    share = test.first_stage_share or _DEFAULT_SHARE
    total_hazard = -math.log(share * spec.claim.consumer_risk)
    if test.units and not spec.first_stage_fixed:
        units = test.units
        return test.units, rounding.up(
            spec.highest(lambda each: each.time_for(total_hazard / units, spec.claim.required))
        )

    duration = test.duration or _mission_on_test(spec, rounding)
    if test.units:
        return test.units, duration

    hazard = spec.unit_hazard(duration)
    fewest = 2 if test.in_time else 1  # More time needs a survivor to run on.
    enough = least(lambda count: count * hazard >= total_hazard * (1 - 1e-12), fewest, MAX_UNITS)
    if enough is None:
        key = "test.duration" if test.duration else "requirement"
        raise SpecError(
            key, f"needs over {MAX_UNITS} units in the first stage. Test for longer, or relax the requirement."
        )
    return enough, duration


def _mission_on_test(spec: TwoStageSpec, rounding: Rounding) -> float | None:
    """The mission time on the test clock, or None for a pass/fail test."""
    mission_time = spec.requirement.mission_time
    if mission_time and spec.acceleration:
        return rounding.up(mission_time / spec.factor)
    return mission_time
