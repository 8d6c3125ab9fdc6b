"""The specs and plans of the fixed-length and the sequential test."""

from typing import Annotated

import attrs

from reliplan.plugin import (
    Boundary,
    ExponentialSpec,
    Failures,
    NonNegative,
    SpecError,
    Time,
    TimedTest,
    TotalTime,
    Units,
    boundary_of,
    key,
    number,
)


@attrs.frozen
class StationsTest(TimedTest):
    stations: Units = key("The units that run at once.", 1)
    check_every: Time | None = key("Failures are found only at checks of all stations, this far apart.", None)


@attrs.frozen
class FixedTest(StationsTest):
    allowed_failures: Failures | None = key("Default: 0, or the fewest that meet the producer's risk.", None)
    total_time: Time | None = key("The time of all stations together. Alone, it gives the failures to allow.", None)


@attrs.frozen
class MtbfSpec(ExponentialSpec):
    test: StationsTest = key("What is fixed about the test.", StationsTest())

    def layout_for(self, boundary: Boundary) -> TotalTime:
        return TotalTime(self, boundary, self.test.stations, check_every=self.test.check_every)


@attrs.frozen
class FixedSpec(MtbfSpec):
    test: FixedTest = key("What is fixed about the test.", FixedTest())


@attrs.frozen
class FixedPlan:
    allowed_failures: int
    total_time: Time


@attrs.frozen
class Row:
    failures: Failures = key("0 in the first row, and one more in each.")
    accept_at: Time = key("With this many failures, accept when the total time reaches this.")
    reject_by: Annotated[NonNegative, "time"] | None = key(
        "Reject if this failure comes at or before this total time.", None
    )


@attrs.frozen
class SequentialTest(StationsTest):
    max_total_time: Time | None = key("The longest that the test may run. Default: 1.2 times the fixed plan.", None)
    boundary: tuple[Row, ...] | None = key("A boundary to evaluate and run. A failure past its last row rejects.", None)

    def check_boundary(self) -> None:
        if self.boundary is None:
            return
        longest = boundary_of(self.boundary).accept_at[-1]
        if self.max_total_time and self.max_total_time < longest:
            raise SpecError(
                "max_total_time", f"is less than the boundary's last accept_at, {number(longest)}. Remove it."
            )


@attrs.frozen
class SequentialSpec(MtbfSpec):
    test: SequentialTest = key("What is fixed about the test.", SequentialTest())

    def check_both_risks(self) -> None:
        if self.test.boundary is None and not (self.goal and self.goal.risk):
            raise SpecError(
                "goal", "with a producer_risk is needed to design a sequential test. Or give test.boundary."
            )


@attrs.frozen
class SequentialPlan:
    boundary: tuple[Row, ...]
