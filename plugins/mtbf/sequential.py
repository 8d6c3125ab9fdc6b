"""The hooks of the sequential MTBF test: a designed boundary, or any given one."""

from importlib.resources import files

from reliplan.plugin import Boundary, Choices, TotalTime, hookimpl

from .design import least_plan
from .design_sequential import find_sequential_boundary
from .model import Row, SequentialPlan, SequentialSpec


class Sequential:
    """Units run with repair or replacement, and the test stops as soon as the failures and the total time decide it.

    A designed boundary has the least sum of the expected times at the requirement and at the goal, among those whose
    exact risks keep both limits. It is found by backward induction, and its risks are computed as it is rounded.
    """

    name = "mtbf-sequential"
    title = "Sequential MTBF test with the least expected time"
    source = "Wald's sequential test, with its straight lines replaced by the optimal truncated boundary"
    spec_class = SequentialSpec
    plan_class = SequentialPlan
    example = files("reliplan_specs") / "mtbf-sequential.toml"

    @hookimpl
    def design(self, spec: SequentialSpec) -> SequentialPlan:
        """The given boundary, or the one with the least E(time | θ0) + E(time | θ1) that keeps both risks."""
        if spec.test.boundary:
            return SequentialPlan(spec.test.boundary)
        boundary = find_sequential_boundary(spec)
        rows = [
            Row(failures=failures, accept_at=time, reject_by=boundary.reject_by.get(failures))
            for failures, time in enumerate(boundary.accept_at)
        ]
        return SequentialPlan(tuple(rows))

    @hookimpl
    def layout(self, spec: SequentialSpec, plan: SequentialPlan) -> TotalTime:
        """The plan's rows as a boundary in total time."""
        accept_at = [row.accept_at for row in plan.boundary]
        reject_by = {row.failures: row.reject_by for row in plan.boundary if row.reject_by}
        return spec.layout_for(Boundary(accept_at, reject_by=reject_by))

    @hookimpl
    def choices(self, spec: SequentialSpec) -> Choices:
        """The stations. A budget pays for the longest time, which need be no more than the fixed plan's."""
        fixed = None if spec.test.boundary else least_plan(spec)
        return Choices("stations", others={"max_total_time": [fixed.total_time]} if fixed else {})
