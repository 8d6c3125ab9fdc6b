"""The demonstration spec and plan."""

import attrs

from reliplan.plugin import AnyLawSpec, CheckedTest, Failures, SpecError, Time, Units, key


@attrs.frozen
class Test(CheckedTest):
    units: Units | None = key("The units on test. Give units, duration or both.", None)
    duration: Time | None = key("The time that each unit runs.", None)
    allowed_failures: Failures | None = key("Default: 0, or the fewest that meet the producer's risk.", None)

    def check_size(self) -> None:
        if self.units is not None and (self.allowed_failures or 0) >= self.units:
            raise SpecError(
                "allowed_failures", f"is {self.allowed_failures}; it must be less than units, {self.units}."
            )


@attrs.frozen
class DemonstrationSpec(AnyLawSpec):
    test: Test = key("What is fixed about the test.", Test())

    def check_size(self) -> None:
        if self.test.units is None and self.test.duration is None and self.budget is None:
            raise SpecError(
                "test",
                "needs units (to solve for the duration), duration (to solve for the units), or both. "
                "Or give a [budget].",
            )


@attrs.frozen
class DemonstrationPlan:
    units: int
    duration: Time
    allowed_failures: int
