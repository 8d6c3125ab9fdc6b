"""The hooks of the variables family."""

from importlib.resources import files

from reliplan.plugin import Assessment, Choices, hookimpl

from . import probability
from .design import find_plan
from .layout import Measured
from .model import MOST_UNITS, VariablesPlan, VariablesSpec


class Variables:
    """Each unit gives one value from a normal law. The lot is accepted if mean - k s and mean + k s are in the limits.

    k is the exact tolerance factor: from the noncentral t law for one limit, and the exact two-sided one for two.
    """

    name = "variables"
    title = "Test by measured values, such as 95/95 from 30 units"
    source = "The classical normal tolerance interval"
    spec_class = VariablesSpec
    plan_class = VariablesPlan
    example = files("reliplan_specs") / "variables.toml"

    @hookimpl
    def design(self, spec: VariablesSpec) -> VariablesPlan:
        """The least k that keeps the consumer's risk, at the least n that keeps the producer's."""
        return find_plan(spec)

    @hookimpl
    def layout(self, spec: VariablesSpec, plan: VariablesPlan) -> Measured:
        """A layout of its own, because it judges values and not failures."""
        return Measured(spec, plan)

    @hookimpl
    def assess(self, spec: VariablesSpec, plan: VariablesPlan) -> Assessment:
        """Between two limits, a process that is off centre can pass more often than `oc` says."""
        return Assessment(consumer_risk=probability.worst_oc(spec, plan.units, plan.k, spec.claim.required))

    @hookimpl
    def choices(self, spec: VariablesSpec) -> Choices:
        """With nothing to weigh against their cost, the fewest units would pass no real lot; so use all there are."""
        assert spec.budget
        if spec.weighs_rejection:
            return Choices("units", range(spec.fewest_units, MOST_UNITS + 1))
        if spec.claim.producer_risk is None and spec.budget.max_units:
            most = min(spec.budget.max_units, MOST_UNITS)
            return Choices("units", range(most, most + 1))
        return Choices()
