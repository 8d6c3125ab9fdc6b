"""The layout, which joins this package's probability, judging, wording and instructions."""

import math
from functools import cached_property

import attrs
import numpy as np

from ...maths.distributions import Array, floats
from ...maths.exact import as_typed
from ...model.boundary import Boundary
from ...model.event import Event
from ...model.log import Log
from ...model.procedure import Procedure
from ...model.results import Bound, Decision
from ...spec.pass_fail import PassFailSpec
from ..base import Effort, Layout
from ..bounds import ordered_bound
from ..passage import Bernoulli, first_passage
from . import bounds, instructions, judging, probability, wording

_IGNORES_THE_RULE = "exact for a sample of this size; approximate here, as it ignores the stopping rule"


@attrs.frozen
class PassFail(Layout):
    """The boundary's clock is the number of units tested.

    The failures are binomial or, if the spec has a lot size, hypergeometric.
    """

    boundary: Boundary

    @property
    def lot_size(self) -> int | None:
        return self.spec.lot_size if isinstance(self.spec, PassFailSpec) else None

    @property
    def clock(self) -> str:
        return "units tested"

    @cached_property
    def _draws(self) -> probability.Draws:
        return probability.Draws(self.boundary)

    @property
    def first_crossings(self) -> tuple[Array, Array]:
        """For each failure count k: its accept number, and the chance that k in that many were not accepted sooner."""
        return self._draws.first_crossings

    def defectives(self, at: float) -> int:
        """The defectives in a lot of this quality. A part of one counts against a bad lot, and for a good one."""
        claim = self.spec.claim
        if claim.measure.whole:
            return int(at)
        count = (self.lot_size or 0) * (1 - as_typed(at))
        return math.ceil(count) if at <= claim.required else math.floor(count)

    def oc(self, at: Array) -> Array:
        if lot := self.lot_size:
            return floats([self._draws.ending(lot, self.defectives(point)).accept_chance for point in at])
        return first_passage(self.boundary, Bernoulli(self.spec.claim.measure.severity(at)), len(at), timed=False)

    def expected_time(self, at: Array) -> Array:
        if lot := self.lot_size:
            return floats([self._draws.ending(lot, self.defectives(point)).expected_units for point in at])
        return first_passage(self.boundary, Bernoulli(self.spec.claim.measure.severity(at)), len(at), timed=True)

    def simulate(self, at: float, rng: np.random.Generator) -> Log:
        if self.lot_size:
            places = probability.places_in_lot(self.lot_size, self.defectives(at), rng)
        else:
            places = probability.places_in_stream(float(self.spec.claim.measure.severity(at)), rng)
        end = self.boundary.replay((place, 1) for place in places)
        return Log([Event("passed", count=int(end.reading) - end.failures), Event("failed", count=end.failures)])

    def effort(self) -> Effort:
        most = max(self.boundary.accept_at)
        return Effort(units=int(most), longest=most)

    def decide(self, log: Log) -> Decision:
        return wording.decision(judging.judge(self.boundary, log, self.lot_size), self.boundary)

    def demonstrate(self, log: Log, decision: Decision) -> Bound:
        failures, tested = decision.failures, int(decision.reading or 0)
        if isinstance(self.spec, PassFailSpec) and self.spec.beta_prior:
            return bounds.beta_bound(self.spec, self.spec.beta_prior, failures, tested)
        if decision.verdict == "accept" and tested == self.boundary.accept_time(failures):
            return self._bound(self.boundary.until(failures, math.inf), failures)
        bound = self._bound(Boundary([tested], allowed_failures=failures), failures)
        if decision.verdict == "reject" and self.boundary.is_fixed:
            return bound
        return attrs.evolve(bound, method=_IGNORES_THE_RULE, approximate=True)

    def _bound(self, as_good: Boundary, failures: int) -> Bound:
        """`as_good` accepts each result at least as good as the one in hand."""
        if self.lot_size:
            return bounds.lot_bound(self.spec.claim, probability.Draws(as_good), self.lot_size, failures)
        return ordered_bound(self.spec, attrs.evolve(self, boundary=as_good).oc)

    def procedure(self) -> Procedure:
        return instructions.procedure(self.boundary, self.lot_size, self.clock)
