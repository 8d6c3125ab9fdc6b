"""What a layout is: the way that units are run, which settles how a log is judged and how the steps read."""

import math
from collections.abc import Callable, Iterator
from typing import ClassVar

import attrs
import numpy as np

from ..maths import special
from ..maths.distributions import Array, floats
from ..maths.search import find_root
from ..model.log import Log
from ..model.procedure import Procedure
from ..model.results import Bound, Decision, Trial
from ..spec.base import LifeSpec, Spec


@attrs.frozen(kw_only=True)
class Effort:
    """What a test costs at the most, for `compare`. None is no limit, or not known."""

    units: int | None = None
    longest: float | None = None
    """The latest reading of the plan's clock at a verdict."""
    unit_time: float | None = None
    """The time of all units added up."""
    stations: int = 1
    """How many units of the plan's clock pass in one of calendar time."""


@attrs.frozen
class Layout:
    """Answers for the hooks that a family leaves out. Use a ready layout, or extend one."""

    spec: Spec
    reads_total_time: ClassVar[bool] = False

    @property
    def clock(self) -> str:
        """What `expected_time` counts."""
        return self.spec.time_unit

    def oc(self, at: Array) -> Array:
        raise NotImplementedError

    def expected_time(self, at: Array) -> Array:
        raise NotImplementedError

    def decide(self, log: Log) -> Decision:
        raise NotImplementedError

    def procedure(self) -> Procedure:
        raise NotImplementedError

    def simulate(self, at: float, rng: np.random.Generator) -> Log | Trial:
        raise NotImplementedError

    def demonstrate(self, log: Log, decision: Decision) -> Bound | None:
        return None

    def effort(self) -> Effort:
        return Effort()

    def details(self, at: Array) -> dict[str, Array]:
        """More columns for `reliplan oc`."""
        return {}

    def sensitivity(self) -> Iterator[tuple[str, float]]:
        """Ways in which the assumed life may be off, each with the confidence that this test would then give."""
        yield from ()


def ordered_bound(spec: Spec, as_good: Callable[[Array], Array]) -> Bound:
    """The quality at which a result this good, or better, has only the consumer's risk of happening.

    `as_good` gives that chance. With results ordered as the stopping rule orders them, the bound is exact under it.
    """
    claim, measure = spec.claim, spec.claim.measure

    def excess(log_severity: float) -> float:
        return float(as_good(measure.quality([math.exp(log_severity)]))[0]) - claim.consumer_risk

    start = math.log(measure.severity(claim.required))
    root = find_root(excess, start, bounds=(start - 200, start + 200 if measure.timed else 0.0), x_tolerance=1e-11)
    bound = float(measure.quality(math.exp(root)))
    method = "exact under the plan's stopping rule"
    return Bound(measure=measure.name, bound=bound, confidence=1 - claim.consumer_risk, method=method)


def exposure_bound(spec: LifeSpec, hazard: float, degrees: int, *, approximate: bool) -> Bound:
    """The chi-square bound, from the hazard that a product at the requirement would have run up in all.

    `degrees` is the number of failures if the test ended at one, and one more if it ended on the clock.
    """
    claim = spec.claim
    ratio = floats(hazard / special.gammainccinv(degrees, claim.consumer_risk))
    return Bound(
        measure=claim.measure.name,
        bound=spec.quality(float(spec.scale(claim.required) * ratio ** (1 / spec.life.shape))),
        confidence=1 - claim.consumer_risk,
        method="chi-square on the time so far; approximate, as it ignores the stopping rule"
        if approximate
        else "chi-square; exact under the plan's stopping rule",
        approximate=approximate,
    )
