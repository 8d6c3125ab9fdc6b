"""Seo's mixed plan: one failure is forgiven if it comes late enough."""

import math
from collections.abc import Iterator
from importlib.resources import files

import attrs
import numpy as np

from reliplan.plugin import (
    Array,
    Assessment,
    Boundary,
    LifeSpec,
    Probability,
    Rounding,
    SpecError,
    Time,
    TimedTest,
    Together,
    Units,
    figure,
    find_root,
    floats,
    hookimpl,
    integrate,
    key,
    least,
    number,
    percent,
    roundings,
)


@attrs.frozen
class Test(TimedTest):
    units: Units = key("The units on test, at least 2.")
    exposure_ratio: Probability | None = key(
        "time^shape as a share of the one-failure plan's. Default: the middle of its range, or the least that meets "
        "the producer's risk.",
        None,
    )
    duration: Time | None = key("The time that each unit runs, in place of exposure_ratio.", None)
    early_failure_cutoff: Time | None = key("With duration, a whole plan to evaluate.", None)

    def check_units(self) -> None:
        if self.units < 2:
            raise SpecError("units", f"is {self.units}; it must be at least 2, because the plan can forgive a failure.")

    def check_times(self) -> None:
        cutoff = self.early_failure_cutoff
        if cutoff and not (self.duration and cutoff < self.duration):
            raise SpecError("early_failure_cutoff", f"is {number(cutoff)}; it needs a duration that is longer.")
        if self.duration and self.exposure_ratio and not cutoff:
            raise SpecError("duration", "and exposure_ratio are two ways to state one thing. Keep one of them.")


@attrs.frozen
class MixedSpec(LifeSpec):
    test: Test = key("What is fixed about the test.")


@attrs.frozen
class MixedPlan:
    units: int
    duration: Time
    early_failure_cutoff: Time
    exposure_ratio: float


def _running(spec: LifeSpec, n: int, cutoff: float, time: Array | float, at: Array | float) -> Array:
    """P(not rejected by this time) = R(t)^n + n R(t)^(n-1) (R(u) - R(t)), the second term only past the cutoff u."""
    hazard = spec.hazard(time, at)
    early = np.minimum(hazard, spec.hazard(cutoff, at))
    return floats(np.exp(-n * hazard) - n * np.exp(-(n - 1) * hazard - early) * np.expm1(early - hazard))


def _hazards(spec: MixedSpec) -> tuple[float, float]:
    """The paper's k0 and k1: each unit's hazard in the zero-failure and in the one-failure plan."""
    n, log_risk = spec.test.units, math.log(spec.claim.consumer_risk)
    log_k1 = find_root(
        lambda x: math.log1p((1 - n) * math.expm1(-math.exp(x))) - (n - 1) * math.exp(x) - log_risk, -math.log(n)
    )
    return -log_risk / n, math.exp(log_k1)


def _complete(spec: MixedSpec, duration: float, ratio: float, rounding: Rounding) -> MixedPlan | None:
    """The plan with this duration and the cutoff that uses up the consumer's risk, if there is such a cutoff."""
    n, required = spec.test.units, spec.claim.required
    hazard = float(spec.hazard(duration, required))
    spare = (spec.claim.consumer_risk - math.exp(-n * hazard)) * math.exp(min(700, (n - 1) * hazard)) / n
    early = -math.expm1(-hazard) - spare
    if spare <= 0 or early <= 0:
        return None
    cutoff = rounding.up(float(spec.time_for(-math.log1p(-early), required)))
    return MixedPlan(n, duration, cutoff, ratio) if 0 < cutoff < duration else None


def _producer_risk(spec: MixedSpec, plan: MixedPlan) -> float:
    if spec.claim.goal is None:
        return 0.0
    return 1 - float(_running(spec, plan.units, plan.early_failure_cutoff, plan.duration, spec.claim.goal))


def _plans(spec: MixedSpec, ratio: float, k1: float, resolution: float | None) -> Iterator[MixedPlan]:
    """The plan for this ratio, at each rounding that leaves it in range."""
    exact = float(spec.time_for(ratio * k1, spec.claim.required))
    for rounding in roundings(resolution):
        if plan := _complete(spec, spec.test.duration or rounding.up(exact), ratio, rounding):
            yield plan


def _ratios(spec: MixedSpec, k0: float, k1: float) -> list[float]:
    """The exposure ratios to try, in order."""
    test, low = spec.test, k0 / k1
    if test.duration:
        shortest, longest = (figure(float(spec.time_for(k, spec.claim.required)), 6) for k in (k0, k1))
        if not low < (ratio := float(spec.hazard(test.duration, spec.claim.required)) / k1) < 1:
            rule = f"it must be between {shortest} and {longest}, the zero-failure and one-failure durations"
            raise SpecError("test.duration", f"is {number(test.duration)}; with {test.units} units {rule}.")
        return [ratio]
    if test.exposure_ratio:
        if test.exposure_ratio <= low:
            rule = f"with these units and this confidence it must be between {figure(low)} and 1"
            raise SpecError("test.exposure_ratio", f"is {number(test.exposure_ratio)}; {rule}.")
        return [test.exposure_ratio]
    if spec.claim.producer_risk is None:
        return [next(a for digits in range(1, 16) if low < (a := round((low + 1) / 2, digits)) < 1)]

    def fair(thousandths: int) -> bool:
        return any(
            spec.claim.meets_producer_risk(_producer_risk(spec, plan))
            for plan in _plans(spec, thousandths / 1000, k1, 0)
        )

    # Rounding up lengthens a plan, which can make a smaller ratio enough; so a set resolution tries them all.
    lowest = math.floor(low * 1000) + 1
    first = lowest if test.time_resolution else least(fair, lowest, 999) or 999
    return [thousandths / 1000 for thousandths in range(first, 1000)]


def _impossible(spec: MixedSpec, ratios: list[float], k1: float) -> SpecError:
    test, claim = spec.test, spec.claim
    exact = [plan for ratio in ratios[-1:] for plan in _plans(spec, ratio, k1, 0)]
    if test.time_resolution and any(claim.meets_producer_risk(_producer_risk(spec, plan)) for plan in exact):
        longest = figure(float(spec.time_for(k1, claim.required)), 6)
        cause = f"rounding to it leaves no plan shorter than the one-failure plan's {longest} that keeps the risks"
        return SpecError("test.time_resolution", f"is {number(test.time_resolution)}; {cause}. Use a finer one.")
    if not exact:
        return SpecError("test.exposure_ratio", "is too close to an end of its range to compute. Move it inward.")
    best = percent(_producer_risk(spec, exact[0]), 3)
    cure = "Raise the goal or its risk, or use the demonstration family, which can allow more failures."
    if test.exposure_ratio or test.duration:
        name = "exposure_ratio" if test.exposure_ratio else "duration"
        return SpecError(
            f"test.{name}", f"gives a producer's risk of {best}, above the goal's. Raise it, or remove it."
        )
    stated = "producer_risk" if spec.goal and spec.goal.producer_risk else "pass_probability"
    return SpecError(f"goal.{stated}", f"cannot be met: the least producer's risk of a mixed plan is {best}. {cure}")


@attrs.frozen
class MixedLayout(Together):
    """The paper's closed forms, which unlike the general evaluator need no scipy."""

    def oc(self, at: Array) -> Array:
        # A boundary cut short for a confidence bound may forgive no failure, which is a cutoff at its end.
        duration = self.boundary.accept_at[0]
        return _running(self.spec, self.units, self.boundary.reject_by.get(1, duration), duration, at)

    def expected_time(self, at: Array) -> Array:
        spec, n, each = self.spec, self.units, at[:, None]
        cutoff, duration = self.boundary.reject_by[1], self.boundary.accept_at[0]
        bends = np.minimum(spec.time_for(np.array([0, 1, 4, 12, 50, 150]) / n, each), duration)
        edges = np.sort(np.hstack([bends, np.tile([cutoff, duration], (len(at), 1))]))
        return integrate(lambda time: _running(spec, n, cutoff, time, each), edges)


class Mixed:
    """Units run together to a time between those of the zero-failure and the one-failure plans.

    No failure accepts. One failure rejects only if it comes by a cutoff, which is set so that the consumer's risk is
    the one stated. A second failure rejects.
    """

    name = "mixed"
    title = "Life test that forgives one late failure"
    source = 'Sun-Keun Seo, "Development of Mixed Reliability Demonstration Test Plans", 2015'
    spec_class = MixedSpec
    plan_class = MixedPlan
    example = files("reliplan_specs") / "mixed.toml"

    @hookimpl
    def design(self, spec: MixedSpec) -> MixedPlan:
        test, (k0, k1) = spec.test, _hazards(spec)
        if test.duration and test.early_failure_cutoff:
            ratio = test.exposure_ratio or float(spec.hazard(test.duration, spec.claim.required)) / k1
            return MixedPlan(test.units, test.duration, test.early_failure_cutoff, ratio)
        ratios = _ratios(spec, k0, k1)
        for ratio in ratios:
            for plan in _plans(spec, ratio, k1, test.time_resolution):
                if spec.claim.meets_producer_risk(_producer_risk(spec, plan)):
                    return plan
        raise _impossible(spec, ratios, k1)

    @hookimpl
    def layout(self, spec: MixedSpec, plan: MixedPlan) -> Together:
        boundary = Boundary([plan.duration], allowed_failures=1, reject_by={1: plan.early_failure_cutoff})
        return MixedLayout(spec, boundary, plan.units)

    @hookimpl
    def assess(self, spec: MixedSpec, plan: MixedPlan) -> Assessment:
        claim = spec.claim
        if claim.goal is None or claim.producer_risk is None:
            return Assessment(defaults=[] if spec.test.duration else ["exposure_ratio"])
        shortest = float(spec.time_for(_hazards(spec)[0], claim.required))
        if not claim.meets_producer_risk(-math.expm1(-plan.units * spec.hazard(shortest, claim.goal))):
            return Assessment()
        length = f"{figure(shortest)} {spec.time_unit}"
        return Assessment(
            warnings=[f'A zero-failure plan of about {length} keeps both risks too: see family "demonstration".']
        )
