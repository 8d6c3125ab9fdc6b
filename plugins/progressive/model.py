"""The progressive spec and plan."""

from typing import Annotated, ClassVar, Literal

import attrs

from reliplan.plugin import MAX_UNITS, Failures, LifeSpec, Positive, Range, SpecError, TimedTest, key, one_of

# The worksheet has a row for each failure, and the expected time a term.
MOST_FAILURES = 5000


@attrs.frozen
class Test(TimedTest):
    removals: tuple[Failures, ...] | None = key("The survivors to withdraw at each failure, in order.", None)
    censoring: Annotated[float, Range(0, 0.999999, True, "at least 0 and less than 1")] | None = key(
        "The share of the units that are withdrawn, in place of removals. Default: none.", None
    )
    scheme: Literal["last", "first", "even"] | None = key("At which failures they are withdrawn. Default: last.", None)
    stop_early: bool = key("Accept as soon as the units have run enough, without waiting for the last failure.", False)
    units: Annotated[int, Range(1, MAX_UNITS)] | None = key("The units that start, in place of censoring.", None)
    failures: Annotated[int, Range(1, MOST_FAILURES)] | None = key(
        "The failures to wait for. Default: the fewest.", None
    )
    acceptance_constant: Positive | None = key("The constant k of a plan to evaluate.", None)

    def check_scheme(self) -> None:
        one_of(self, "removals", "censoring", required=False)
        one_of(self, "removals", "scheme", required=False)
        one_of(self, "censoring", "units", required=False)
        if self.acceptance_constant and not (self.removals or self.failures):
            raise SpecError("acceptance_constant", "needs removals, or failures, to make a whole plan.")
        if self.removals is None:
            return
        failures = len(self.removals)
        units = failures + sum(self.removals)
        if not 0 < failures <= MOST_FAILURES or units > MAX_UNITS:
            raise SpecError(
                "removals", f"must have 1 to {MOST_FAILURES} entries, for at most {MAX_UNITS} units in all."
            )
        if self.failures not in (None, failures):
            raise SpecError("failures", f"is {self.failures}, but removals makes it {failures}. Remove it.")
        if self.units not in (None, units):
            raise SpecError("units", f"is {self.units}, but removals makes it {units}. Remove it.")


@attrs.frozen
class ProgressiveSpec(LifeSpec):
    test: Test = key("How units are withdrawn.", Test())
    uses_mission_time: ClassVar[bool] = True

    @property
    def reference_time(self) -> float:
        """The paper's L, on the test clock: the mission time, or else the required life."""
        return (self.requirement.mission_time or self.requirement.value) / self.factor


@attrs.frozen
class ProgressivePlan:
    units: int
    failures: int
    removals: tuple[int, ...]
    acceptance_constant: float

    @property
    def at_risk(self) -> list[int]:
        """The units on test just before each failure."""
        counts = [self.units]
        for removed in self.removals[:-1]:
            counts.append(counts[-1] - 1 - removed)
        return counts
