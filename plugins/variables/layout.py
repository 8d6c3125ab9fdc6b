"""The layout of a test by measured values."""

import math

import attrs
import numpy as np

from reliplan.plugin import (
    Array,
    Bound,
    Chart,
    Decision,
    Effort,
    Event,
    Layout,
    Log,
    Procedure,
    Table,
    floats,
    ordered_bound,
    special,
)

from . import instructions, judging, probability, wording
from .model import VariablesPlan, VariablesSpec


@attrs.frozen
class Measured(Layout):
    """Each unit gives one value, and all are judged at once."""

    spec: VariablesSpec
    plan: VariablesPlan

    @property
    def clock(self) -> str:
        return "units tested"

    def oc(self, at: Array) -> Array:
        return probability.oc(self.spec, self.plan.units, self.plan.k, at)

    def expected_time(self, at: Array) -> Array:
        return np.full(len(at), float(self.plan.units))

    def effort(self) -> Effort:
        return Effort(units=self.plan.units, longest=self.plan.units)

    def _factor_for(self, count: int) -> float:
        """The plan's k. Only below a confidence of about 50% can further values need a larger one."""
        if count > self.plan.units and self.plan.k < special.ndtri(self.spec.claim.required):
            return max(self.plan.k, probability.exact_factor(self.spec, count))
        return self.plan.k

    def decide(self, log: Log) -> Decision:
        sample = judging.sample_in(log, self.spec.measurement)
        return wording.decision(sample, self.plan, self._factor_for(len(sample.values)))

    def demonstrate(self, log: Log, decision: Decision) -> Bound | None:
        """The reliability at which a margin this wide has only the consumer's risk of happening."""
        sample = judging.sample_in(log, self.spec.measurement)
        count = len(sample.values)
        if not count or sample.faulty:  # A bound from the values alone would leave that failure out.
            return None

        def as_wide(at: Array) -> Array:
            reliability = float(np.clip(at[0], 1e-15, 1 - 1e-15))
            return floats([probability.worst_oc(self.spec, count, sample.margin, reliability)])

        bound = ordered_bound(self.spec, as_wide)
        return attrs.evolve(bound, bound=min(bound.bound, 1 - 1e-15), method="exact if the values are normal")

    def exhibits(self, log: Log, decision: Decision) -> list[Table | Chart]:
        sample = judging.sample_in(log, self.spec.measurement)
        if not sample.own_std:
            return []
        return [wording.summary(sample, self._factor_for(len(sample.values))), wording.probability_plot(sample)]

    def simulate(self, at: float, rng: np.random.Generator) -> Log:
        measurement = self.spec.measurement
        near, far = (float(np.clip(each[0], -40, 1e9)) for each in probability.distances(self.spec, floats([at])))
        if measurement.width is None:
            near = min(near, 40)
        limit = measurement.upper_limit if measurement.lower_limit is None else measurement.lower_limit
        if measurement.known_std:
            std = measurement.known_std
        elif measurement.width:
            std = measurement.width / max(near + far, 1e-9)
        else:
            std = abs(limit or 1)
        inward = math.copysign(std, -1 if measurement.lower_limit is None else 1)
        values = (limit or 0) + inward * (near + rng.standard_normal(self.plan.units))
        return Log([Event("passed", extra={"value": value}) for value in values.tolist()], has_states=False)

    def procedure(self) -> Procedure:
        return instructions.procedure(self.spec.measurement, self.plan)
