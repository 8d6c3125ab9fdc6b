"""Sequential boundaries: reading one that a user gives, and finding the shortest that keeps both risks.

Put a price on each wrong verdict, and the cheapest rule follows by backward induction, which is each family's own. The
two prices, which are Lagrange multipliers, are tuned here until the exact risks meet their limits.
"""

import math
from collections.abc import Callable, Sequence
from typing import Protocol

import attrs

from ..base.errors import SpecError
from ..base.wording import number
from ..maths.distributions import floats
from ..maths.search import find_root
from ..spec.measures import Claim
from .base import Layout
from .drawing import Boundary

_MOST_GIVEN_ROWS = 500


class _Row(Protocol):
    @property
    def failures(self) -> int: ...
    @property
    def accept_at(self) -> float: ...
    @property
    def reject_by(self) -> float | None: ...


def boundary_of(rows: Sequence[_Row]) -> Boundary:
    """Check a table of rows, and make a boundary of it.

    Args:
        rows: One for each count of `failures` from 0, with its `accept_at`, and its `reject_by` or None.

    Raises:
        SpecError: The rows are out of order, or their lines cross. Its key starts with "boundary".
    """
    if not 0 < len(rows) <= _MOST_GIVEN_ROWS:
        raise SpecError("boundary", f"has {len(rows)} rows; it must have from 1 to {_MOST_GIVEN_ROWS}.")
    accept_before = 0.0
    reject_before = 0.0
    for index, row in enumerate(rows):
        _check_row(row, index, accept_before, reject_before, is_last=index == len(rows) - 1)
        accept_before = row.accept_at
        reject_before = row.reject_by or 0
    reject_by = {row.failures: row.reject_by for row in rows if row.reject_by}
    return Boundary([row.accept_at for row in rows], reject_by=reject_by)


def _check_row(row: _Row, index: int, accept_before: float, reject_before: float, *, is_last: bool) -> None:
    """Check one row of a given boundary, by itself and against the two times of the row before."""
    place = f"boundary[{index}]"
    accept = row.accept_at
    reject = row.reject_by or 0
    if row.failures != index:
        raise SpecError(f"{place}.failures", f"is {row.failures}; it must be {index}: rows count 0, 1, 2 ...")
    if accept < accept_before:
        raise SpecError(f"{place}.accept_at", f"is {number(accept)}; it must not be less than the row before.")
    if reject and index == 0:
        raise SpecError(f"{place}.reject_by", "cannot apply when nothing has failed. Remove it.")
    if reject > accept or (reject == accept and not is_last):
        raise SpecError(
            f"{place}.reject_by",
            f"is {number(reject)}; it must be less than that row's accept_at, {number(accept)}, or the lines cross.",
        )
    if reject < reject_before:
        found = number(reject) if reject else "missing"
        raise SpecError(
            f"{place}.reject_by", f"is {found}; it must be at least that of the row before, {number(reject_before)}."
        )


@attrs.define
class BoundarySearch:
    """Keeps the boundary that meets both risks with the least sum of expected lengths at requirement and goal.

    Args:
        claim: It must have a goal and a producer's risk.
        layout_for: The layout that runs a boundary.
    """

    claim: Claim
    layout_for: Callable[[Boundary], Layout]
    best: Boundary | None = attrs.field(default=None, init=False)
    _shortest: float = attrs.field(default=math.inf, init=False)
    # The log of the price of accepting is level - tilt / 2, and that of rejecting is level + tilt / 2.
    _level: float = attrs.field(default=4.0, init=False)
    _tilt: float = attrs.field(default=0.0, init=False)
    _misses: dict[object, tuple[float, float]] = attrs.field(factory=dict, init=False)

    def offer(self, boundary: Boundary) -> bool:
        """Make a boundary `best` if it meets both risks and is the shortest so far, and say whether it is."""
        self._missed_by(boundary, None)
        return self.best is boundary

    def _missed_by(self, boundary: Boundary, rough: Callable[[Boundary], Layout] | None) -> tuple[float, float]:
        """The logs of the consumer's and the producer's risk over their limits. Many prices give the same boundary."""
        key = (rough is None, tuple(boundary.accept_at), tuple(boundary.reject_by.items()))
        if key in self._misses:
            return self._misses[key]
        claim = self.claim
        layout = (rough or self.layout_for)(boundary)
        qualities = floats([claim.required, claim.goal or 0])
        consumer_risk, goal_passes = layout.oc(qualities).tolist()
        if not rough and claim.meets_consumer_risk(consumer_risk) and claim.meets_producer_risk(1 - goal_passes):
            length = float(layout.expected_time(qualities).sum())
            if length < self._shortest:
                self.best = boundary
                self._shortest = length
        consumer_miss = math.log(max(consumer_risk, 1e-300) / claim.consumer_risk)
        producer_miss = math.log(max(1 - goal_passes, 1e-300) / (claim.producer_risk or 1))
        return self._misses.setdefault(key, (consumer_miss, producer_miss))

    def tune(
        self,
        cheapest: Callable[[float, float], Boundary],
        *,
        step: float = 1.0,
        slack: float = 1e-4,
        rough: Callable[[Boundary], Layout] | None = None,
    ) -> None:
        """Two nested searches in one dimension, each bracketed, so that neither can stall as a joint one does.

        The inner one tilts the prices until both risks miss their limits alike. The outer one raises both prices until
        they no longer miss.

        Args:
            cheapest: The cheapest boundary at a price for accepting a bad lot, and one for rejecting a good lot. Their
                unit is the mean length of test that a bad lot takes to give one failure.
            step: The first step, in the log of a price, away from those that the last call found.
            slack: How close to the limits is close enough. Rounded risks move in steps, so less may gain nothing.
            rough: A quicker layout, only to get near the right prices. No boundary then becomes `best`.
        """

        def excess(level: float) -> float:
            worse_miss: dict[float, float] = {}

            def imbalance(tilt: float) -> float:
                boundary = cheapest(math.exp(level - tilt / 2), math.exp(level + tilt / 2))
                consumer_miss, producer_miss = self._missed_by(boundary, rough)
                worse_miss[tilt] = max(consumer_miss, producer_miss)
                return producer_miss - consumer_miss

            find_root(imbalance, self._tilt, step=step / 2, bounds=(-40, 40), x_tolerance=slack / 10, y_tolerance=slack)
            self._tilt = min(worse_miss, key=lambda tilt: worse_miss[tilt])
            return worse_miss[self._tilt] + slack

        self._level = find_root(
            excess, self._level, step=step, bounds=(0, 24), x_tolerance=2 * slack, y_tolerance=slack
        )
