"""The spec and the plan of a sequential pass/fail test."""

import attrs

from reliplan.plugin import Failures, PassFailSpec, SpecError, Units, boundary_of, key


@attrs.frozen
class Row:
    failures: Failures = key("0 in the first row, and one more in each.")
    accept_at: Units = key("With this many failures, accept when this many units are tested.")
    reject_by: Failures | None = key("Reject if this failure comes at or before this unit.", None)


@attrs.frozen
class Test:
    max_units: Units | None = key("The most units that may be tested. Default: 1.5 times the fixed plan's.", None)
    boundary: tuple[Row, ...] | None = key("A boundary to evaluate and run. A failure past its last row rejects.", None)

    def check_boundary(self) -> None:
        if self.boundary is None:
            return
        most = boundary_of(self.boundary).accept_at[-1]
        for row in self.boundary:
            if row.accept_at <= row.failures:
                problem = (
                    f"is {row.accept_at}; it counts all units tested, so it must be more than that row's failures."
                )
                raise SpecError(f"boundary[{row.failures}].accept_at", problem)
        if self.max_units and self.max_units < most:
            raise SpecError("max_units", f"is less than the boundary's last accept_at, {most}. Remove it.")


@attrs.frozen
class SequentialSpec(PassFailSpec):
    test: Test = key("What is fixed about the test.", Test())

    def check_both_risks(self) -> None:
        if self.test.boundary is None and not (self.goal and self.goal.risk):
            raise SpecError(
                "goal", "with a producer_risk is needed to design a sequential test. Or give test.boundary."
            )


@attrs.frozen
class SequentialPlan:
    boundary: tuple[Row, ...]
