"""The layout, which joins this package's probability, judging, wording and instructions."""

from collections.abc import Iterator
from typing import ClassVar

import attrs
import numpy as np

from ...maths.distributions import Array
from ...model.boundary import Boundary
from ...model.log import Log
from ...model.procedure import Procedure
from ...model.results import Bound, Decision
from ...spec.base import ExponentialSpec, LifeSpec
from ..base import Effort, Layout
from ..bounds import exposure_bound, ordered_bound
from . import instructions, judging, probability, wording


@attrs.frozen
class TotalTime(Layout):
    """A failed unit is repaired or replaced. The boundary's clock is the time of all stations together.

    The failures are a Poisson process on that clock. That needs a constant rate, so a shape other than 1 is refused.
    """

    spec: LifeSpec
    boundary: Boundary
    stations: int = 1
    reads_total_time: ClassVar[bool] = True

    def __attrs_post_init__(self) -> None:
        ExponentialSpec.check_shape(self.spec)  # type: ignore[arg-type]

    @property
    def clock(self) -> str:
        return f"total {self.spec.time_unit}"

    def oc(self, at: Array) -> Array:
        return probability.oc(self.spec, self.boundary, at)

    def expected_time(self, at: Array) -> Array:
        return probability.expected_time(self.spec, self.boundary, at)

    def simulate(self, at: float, rng: np.random.Generator) -> Log:
        return probability.simulate(self.spec, self.boundary, at, rng)

    def effort(self) -> Effort:
        longest = max(self.boundary.accept_at)
        return Effort(units=self.stations, longest=longest, unit_time=longest, stations=self.stations)

    def sensitivity(self) -> Iterator[tuple[str, float]]:
        for label, confidence, runs in probability.confidence_with_other_shapes(
            self.spec, self.boundary, self.stations
        ):
            yield f"{label}, and failed units are replaced by new ones ({runs} simulated tests)", confidence

    def decide(self, log: Log) -> Decision:
        standing = judging.judge(self.boundary, log, self.stations)
        return wording.decision(standing, self.boundary, self.clock, self.stations)

    def demonstrate(self, log: Log, decision: Decision) -> Bound:
        if decision.verdict == "continue" or not decision.reading:
            hazard = float(self.spec.hazard(decision.reading or 0, self.spec.claim.required))
            return exposure_bound(self.spec, hazard, decision.failures + 1, approximate=True)
        as_good = attrs.evolve(self, boundary=judging.results_as_good(self.boundary, decision))
        return ordered_bound(self.spec, as_good.oc)

    def times_shown(self, log: Log) -> list[tuple[float, int]]:
        if not log.total_time and log.elapsed is None:
            return super().times_shown(log)
        _, total = log.total_times(self.stations)
        return [(total, 1)]

    def procedure(self) -> Procedure:
        return instructions.procedure(self.spec, self.boundary, self.stations, self.clock)
