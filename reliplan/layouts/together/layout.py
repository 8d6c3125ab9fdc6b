"""The layout, which joins this package's probability, judging, wording and instructions."""

from collections.abc import Sequence

import attrs
import numpy as np

from ...maths import special
from ...maths.distributions import Array, floats
from ...model.boundary import Boundary
from ...model.event import times_shown
from ...model.log import Log
from ...model.procedure import Procedure, Step
from ...model.results import Bound, Decision
from ...model.roster import Roster
from ...spec.life import LifeSpec
from .. import checklist
from ..base import Effort, Layout
from ..bounds import ON_THE_TIME_SO_FAR, exposure_bound, ordered_bound
from ..checks import placed_reading
from . import instructions, judging, probability, wording


@attrs.frozen
class Together(Layout):
    """`units` units start together, and failed ones are not replaced. The boundary's clock is their age.

    The failures between two readings are binomial among the units left, so the chances are exact.
    """

    spec: LifeSpec
    boundary: Boundary = attrs.field(validator=attrs.validators.instance_of(Boundary))
    units: int = attrs.field()
    checked_at: Sequence[float] = attrs.field(default=(), kw_only=True)
    """What `CheckedTest.schedule` gives for the boundary's times, if failures are found only at checks."""

    @property
    def check_times(self) -> Sequence[float]:
        return self.checked_at

    def oc(self, at: Array) -> Array:
        return probability.oc(self.spec, self.boundary, self.units, at)

    def expected_time(self, at: Array) -> Array:
        return probability.expected_time(self.spec, self.boundary, self.units, at, self.checked_at)

    def simulate(self, at: float, rng: np.random.Generator) -> Log:
        return probability.simulate(self.spec, self.boundary, self.units, at, rng, self.checked_at)

    def effort(self) -> Effort:
        longest = max(self.boundary.accept_at)
        return Effort(units=self.units, longest=longest, unit_time=self.units * longest)

    def confidence_if(self, spec: LifeSpec) -> tuple[float, str]:
        return 1 - float(attrs.evolve(self, spec=spec).oc(np.array([spec.claim.required]))[0]), ""

    def decide(self, log: Log) -> Decision:
        return self.judge(log.roster(self.units), self.units)

    def judge(self, roster: Roster, needed: int) -> Decision:
        """The verdict if this many units must reach the accept time, or fail."""
        standing = judging.judge(self.boundary, roster, needed, self.checked_at)
        return wording.decision(standing, self.boundary, self.spec.time_unit)

    def demonstrate(self, log: Log, decision: Decision) -> Bound:
        reading = placed_reading(decision)
        if decision.verdict == "continue" or reading > max(self.boundary.accept_at):
            return self._bound_so_far(log.roster(self.units))
        if reading < 1e-300:
            return exposure_bound(self.spec, 0, 1, approximate=False)
        as_good = attrs.evolve(self, boundary=judging.results_as_good(self.boundary, decision))
        return ordered_bound(self.spec, as_good.oc)

    def times_shown(self, log: Log) -> list[tuple[float, int]]:
        return times_shown(log.roster(self.units).units)

    def _bound_so_far(self, roster: Roster) -> Bound:
        ages = floats([unit.age for unit in roster.units])
        counts = floats([unit.count for unit in roster.units])
        if not ages.any():
            return exposure_bound(self.spec, 0, 1, approximate=True)
        failures = roster.count("failed")
        bound = ordered_bound(
            self.spec, lambda at: special.gammaincc(failures + 1, self.spec.hazard(ages, at[:, None]) @ counts)
        )
        return attrs.evolve(bound, method=ON_THE_TIME_SO_FAR, approximate=True)

    def removal_cases(self) -> list[Step]:
        """What to do with a unit that is taken off without having failed."""
        return list(checklist.REMOVAL_CASES if self.checked_at else instructions.REMOVAL_CASES)

    def procedure(self) -> Procedure:
        return instructions.procedure(self.spec, self.boundary, self.units, self.removal_cases(), self.checked_at)
