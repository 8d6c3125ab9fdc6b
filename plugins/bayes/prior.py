"""The inverted gamma prior on the mean life, and the three ways to state it."""

import math
from functools import cached_property
from typing import Annotated

import attrs

from reliplan.plugin import Range, SpecError, Time, figure, find_root, key, number, one_of, special

# Outside these, the tails that the risks depend on underflow.
_LEAST_SHAPE = 0.1
_MOST_SHAPE = 500.0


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
        # Each limit is quoted a little inside its range, so that the rounded figure is itself allowed.
        if self.mean and self.std:
            narrowest = self.mean / math.sqrt(_MOST_SHAPE - 2)
            if self.std < narrowest:
                raise SpecError(
                    "std", f"is {number(self.std)}, too narrow to fit; it must be at least {figure(narrowest * 1.001)}."
                )
        if self.median and self.fifth_percentile:
            low = self.median * math.exp(-_spread(_LEAST_SHAPE))
            high = self.median * math.exp(-_spread(_MOST_SHAPE))
            if not low <= self.fifth_percentile <= high:
                raise SpecError(
                    "fifth_percentile",
                    f"is {number(self.fifth_percentile)}; to fit a prior with this median it must be "
                    f"from {figure(low * 1.001)} to {figure(high * 0.999)}.",
                )

    @cached_property
    def fitted(self) -> tuple[float, float]:
        """The paper's shape U and scale V. The mean is V / (U - 1), and the variance mean^2 / (U - 2)."""
        if self.mean and self.std:
            shape = 2 + (self.mean / self.std) ** 2
            return shape, self.mean * (shape - 1)
        if self.median and self.fifth_percentile:
            spread = math.log(self.median / self.fifth_percentile)
            log_shape = find_root(lambda log_shape: _spread(math.exp(log_shape)) - spread, 0, bounds=(-2.4, 6.3))
            shape = math.exp(log_shape)
            return shape, self.median * float(special.gammainccinv(shape, 0.5))
        assert self.shape and self.scale
        return self.shape, self.scale
