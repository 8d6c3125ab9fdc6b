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
    key,
    number,
)

_MOST_GIVEN_ROWS = 500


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
        if not 0 < len(self.boundary) <= _MOST_GIVEN_ROWS:
            raise SpecError("boundary", f"has {len(self.boundary)} rows; it must have from 1 to {_MOST_GIVEN_ROWS}.")
        accept_before = 0.0
        reject_before = 0.0
        for index, row in enumerate(self.boundary):
            _check_row(row, index, accept_before, reject_before, is_last=row is self.boundary[-1])
            accept_before = row.accept_at
            reject_before = row.reject_by or 0
        if self.max_total_time and self.max_total_time < accept_before:
            raise SpecError(
                "max_total_time", f"is less than the boundary's last accept_at, {number(accept_before)}. Remove it."
            )


def _check_row(row: Row, index: int, accept_before: float, reject_before: float, *, is_last: bool) -> None:
    """Check one row of a given boundary, by itself and against the two times of the row before."""
    place = f"boundary[{index}]"
    accept = row.accept_at
    reject = row.reject_by or 0
    if row.failures != index:
        raise SpecError(f"{place}.failures", f"is {row.failures}; it must be {index}: rows count 0, 1, 2 ...")
    if accept < accept_before:
        raise SpecError(f"{place}.accept_at", f"is {number(accept)}; it must not be less than the row before.")
    if reject and index == 0:
        raise SpecError(f"{place}.reject_by", "cannot apply when nothing has failed. Remove it.")
    if reject > accept or (reject == accept and not is_last):
        raise SpecError(
            f"{place}.reject_by",
            f"is {number(reject)}; it must be less than that row's accept_at, {number(accept)}, or the lines cross.",
        )
    if reject < reject_before:
        found = number(reject) if reject else "missing"
        raise SpecError(
            f"{place}.reject_by", f"is {found}; it must be at least that of the row before, {number(reject_before)}."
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
