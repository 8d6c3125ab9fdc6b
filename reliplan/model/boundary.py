"""The rule that most plans are: accept when a clock reaches a(k), and reject if failure k comes by r(k)."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal

import attrs

from ..base.wording import number
from .procedure import Chart, Point, Series, Table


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

    def accept_time(self, failures: int) -> float:
        return self.accept_at[bisect_right(self.failures_from, failures) - 1]

    def bands(self) -> Iterator[tuple[int, int, float]]:
        """The first and last failure count of each run that shares a rule, and its accept time."""
        early = (k + step for k in self.reject_by for step in (0, 1))
        starts = sorted(k for k in {*self.failures_from, *early} if k <= self.allowed_failures)
        for first, following in zip(starts, [*starts[1:], self.allowed_failures + 1], strict=True):
            yield first, following - 1, self.accept_time(first)

    def until(self, failures: int, reading: float) -> "Boundary":
        """The boundary that accepts each result at least as good as this many failures at this reading."""
        kept = bisect_right(self.failures_from, failures)
        return Boundary(
            [min(time, reading) for time in self.accept_at[:kept]],
            reject_by={k: time for k, time in self.reject_by.items() if k <= failures},
            failures_from=self.failures_from[:kept],
            allowed_failures=failures,
        )

    def replay(self, failures: Iterable[tuple[float, int]]) -> Crossing:
        """Follow failures, given in order as (reading, count). One exactly on a boundary comes before it."""
        total, last, path = 0, 0.0, []
        for reading, count in failures:
            if reading > max(self.accept_time(total), last):
                break
            before, total, last = total, total + count, reading
            path.append((reading, total))
            if total > self.allowed_failures:
                return Crossing("reject", reading, total, path)
            if self.reject_by and any(reading <= self.reject_by.get(k, -1) for k in range(before + 1, total + 1)):
                return Crossing("reject-early", reading, total, path)
        return Crossing("accept", max(self.accept_time(total), last), total, path)

    def table(self, clock: str) -> Table:
        """The decision table. `clock` names the reading, such as "hours"."""
        early = bool(self.reject_by)
        columns = ["Failures so far", *[f"REJECT if that failure came at or before ({clock})"] * early]
        rows = []
        for first, last, time in self.bands():
            limit = number(self.reject_by[first]) if first in self.reject_by else "—"
            rows.append([span(first, last), *[limit] * early, number(time)])
        rows.append([f"{self.allowed_failures + 1} or more", *(["REJECT at any time", "—"] if early else ["REJECT"])])
        return Table([*columns, f"ACCEPT on reaching ({clock})"], rows)

    def chart(self, x_label: str, *, labels: tuple[str, str] = ("ACCEPT", "REJECT"), whole: bool = False) -> Chart:
        """The decision chart, with a lane for each failure count."""
        right, top = max(self.accept_at) * 1.08, self.allowed_failures + 1.5 + self.allowed_failures // 12
        accept: list[Point] = [(right, -0.5)]
        reject: list[Point] = []
        for first, last, time in self.bands():
            accept += [(time, first - 0.5), (time, last + 0.5)]
            if reject or first in self.reject_by:
                limit = self.reject_by.get(first, 0.0)
                reject += [(0.0, first - 0.5)] * (not reject) + [(limit, first - 0.5), (limit, last + 0.5)]
        edge = self.allowed_failures + 0.5
        return Chart(
            title="Decision chart",
            x_label=x_label,
            y_label="Failures",
            series=[
                Series(labels[0], [*accept, (right, edge)], "accept"),
                Series(labels[1], [*(reject or [(0, edge)]), (right, edge), (right, top), (0, top)], "reject"),
            ],
            note="Start at the left, at 0 failures. Draw to the right as the test runs, and step up at each failure. "
            "The test ends when the line meets a shaded area. Close to an edge, the table decides.",
            whole_x=whole,
            whole_y=True,
        )


def span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first} to {last}"
