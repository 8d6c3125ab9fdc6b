"""The demonstration spec and plan."""

import attrs

from reliplan.plugin import AnyLawSpec, CheckedTest, Failures, SpecError, Time, Units, key


@attrs.frozen
class Test(CheckedTest):
    units: Units | None = key("The units on test. Give units, duration or both.", None)
    duration: Time | None = key("The time that each unit runs.", None)
    allowed_failures: Failures | None = key("Default: 0, or the fewest that meet the producer's risk.", None)

    def check_size(self) -> None:
        if self.units is None and self.duration is None:
            raise SpecError("", "needs units (to solve for the duration), duration (to solve for the units), or both.")
        if self.units is not None and (self.allowed_failures or 0) >= self.units:
            raise SpecError(
                "allowed_failures", f"is {self.allowed_failures}; it must be less than units, {self.units}."
            )


@attrs.frozen
class DemonstrationSpec(AnyLawSpec):
    test: Test = key("What is fixed about the test.")


@attrs.frozen
class DemonstrationPlan:
    units: int
    duration: Time
    allowed_failures: int
