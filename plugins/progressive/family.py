"""The hooks of progressively censored variables plans, for a Weibull life of known shape."""

from importlib.resources import files

from reliplan.plugin import Choices, hookimpl

from .design import find_plan
from .layout import Withdrawals
from .model import ProgressivePlan, ProgressiveSpec


class Progressive:
    """Units start together, and survivors chosen at random are withdrawn at each failure.

    At failure r, the sum of time^shape over all units is gamma distributed, whatever the removals. The lot is accepted
    if that sum is at least k L^shape, where L is the mission time; the worksheet divides both sides by L^shape.
    """

    name = "progressive"
    title = "Life test that withdraws survivors at each failure"
    source = (
        "Equation 12 of a Korean conference paper, title and authors not known, on progressively censored "
        "variables sampling plans for a Weibull life of known shape"
    )
    spec_class = ProgressiveSpec
    plan_class = ProgressivePlan
    example = files("reliplan_specs") / "progressive.toml"

    @hookimpl
    def design(self, spec: ProgressiveSpec) -> ProgressivePlan:
        """The least r with Q(α; r) / Q(1 - β; r) ≥ w0 / w1, and k = Q(α; r) / w0 rounded down (equation 12).

        Q is the gamma quantile. w0 and w1 are a unit's hazard by the time L, at the goal and at the requirement.
        """
        return find_plan(spec)

    @hookimpl
    def layout(self, spec: ProgressiveSpec, plan: ProgressivePlan) -> Withdrawals:
        """A layout of its own, because the verdict rests on a score and not on a count of failures."""
        return Withdrawals(spec, plan)

    @hookimpl
    def choices(self, spec: ProgressiveSpec) -> Choices:
        """The units that start. Only a test that may stop early has a longest time."""
        is_settled = spec.test.removals or spec.test.censoring is not None
        return Choices("" if is_settled else "units", others={"stop_early": [True]})
