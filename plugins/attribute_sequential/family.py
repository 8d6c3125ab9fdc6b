"""The hooks of the sequential pass/fail test: a designed boundary, or any given one."""

from importlib.resources import files

from reliplan.plugin import Choices, PassFail, boundary_of, hookimpl

from .design import find_boundary, fixed_plan
from .model import Row, SequentialPlan, SequentialSpec


class AttributeSequential:
    """Units are tested in turn for pass or fail, and the test stops as soon as the failures so far decide it.

    A designed boundary has the least sum of the expected numbers tested, at the requirement and at the goal, that was
    found among those whose exact risks keep both limits. It comes from backward induction.
    """

    name = "attribute-sequential"
    title = "Sequential pass/fail test with the fewest units on average"
    source = "Wald's sequential test, with its straight lines replaced by the optimal truncated boundary"
    spec_class = SequentialSpec
    plan_class = SequentialPlan
    example = files("reliplan_specs") / "attribute-sequential.toml"

    @hookimpl
    def design(self, spec: SequentialSpec) -> SequentialPlan:
        """The given boundary, or the one with the least E(units | requirement) + E(units | goal)."""
        if spec.test.boundary:
            return SequentialPlan(spec.test.boundary)
        boundary = find_boundary(spec)
        rows = [
            Row(failures=failures, accept_at=int(units), reject_by=int(boundary.reject_by.get(failures, 0)) or None)
            for failures, units in enumerate(boundary.accept_at)
        ]
        return SequentialPlan(tuple(rows))

    @hookimpl
    def layout(self, spec: SequentialSpec, plan: SequentialPlan) -> PassFail:
        """The plan's rows as a boundary in units tested."""
        return PassFail(spec, boundary_of(plan.boundary))

    @hookimpl
    def choices(self, spec: SequentialSpec) -> Choices:
        """A budget pays for the most units. Those can be a little fewer than the fixed plan's."""
        if spec.test.boundary:
            return Choices()
        _, units = fixed_plan(spec.claim)
        return Choices(others={"max_units": sorted({max(1, round(units * share)) for share in (0.85, 0.9, 0.95, 1)})})
