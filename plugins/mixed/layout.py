"""The layout of a mixed test."""

import attrs

from reliplan.plugin import Array, Together

from . import probability


@attrs.frozen
class MixedLayout(Together):
    """The paper's closed forms, which for a Weibull life need no scipy."""

    def oc(self, at: Array) -> Array:
        duration = self.boundary.accept_at[0]
        # A boundary cut short for a confidence bound may forgive no failure, which is a cutoff at its end.
        cutoff = self.boundary.reject_by.get(1, duration)
        return probability.not_rejected(self.spec, self.units, cutoff, duration, at)

    def expected_time(self, at: Array) -> Array:
        if self.checked_at:
            return super().expected_time(at)
        duration = self.boundary.accept_at[0]
        cutoff = self.boundary.reject_by[1]
        return probability.expected_time(self.spec, self.units, cutoff, duration, at)
