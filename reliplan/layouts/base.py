"""What a layout is: the way that units are run, which settles how a log is judged and how the steps read."""

from collections.abc import Iterator, Sequence
from typing import ClassVar

import attrs
import numpy as np

from ..maths.distributions import Array
from ..model.event import times_shown
from ..model.log import Log
from ..model.procedure import Chart, Procedure, Table
from ..model.results import Bound, Decision, Trial
from ..spec.base import Spec
from ..spec.life import LifeSpec
from . import checks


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


def times_in_rows(log: Log) -> list[tuple[float, int]]:
    """For how long how many units worked, in a test of which nothing is known but its log."""
    if log.total_time:
        _, total = log.total_times(stations=1)
        return [(total, 1)]
    units = log.latest()
    if log.elapsed is not None:
        units = list(log.roster(sum(unit.count for unit in units if unit.stage == 1)).units)
    return times_shown(units)


@attrs.frozen
class Layout:
    """Answers for the hooks that a family leaves out. Use a ready layout, or extend one."""

    spec: Spec
    reads_total_time: ClassVar[bool] = False

    @property
    def clock(self) -> str:
        """What `expected_time` counts."""
        return self.spec.time_unit

    @property
    def check_times(self) -> Sequence[float]:
        """The times at which failures are found, or none if they are seen as they happen."""
        return ()

    def as_found(self, log: Log) -> Log:
        """The log that `decide` is given: with checks, each failure has the check before it as its last_ok."""
        return checks.placed(log, self.check_times) if self.check_times else log

    def calendar_time(self, at: Array) -> Array | None:
        """The expected time on the wall, if that is not `expected_time` shared among the stations."""
        return None

    def oc(self, at: Array) -> Array:
        """The chance of acceptance at each true quality."""
        raise NotImplementedError

    def expected_time(self, at: Array) -> Array:
        """The expected reading of `clock` at the verdict, at each true quality."""
        raise NotImplementedError

    def decide(self, log: Log) -> Decision:
        """The verdict on a log, with its reason and the key of its step."""
        raise NotImplementedError

    def procedure(self) -> Procedure:
        """The steps, the decision table and the chart."""
        raise NotImplementedError

    def simulate(self, at: float, rng: np.random.Generator) -> Log | Trial:
        """The log of one random test of a product of this quality."""
        raise NotImplementedError

    def demonstrate(self, log: Log, decision: Decision) -> Bound | None:
        """What the log shows of the lot, or None if the layout cannot say."""
        return None

    def exhibits(self, log: Log, decision: Decision) -> Sequence[Table | Chart]:
        """Tables and charts of the family's own, for the report on this log."""
        return ()

    def times_shown(self, log: Log) -> list[tuple[float, int]]:
        """For a timed test's `observed`: each time for which units worked, and how many did. By default, the rows'."""
        return times_in_rows(attrs.evolve(log, elapsed=None))

    def effort(self) -> Effort:
        """What the test costs at the most."""
        return Effort()

    def details(self, at: Array) -> dict[str, Array]:
        """More columns for `reliplan oc`."""
        return {}

    def sensitivity(self) -> Iterator[tuple[str, float]]:
        """Ways in which the assumed life may be off, each with the confidence that this test would then give."""
        for label, other in self.spec.other_shapes() if isinstance(self.spec, LifeSpec) else ():
            if found := self.confidence_if(other):
                confidence, remark = found
                yield f"{label} ({remark})" if remark else label, confidence

    def confidence_if(self, spec: LifeSpec) -> tuple[float, str] | None:
        """The confidence of this same test if life had this spec's shape, and any remark on the figure; or None."""
        return None
