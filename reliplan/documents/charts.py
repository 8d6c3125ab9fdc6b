"""Charts as SVG that reads in black and white."""

import math
import zlib
from collections.abc import Sequence
from typing import Any

import attrs

from ..analysis.curves import ticks
from ..base.wording import number
from ..model.procedure import Chart, Point, Series
from .jinja import render
from .model import Image

# Sizes in the SVG's own units.
_WIDTH = 640
_RIGHT = 610
_PLOT_HEIGHT = 185
_LETTER_WIDTH = 7
_LEGEND_LINE_HEIGHT = 18

_REGION_STYLES = ("accept", "reject")
_DASHES = ("", "8 4", "2 3", "9 3 2 3", "14 5", "5 2 1 2 1 2")


@attrs.frozen
class _Axis:
    """The values from `low` to `high`, drawn from the position `start` to `end`."""

    marks: Sequence[float]
    low: float
    high: float
    start: float
    end: float
    log: bool = False

    def place(self, value: float) -> float:
        """The position of a value, or of the nearer end if it is off the axis."""
        if self.log:
            share = (math.log(value) - math.log(self.low)) / (math.log(self.high) - math.log(self.low))
        else:
            share = (value - self.low) / (self.high - self.low)
        share = min(1, max(0, share))
        return round(self.start + (self.end - self.start) * share, 1)

    def labelled(self) -> list[tuple[float, str]]:
        """The position and the text of each tick."""
        return [(self.place(mark), _label(mark)) for mark in self.marks if self.low <= mark <= self.high]

    def minor(self, whole: bool) -> list[float]:
        """Lines between the ticks, for marking by hand."""
        step = self.marks[1] - self.marks[0]
        parts = _parts_of(step, whole)
        places = []
        for mark in self.marks:
            for part in range(1, parts):
                value = mark + step * part / parts
                if self.low < value < self.high:
                    places.append(self.place(value))
        return places


def _parts_of(step: float, whole: bool) -> int:
    """Into how many parts the step between two ticks divides roundly and, if `whole`, in whole numbers."""
    first_digit = f"{step:e}"[0]
    finest = 4 if first_digit == "2" else 5
    if not whole or step % finest == 0:
        return finest
    if step % 2 == 0:
        return 2
    return 1


def _label(value: float) -> str:
    if value == 0 or 1e-5 <= abs(value) < 1e8:
        return number(value)
    if abs(value) < 1e-5:
        return f"{value:.12g}"
    return _power(value)


def _power(value: float) -> str:
    mantissa, exponent = f"{value:.9e}".split("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"


def _legend(chart: Chart, left: int) -> tuple[list[tuple[int, int]], int]:
    """The position of each series' entry in the legend, and that of the top of the plot below it."""
    places = []
    cursor = left
    line = 0
    for series in chart.series:
        width = 52 + _LETTER_WIDTH * len(series.label)
        if cursor + width > _WIDTH and cursor > left:
            cursor = left
            line += 1
        places.append((cursor, 12 + _LEGEND_LINE_HEIGHT * line))
        cursor += width
    return places, 30 + _LEGEND_LINE_HEIGHT * line


def _far_corner(points: Sequence[Point]) -> Point:
    """The greatest x and the greatest y."""
    right = max((x for x, _ in points), default=math.inf)
    top = max((y for _, y in points), default=math.inf)
    return right, top


def _positions(series: Series, regions_corner: Point, x_axis: _Axis, y_axis: _Axis) -> list[Point]:
    """Where a series' points are drawn, without repeats.

    A region that touches the edge of the regions goes on to the edge of the chart.
    """
    right, top = regions_corner
    is_region = series.style in _REGION_STYLES
    positions: list[Point] = []
    for x, y in series.points:
        across = x_axis.end if is_region and x >= right else x_axis.place(x)
        down = y_axis.end if is_region and y >= top else y_axis.place(y)
        if not positions or positions[-1] != (across, down):
            positions.append((across, down))
    return positions


def _appearance(series: Series, chart: Chart) -> dict[str, Any]:
    """What tells a series from the others without colour. Once the dashes run out, they repeat in grey."""
    dashes = ""
    grey = False
    if series.style == "line":
        lines = [other for other in chart.series if other.style == "line"]
        index = lines.index(series)
        dashes = _DASHES[index % len(_DASHES)]
        grey = index >= len(_DASHES)
    filled = False
    if series.style == "marks":
        marks = [other for other in chart.series if other.style == "marks"]
        filled = marks.index(series) == 0
    return {"label": series.label, "style": series.style, "dashes": dashes, "grey": grey, "filled": filled}


def draw_chart(chart: Chart) -> Image:
    """Draw a chart. One with accept or reject regions gets a fine grid, for plotting a test by hand."""
    points = [point for series in chart.series for point in series.points]
    region_points = [point for series in chart.series if series.style in _REGION_STYLES for point in series.points]
    xs = [x for x, _ in points]
    highest = max(y for _, y in points)

    if region_points:
        x_marks = ticks(0, max(xs), whole=chart.whole_x, log=chart.log_x, most=8)
    else:
        x_marks = ticks(min(xs), max(xs), whole=chart.whole_x, log=chart.log_x, most=6)
    lowest = 0 if chart.y_from_zero else min(y for _, y in points)
    heights = [{y for _, y in each.points} for each in chart.series if each.style == "line"]
    if not chart.y_from_zero and ({lowest} in heights or {highest} in heights):  # The frame would hide that line.
        room = (highest - lowest) / 50
        lowest, highest = lowest - room, highest + room
    y_marks = ticks(
        lowest, highest if highest > lowest else lowest + 1, whole=chart.whole_y, most=14 if chart.whole_y else 6
    )

    left = 38 + _LETTER_WIDTH * max(len(_label(mark)) for mark in y_marks)
    legend_places, top = _legend(chart, left)
    bottom = top + _PLOT_HEIGHT
    x_axis = _Axis(x_marks, low=x_marks[0], high=x_marks[-1], start=left, end=_RIGHT, log=chart.log_x)
    if chart.whole_y:
        y_axis = _Axis(y_marks, low=-0.5, high=highest, start=bottom, end=top)
    else:
        y_axis = _Axis(y_marks, low=y_marks[0], high=y_marks[-1], start=bottom, end=top)

    regions_corner = _far_corner(region_points)
    drawn = []
    for series, legend_place in zip(chart.series, legend_places, strict=True):
        positions = _positions(series, regions_corner, x_axis, y_axis)
        drawn.append({**_appearance(series, chart), "points": positions, "legend": legend_place})

    svg = render(
        "chart.svg.j2",
        id=f"hatch-{zlib.crc32(chart.title.encode()):x}",
        title=chart.title,
        x_label=chart.x_label,
        y_label=chart.y_label,
        frame={"left": left, "right": _RIGHT, "top": top, "bottom": bottom, "width": _WIDTH},
        x_ticks=x_axis.labelled(),
        y_ticks=y_axis.labelled(),
        x_minor=x_axis.minor(chart.whole_x) if region_points else [],
        y_minor=y_axis.minor(chart.whole_y) if region_points else [],
        series=drawn,
    )
    return Image(chart.title, svg, chart.note)
