"""The hooks of Kwon's burn-in."""

from importlib.resources import files

from reliplan.plugin import Assessment, Boundary, NoTest, floats, hookimpl

from .design import find_plan
from .layout import Batch
from .model import BurnInPlan, BurnInSpec


class BurnIn:
    """The whole batch is burned in, and the survivors are released as soon as few enough defectives can be left.

    The chance that a survivor is defective falls with time, so each failure count has a stop time in closed form. A
    long table is merged into bands, each with its longest time.
    """

    name = "burn-in"
    title = "Burn-in that guarantees the defectives left in a batch"
    source = 'Young Il Kwon, "A Bayesian Burn-in Procedure Guaranteeing Outgoing Quality of a Product"'
    spec_class = BurnInSpec
    plan_class = BurnInPlan
    example = files("reliplan_specs") / "burn-in.toml"

    @hookimpl
    def design(self, spec: BurnInSpec) -> BurnInPlan | NoTest:
        """With k failures, stop at the paper's w(k). The paper itself uses w(k + 1), which misses its guarantee."""
        return find_plan(spec)

    @hookimpl
    def layout(self, spec: BurnInSpec, plan: BurnInPlan) -> Batch:
        """The stop times as a boundary that allows every unit to fail, and so never rejects."""
        boundary = Boundary(
            [row.time for row in plan.stop_times],
            failures_from=[row.failures_from for row in plan.stop_times],
            allowed_failures=spec.lot.size,
        )
        return Batch(spec, boundary, plan.hold_at)

    @hookimpl
    def assess(self, spec: BurnInSpec, plan: BurnInPlan) -> Assessment:
        """The risk, the expected time and the defectives left, at the assumed defective fraction."""
        batch = self.layout(spec, plan)
        assumed = floats([spec.prior.defective_fraction])
        return Assessment(
            posterior_consumer_risk=max(0.0, 1 - batch.oc(assumed)[0]),
            prior_expected_time=batch.expected_time(assumed)[0],
            figures={name: float(values[0]) for name, values in batch.details(assumed).items()},
        )
