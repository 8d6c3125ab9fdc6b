"""A boundary as the operator sees it: a decision table and a decision chart."""

import attrs

from ..base.wording import number, range_label
from ..model import boundary as rules
from ..model.procedure import Chart, Point, Series, Table


def decision_table(boundary: rules.Boundary, clock: str) -> Table:
    """`clock` names the reading, such as "hours"."""
    accept_title = f"ACCEPT on reaching ({clock})"
    too_many = f"{boundary.allowed_failures + 1} or more"
    if not boundary.reject_by:
        rows = [[range_label(first, last), number(time)] for first, last, time in boundary.bands()]
        return Table(["Failures so far", accept_title], [*rows, [too_many, "REJECT"]])
    rows = []
    for first, last, time in boundary.bands():
        limit = number(boundary.reject_by[first]) if first in boundary.reject_by else "—"
        rows.append([range_label(first, last), limit, number(time)])
    reject_title = f"REJECT if that failure came at or before ({clock})"
    return Table(["Failures so far", reject_title, accept_title], [*rows, [too_many, "REJECT at any time", "—"]])


def decision_chart(
    boundary: rules.Boundary, x_label: str, *, labels: tuple[str, str] = ("ACCEPT", "REJECT"), whole: bool = False
) -> Chart:
    """A lane for each failure count, with the regions in which the test ends. `whole` is for a clock that counts."""
    right = max(boundary.accept_at) * 1.08
    last_lane = boundary.allowed_failures + 0.5
    top = boundary.allowed_failures + 1.5 + boundary.allowed_failures // 12
    accept: list[Point] = [(right, -0.5)]
    for first, last, time in boundary.bands():
        accept += [(time, first - 0.5), (time, last + 0.5)]
    reject = _early_rejections(boundary) or [(0, last_lane)]
    return Chart(
        title="Decision chart",
        x_label=x_label,
        y_label="Failures",
        series=[
            Series(labels[0], [*accept, (right, last_lane)], "accept"),
            Series(labels[1], [*reject, (right, last_lane), (right, top), (0, top)], "reject"),
        ],
        note="Start at the left, at 0 failures. Draw to the right as the test runs, and step up at each failure. "
        "The test ends when the line meets a shaded area. It is only a guide: the steps decide.",
        whole_x=whole,
        whole_y=True,
    )


def _early_rejections(boundary: rules.Boundary) -> list[Point]:
    """The staircase of `reject_by`, from its first lane up."""
    points: list[Point] = []
    for first, last, _ in boundary.bands():
        if not points and first in boundary.reject_by:
            points.append((0.0, first - 0.5))
        if points:
            limit = boundary.reject_by.get(first, 0.0)
            points += [(limit, first - 0.5), (limit, last + 0.5)]
    return points


@attrs.frozen
class Boundary(rules.Boundary):
    """With k failures so far, accept when the clock reaches `accept_at[k]`.

    This is the boundary that plugins use. It is the plain rule, with the two functions above as its methods.
    """

    table = decision_table
    chart = decision_chart
