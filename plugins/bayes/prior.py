"""The inverted gamma prior on the mean life, and the spec that both Bayesian families share."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated

import attrs

from reliplan.plugin import (
    Bound,
    Decision,
    ExponentialSpec,
    Range,
    Spec,
    SpecError,
    Time,
    figure,
    find_root,
    key,
    number,
    one_of,
    special,
)

# Outside these, the tails that the risks depend on underflow.
_LEAST_SHAPE, _MOST_SHAPE = 0.1, 500.0


def _spread(shape: float) -> float:
    """The log of the median over the fifth percentile."""
    return math.log(special.gammainccinv(shape, 0.05) / special.gammainccinv(shape, 0.5))


@attrs.frozen
class Prior:
    shape: Annotated[float, Range(_LEAST_SHAPE, _MOST_SHAPE)] | None = key(
        "As if this many failures had been seen ...", None
    )
    scale: Time | None = key("... in this much time in use.", None)
    mean: Time | None = key("The prior mean of the mean life. Needs std.", None)
    std: Time | None = key("The prior standard deviation of the mean life.", None)
    median: Time | None = key("The prior median of the mean life. Needs fifth_percentile.", None)
    fifth_percentile: Time | None = key("The mean life that you are 95% sure is exceeded.", None)

    def check_form(self) -> None:
        one_of(self, ("shape", "scale"), ("mean", "std"), ("median", "fifth_percentile"))
        if self.mean and self.std and self.std < (narrowest := self.mean / math.sqrt(_MOST_SHAPE - 2)):
            raise SpecError(
                "std", f"is {number(self.std)}, too narrow to fit; it must be at least {figure(narrowest * 1.001)}."
            )
        if self.median and self.fifth_percentile:
            low, high = (self.median * math.exp(-_spread(shape)) for shape in (_LEAST_SHAPE, _MOST_SHAPE))
            if not low <= self.fifth_percentile <= high:
                rule = (
                    f"to fit a prior with this median it must be from {figure(low * 1.001)} to {figure(high * 0.999)}"
                )
                raise SpecError("fifth_percentile", f"is {number(self.fifth_percentile)}; {rule}.")

    @cached_property
    def fitted(self) -> tuple[float, float]:
        """The paper's shape U and scale V."""
        if self.mean and self.std:
            shape = 2 + (self.mean / self.std) ** 2
            return shape, self.mean * (shape - 1)
        if self.median and self.fifth_percentile:
            spread = math.log(self.median / self.fifth_percentile)
            shape = math.exp(find_root(lambda x: _spread(math.exp(x)) - spread, 0, bounds=(-2.4, 6.3)))
            return shape, self.median * float(special.gammainccinv(shape, 0.5))
        assert self.shape and self.scale
        return self.shape, self.scale


@attrs.frozen
class BayesSpec(ExponentialSpec):
    prior: Prior = key("The inverted gamma prior on the mean life, stated in one of three ways.")

    @property
    def prior_time(self) -> float:
        """V, on the test clock."""
        return self.prior.fitted[1] / self.factor

    @cached_property
    def log_limits(self) -> tuple[float, float]:
        """ln(V/θ) at the requirement and at the goal."""
        bad, good = self.prior_time / self.scale([self.claim.required, self.claim.goal or self.claim.required])
        return math.log(bad), math.log(good)

    def risk_after(self, failures: int, time: float) -> float:
        """The chance that the lot misses the requirement, after this many failures in this total time."""
        rate = (self.prior_time + time) / self.scale(self.claim.required)
        return float(special.gammaincc(self.prior.fitted[0] + failures, rate))

    def posterior(self, decision: Decision) -> Bound:
        time, claim = decision.reading or 0, self.claim
        quantile = special.gammainccinv(self.prior.fitted[0] + decision.failures, claim.consumer_risk)
        return Bound(
            measure=claim.measure.name,
            bound=self.quality((self.prior_time + time) / quantile),
            confidence=1 - claim.consumer_risk,
            method="posterior, from the inverted gamma prior; it holds under any stopping rule",
            posterior_risk=self.risk_after(decision.failures, time),
        )

    def assumptions(self) -> Iterator[str]:
        yield from super().assumptions()
        shape, scale = self.prior.fitted
        yield (
            f"Before the test, the mean life has an inverted gamma prior of shape {figure(shape)} and scale "
            f"{figure(scale, 6)} {self.time_unit}. The risks are averages over lots that follow this prior."
        )

    def alternatives(self) -> Iterator[tuple[str, Spec]]:
        shape, scale = self.prior.fitted
        for share in (0.75, 0.5):
            worse = attrs.evolve(self, prior=Prior(shape=shape, scale=scale * share))
            yield f"Mean lives are {share:.0%} of what the prior says", worse
        yield from super().alternatives()
