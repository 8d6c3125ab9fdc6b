"""The specs and plans of the failure-free and the hybrid test."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Literal

import attrs

from reliplan.plugin import CheckedTest, ExponentialSpec, Failures, Spec, Time, TimedTest, Units, figure, key

from .prior import Prior


@attrs.frozen
class BayesSpec(ExponentialSpec):
    prior: Prior = key("The inverted gamma prior on the mean life, stated in one of three ways.")

    @property
    def prior_shape(self) -> float:
        """The paper's U."""
        shape, _ = self.prior.fitted
        return shape

    @property
    def prior_time(self) -> float:
        """The paper's V, on the test clock."""
        _, scale = self.prior.fitted
        return scale / self.factor

    @cached_property
    def log_limits(self) -> tuple[float, float]:
        """ln(V/θ) at the requirement and at the goal."""
        bad, good = self.prior_time / self.scale([self.claim.required, self.claim.goal or self.claim.required])
        return math.log(bad), math.log(good)

    def assumptions(self) -> Iterator[str]:
        yield from super().assumptions()
        shape, scale = self.prior.fitted
        yield (
            f"Before the test, the mean life has an inverted gamma prior of shape {figure(shape)} and scale "
            f"{figure(scale, 6)} {self.use_unit}. The risks are averages over lots that follow this prior."
        )

    def alternatives(self) -> Iterator[tuple[str, Spec]]:
        shape, scale = self.prior.fitted
        for share in (0.75, 0.5):
            worse = attrs.evolve(self, prior=Prior(shape=shape, scale=scale * share))
            yield f"Mean lives are {share:.0%} of what the prior says", worse
        yield from super().alternatives()


@attrs.frozen
class FailureFreeTest(CheckedTest):
    max_units: Units | None = key("Default: 1, or the fewest that meet the producer's risk.", None)
    failure_free_period: Time | None = key("The time that one unit must survive.", None)


@attrs.frozen
class FailureFreeSpec(BayesSpec):
    test: FailureFreeTest = key("What is fixed about the test.", FailureFreeTest())


@attrs.frozen
class FailureFreePlan:
    max_units: int
    failure_free_period: Time


@attrs.frozen
class HybridTest(TimedTest):
    allowed_failures: Failures | None = key("Default: 0, or the fewest that meet the producer's risk.", None)
    total_time: Time | None = key("The time of all stations together.", None)
    stations: Units = key("The units that run at once.", 1)
    guarantee: Literal["average", "every-lot"] = key(
        "Whether the confidence holds on average over accepted lots, or even for the worst result that passes.",
        "average",
    )


@attrs.frozen
class HybridSpec(BayesSpec):
    test: HybridTest = key("What is fixed about the test.", HybridTest())

    @property
    def every_lot(self) -> bool:
        return self.test.guarantee == "every-lot"


@attrs.frozen
class HybridPlan:
    allowed_failures: int
    total_time: Time
