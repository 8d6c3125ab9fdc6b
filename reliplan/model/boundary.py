"""The rule that most plans are: accept when a clock reaches a(k), and reject if failure k comes by r(k)."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, TypeVar

import attrs

AnyBoundary = TypeVar("AnyBoundary", bound="Boundary")


@attrs.frozen
class Crossing:
    """Where a test ends if nothing else fails."""

    kind: Literal["accept", "reject", "reject-early"]
    """Also the key of the step that says so."""
    reading: float
    failures: int
    path: Sequence[tuple[float, int]]


@attrs.frozen
class Boundary:
    """With k failures so far, accept when the clock reaches `accept_at[k]`.

    `Boundary([10, 16, 20])` rejects at failure 3. `Boundary([500], allowed_failures=4)` is a fixed-length test.
    """

    accept_at: Sequence[float]
    reject_by: Mapping[int, float] = attrs.field(
        factory=dict, kw_only=True, validator=attrs.validators.instance_of(dict)
    )
    """Reject if failure k comes at or before `reject_by[k]`."""
    failures_from: Sequence[int] = attrs.field(kw_only=True)
    """The first failure count of each entry in `accept_at`, if an entry serves several."""
    allowed_failures: int = attrs.field(kw_only=True)
    """One more than this rejects, whenever it comes. By default it is the last entry's count."""

    @failures_from.default
    def _each_count(self) -> Sequence[int]:
        return range(len(self.accept_at))

    @allowed_failures.default
    def _last_count(self) -> int:
        return self.failures_from[-1]

    @property
    def is_fixed(self) -> bool:
        """Whether the test has one length, and no early rejection."""
        return len(self.accept_at) == 1 and not self.reject_by

    def accept_time(self, failures: int) -> float:
        """The reading at which the lot is accepted with this many failures."""
        return self.accept_at[bisect_right(self.failures_from, failures) - 1]

    def bands(self) -> Iterator[tuple[int, int, float]]:
        """The first and last failure count of each run that shares a rule, and its accept time."""
        early = (k + step for k in self.reject_by for step in (0, 1))
        starts = sorted(k for k in {*self.failures_from, *early} if k <= self.allowed_failures)
        for first, following in zip(starts, [*starts[1:], self.allowed_failures + 1], strict=True):
            yield first, following - 1, self.accept_time(first)

    def until(self: AnyBoundary, failures: int, reading: float) -> AnyBoundary:
        """The boundary that accepts each result at least as good as this many failures at this reading."""
        kept = bisect_right(self.failures_from, failures)
        return type(self)(
            [min(time, reading) for time in self.accept_at[:kept]],
            reject_by={k: time for k, time in self.reject_by.items() if k <= failures},
            failures_from=self.failures_from[:kept],
            allowed_failures=failures,
        )

    def deciding_failure(self, end: Crossing) -> int:
        """The number of the failure that rejects. Of several at one reading, it is the first that does."""
        before = end.path[-2][1] if len(end.path) > 1 else 0
        counts = range(before + 1, min(end.failures, self.allowed_failures) + 1)
        too_early = (count for count in counts if end.reading <= self.reject_by.get(count, -1))
        return next(too_early, self.allowed_failures + 1)

    def replay(self, failures: Iterable[tuple[float, int]]) -> Crossing:
        """Follow failures, given in order as (reading, count). One exactly on a boundary comes before it."""
        total = 0
        last = 0.0
        path = []
        for reading, count in failures:
            if reading > max(self.accept_time(total), last):
                break
            counts = range(total + 1, total + count + 1)
            total += count
            last = reading
            path.append((reading, total))
            if total > self.allowed_failures:
                return Crossing("reject", reading, total, path)
            if self.reject_by and any(reading <= self.reject_by.get(k, -1) for k in counts):
                return Crossing("reject-early", reading, total, path)
        return Crossing("accept", max(self.accept_time(total), last), total, path)
