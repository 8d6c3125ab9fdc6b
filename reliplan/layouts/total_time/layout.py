"""The layout, which joins this package's probability, judging, wording and instructions."""

from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ...base import limits
from ...base.errors import SpecError
from ...maths.distributions import Array, floats
from ...model.boundary import Boundary
from ...model.log import Log
from ...model.procedure import Procedure
from ...model.results import Bound, Decision
from ...spec.checks import multiples, too_many_checks
from ...spec.life import ExponentialSpec, LifeSpec
from ..base import Effort, Layout
from ..bounds import exposure_bound, ordered_bound
from ..checks import placed_reading
from . import checklist, instructions, judging, probability, wording
from .ticks import TickRule


@attrs.frozen
class TotalTime(Layout):
    """A failed unit is repaired or replaced. The boundary's clock is the time of all stations together.

    The failures are a Poisson process on that clock. That needs a constant rate, so a shape other than 1 is refused.
    """

    spec: LifeSpec
    boundary: Boundary
    stations: int = 1
    check_every: float | None = attrs.field(default=None, kw_only=True)
    """The time between checks of all stations, if failures are found only then. It changes the risks."""
    reads_total_time: ClassVar[bool] = True

    def __attrs_post_init__(self) -> None:
        ExponentialSpec.check_shape(self.spec)  # type: ignore[arg-type]

    @property
    def clock(self) -> str:
        return f"total {self.spec.time_unit}"

    @cached_property
    def _ticks(self) -> TickRule | None:
        if self.check_every is None:
            return None
        rule = TickRule(self.boundary, self.stations, self.check_every)
        if self.boundary.allowed_failures > limits.FAILURES_WITH_CHECKS:
            problem = f"cannot be used in a plan that allows over {limits.FAILURES_WITH_CHECKS} failures"
            raise SpecError("test.check_every", f"{problem}. Allow fewer, or remove it.")
        if rule.most_checks > limits.CHECKS:
            # A search may go on to a longer plan than this one, so the advice leaves room.
            raise too_many_checks(self.check_every, 1.5 * rule.most_checks * self.check_every)
        return rule

    @property
    def check_times(self) -> Sequence[float]:
        return multiples(self._ticks.interval, self._ticks.most_checks) if self._ticks else ()

    def as_found(self, log: Log) -> Log:
        if self._ticks and log.total_time:
            return self._ticks.placed(log)
        return super().as_found(log)

    def _failing(self, at: ArrayLike) -> Array:
        """The chance that a station fails between two checks."""
        return floats(-np.expm1(-self.spec.hazard(self.check_every or 0, at)))

    def oc(self, at: Array) -> Array:
        if self._ticks:
            return self._ticks.chances(self._failing(at), count_checks=False)
        return probability.oc(self.spec, self.boundary, at)

    def calendar_time(self, at: Array) -> Array | None:
        if self._ticks:
            return self._ticks.interval * self._ticks.chances(self._failing(at), count_checks=True)
        return None

    def expected_time(self, at: Array) -> Array:
        calendar_time = self.calendar_time(at)
        if calendar_time is None:
            return probability.expected_time(self.spec, self.boundary, at)
        # By Wald's identity, the ticks at the verdict are the checks times the ticks that one check earns on average.
        return calendar_time * self.stations * (1 - self._failing(at))

    def simulate(self, at: float, rng: np.random.Generator) -> Log:
        if self._ticks:
            return self._ticks.simulate(float(self._failing(at)), rng)
        return probability.simulate(self.spec, self.boundary, at, rng)

    def effort(self) -> Effort:
        longest = self.check_times[-1] * self.stations if self._ticks else max(self.boundary.accept_at)
        return Effort(units=self.stations, longest=longest, unit_time=longest, stations=self.stations)

    def confidence_if(self, spec: LifeSpec) -> tuple[float, str] | None:
        found = probability.confidence_if(spec, self.boundary, self.stations)
        if found is None:
            return None
        confidence, runs = found
        remark = f"{runs} simulated tests, with new units for those that fail"
        return confidence, f"{remark}, and without the checks" if self._ticks else remark

    def decide(self, log: Log) -> Decision:
        boundary = self._ticks.in_whole_ticks if self._ticks else self.boundary
        standing = judging.judge(boundary, log, self.stations, self._ticks)
        return wording.decision(standing, boundary, self.clock, self.stations, self._ticks)

    def demonstrate(self, log: Log, decision: Decision) -> Bound:
        total = placed_reading(decision)
        if decision.verdict == "continue" or total < 1e-300:
            hazard = float(self.spec.hazard(total, self.spec.claim.required))
            return exposure_bound(self.spec, hazard, decision.failures + 1, approximate=True)
        as_good = attrs.evolve(self, boundary=judging.results_as_good(self.boundary, decision))
        return ordered_bound(self.spec, as_good.oc)

    def times_shown(self, log: Log) -> list[tuple[float, int]]:
        if not log.total_time and log.elapsed is None:
            return super().times_shown(log)
        _, total = log.total_times(self.stations)
        return [(total, 1)]

    def procedure(self) -> Procedure:
        if self._ticks:
            return checklist.procedure(self.spec, self._ticks)
        return instructions.procedure(self.spec, self.boundary, self.stations, self.clock)
