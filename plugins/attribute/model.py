"""The attribute spec and plan."""

import attrs

from reliplan.plugin import BetaPrior, Failures, Lot, PassFailSpec, SpecError, Units, key

# With both, each risk is a sum over the whole lot; and a larger lot behaves as an endless one.
_MOST_LOT_WITH_PRIOR = 10**5


@attrs.frozen
class Test:
    units: Units | None = key("The units to test. Alone, it gives the most failures that may be allowed.", None)
    allowed_failures: Failures | None = key("Default: 0, or the fewest that meet the producer's risk.", None)

    def check_size(self) -> None:
        if self.units is not None and (self.allowed_failures or 0) >= self.units:
            raise SpecError(
                "allowed_failures", f"is {self.allowed_failures}; it must be less than units, {self.units}."
            )


@attrs.frozen
class AttributeSpec(PassFailSpec):
    lot: Lot | None = key("The lot, if it is small enough for sampling to deplete it.", None)
    prior: BetaPrior | None = key("A beta prior on the defective fraction. With one, the risks are posterior.", None)
    test: Test = key("What is fixed about the test.", Test())

    def check_sizes(self) -> None:
        if self.lot is None:
            return
        if (self.test.units or 0) > self.lot.size:
            raise SpecError("test.units", f"is {self.test.units}; it must be at most lot.size, {self.lot.size}.")
        if self.prior and self.lot.size > _MOST_LOT_WITH_PRIOR:
            raise SpecError(
                "lot.size",
                f"is {self.lot.size}; with a prior it must be at most {_MOST_LOT_WITH_PRIOR}. "
                "Remove [lot], which hardly matters at this size, or use the finite-lot family.",
            )


@attrs.frozen
class AttributePlan:
    units: int
    allowed_failures: int
