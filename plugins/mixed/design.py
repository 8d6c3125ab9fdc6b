"""The search for the exposure ratio, the duration and the cutoff."""

import math
from collections.abc import Iterator

import attrs

from reliplan.plugin import SpecError, figure, least, number, percent, roundings

from .model import MixedPlan, MixedSpec
from .probability import exact_cutoff, one_failure_hazard, producer_risk, zero_failure_hazard


def find_plan(spec: MixedSpec) -> MixedPlan:
    """The plan as given, or the first that keeps the producer's risk among the ratios and roundings to try."""
    test = spec.test
    search = _Search(spec, zero_failure_hazard(spec), one_failure_hazard(spec))
    if test.duration and test.early_failure_cutoff:
        ratio = test.exposure_ratio or search.ratio_of(test.duration)
        return MixedPlan(spec.units, test.duration, test.early_failure_cutoff, ratio)

    ratios = search.ratios()
    for ratio in ratios:
        for plan in search.plans(ratio, test.time_resolution):
            if search.keeps_producer_risk(plan):
                return plan
    raise search.why_impossible(ratios)


def adequate_zero_failure_duration(spec: MixedSpec, units: int) -> float | None:
    """The duration of the zero-failure plan, if there is a producer's risk and that plan keeps it too."""
    claim = spec.claim
    if claim.goal is None or claim.producer_risk is None:
        return None
    duration = spec.highest(lambda each: each.time_for(zero_failure_hazard(spec), claim.required))
    risk = -math.expm1(-units * spec.highest(lambda each: each.hazard(duration, claim.goal or 0)))
    if not claim.meets_producer_risk(risk):
        return None
    return duration


@attrs.frozen
class _Search:
    """Each unit's hazard in a mixed plan is the exposure ratio times the one-failure plan's."""

    spec: MixedSpec
    zero_failure_hazard: float
    one_failure_hazard: float

    @property
    def _lowest_ratio(self) -> float:
        return self.zero_failure_hazard / self.one_failure_hazard

    def _duration_for(self, hazard: float) -> float:
        return self.spec.highest(lambda each: each.time_for(hazard, each.claim.required))

    def ratio_of(self, duration: float) -> float:
        return self.spec.lowest(lambda each: each.hazard(duration, each.claim.required)) / self.one_failure_hazard

    def keeps_producer_risk(self, plan: MixedPlan) -> bool:
        return self.spec.claim.meets_producer_risk(producer_risk(self.spec, plan))

    def plans(self, ratio: float, resolution: float | None) -> Iterator[MixedPlan]:
        """The plan for this ratio, at each rounding that leaves it in range."""
        test = self.spec.test
        exact_duration = self._duration_for(ratio * self.one_failure_hazard)
        for rounding in roundings(resolution):
            duration = test.duration or rounding.up(exact_duration)
            cutoff = exact_cutoff(self.spec, duration)
            if cutoff is None:
                continue
            cutoff = rounding.up(cutoff)
            if 0 < cutoff < duration:
                yield MixedPlan(self.spec.units, duration, cutoff, ratio)

    def ratios(self) -> list[float]:
        """The exposure ratios to try, in order."""
        test = self.spec.test
        if test.duration:
            self._check_duration(test.duration)
            return [self.ratio_of(test.duration)]
        if test.exposure_ratio:
            self._check_ratio(test.exposure_ratio)
            return [test.exposure_ratio]
        if self.spec.claim.producer_risk is None:
            return [self._middle_ratio()]
        return [thousandths / 1000 for thousandths in range(self._first_thousandths(), 1000)]

    def _check_duration(self, duration: float) -> None:
        if not self._lowest_ratio < self.ratio_of(duration) < 1:
            shortest = figure(self._duration_for(self.zero_failure_hazard), 6)
            longest = figure(self._duration_for(self.one_failure_hazard), 6)
            raise SpecError(
                "test.duration",
                f"is {number(duration)}; with {self.spec.units} units it must be between {shortest} and "
                f"{longest}, the zero-failure and one-failure durations.",
            )

    def _check_ratio(self, ratio: float) -> None:
        if ratio <= self._lowest_ratio:
            raise SpecError(
                "test.exposure_ratio",
                f"is {number(ratio)}; with these units and this confidence it must be between "
                f"{figure(self._lowest_ratio)} and 1.",
            )

    def _middle_ratio(self) -> float:
        """The middle of the range, to the fewest decimals that leave it inside."""
        middle = (self._lowest_ratio + 1) / 2
        candidates = (round(middle, digits) for digits in range(1, 16))
        return next(ratio for ratio in candidates if self._lowest_ratio < ratio < 1)

    def _first_thousandths(self) -> int:
        """The least ratio, in thousandths, that may keep the producer's risk."""
        lowest = math.floor(self._lowest_ratio * 1000) + 1
        # Rounding up lengthens a plan, which can make a smaller ratio enough; so a set resolution tries them all.
        if self.spec.test.time_resolution:
            return lowest

        def is_enough(thousandths: int) -> bool:
            return any(self.keeps_producer_risk(plan) for plan in self.plans(thousandths / 1000, resolution=0))

        return least(is_enough, lowest, 999) or 999

    def why_impossible(self, ratios: list[float]) -> SpecError:
        """The error when none of these ratios gave a plan. The last, not rounded, is the best that could be had."""
        spec = self.spec
        test = spec.test
        best = None
        if ratios:
            best = next(self.plans(ratios[-1], resolution=0), None)
        if best is None:
            return SpecError("test.exposure_ratio", "is too close to an end of its range to compute. Move it inward.")

        if test.time_resolution and self.keeps_producer_risk(best):
            longest = figure(self._duration_for(self.one_failure_hazard), 6)
            return SpecError(
                "test.time_resolution",
                f"is {number(test.time_resolution)}; rounding to it leaves no plan shorter than the one-failure "
                f"plan's {longest} that keeps the risks. Use a finer one.",
            )

        risk = percent(producer_risk(spec, best), 3)
        if test.exposure_ratio or test.duration:
            key = "test.exposure_ratio" if test.exposure_ratio else "test.duration"
            return SpecError(key, f"gives a producer's risk of {risk}, above the goal's. Raise it, or remove it.")
        key = "goal.producer_risk" if spec.goal and spec.goal.producer_risk else "goal.pass_probability"
        return SpecError(
            key,
            f"cannot be met: the least producer's risk of a mixed plan is {risk}. "
            "Raise the goal or its risk, or use the demonstration family, which can allow more failures.",
        )
