"""The mixed spec and plan."""

import attrs

from reliplan.plugin import AnyLawSpec, CheckedTest, Probability, SpecError, Time, Units, key, number


@attrs.frozen
class Test(CheckedTest):
    units: Units | None = key("The units on test, at least 2. Only a [budget] can leave it open.", None)
    exposure_ratio: Probability | None = key(
        "Sets the test's length: at 1 it is as long as the one-failure plan, and less is shorter. Default: "
        "the middle of its range, or the least that meets "
        "the producer's risk.",
        None,
    )
    duration: Time | None = key("The time that each unit runs, in place of exposure_ratio.", None)
    early_failure_cutoff: Time | None = key("With duration, a whole plan to evaluate.", None)

    def check_units(self) -> None:
        if self.units == 1:
            raise SpecError("units", f"is {self.units}; it must be at least 2, because the plan can forgive a failure.")

    def check_times(self) -> None:
        cutoff = self.early_failure_cutoff
        if cutoff and not (self.duration and cutoff < self.duration):
            raise SpecError("early_failure_cutoff", f"is {number(cutoff)}; it needs a duration that is longer.")
        if self.duration and self.exposure_ratio and not cutoff:
            raise SpecError("duration", "and exposure_ratio are two ways to state one thing. Keep one of them.")


@attrs.frozen
class MixedSpec(AnyLawSpec):
    test: Test = key("What is fixed about the test.", Test())

    def check_size(self) -> None:
        if self.test.units is None and (self.budget is None or self.test.duration):
            raise SpecError("test.units", "is missing. Give the units on test, at least 2.")

    @property
    def units(self) -> int:
        assert self.test.units
        return self.test.units


@attrs.frozen
class MixedPlan:
    units: int
    duration: Time
    early_failure_cutoff: Time
    exposure_ratio: float
