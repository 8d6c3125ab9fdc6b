"""Charts as SVG that reads in black and white."""

import math
import zlib
from collections.abc import Sequence

import attrs

from ..analysis.curves import ticks
from ..base.wording import number
from ..model.procedure import Chart, Series
from .jinja import render
from .model import Image

_WIDTH, _RIGHT, _PLOT_HEIGHT = 640, 610, 185
_DASHES = ("", "8 4", "2 3", "9 3 2 3", "14 5", "5 2 1 2 1 2")


@attrs.frozen
class _Axis:
    marks: Sequence[float]
    low: float
    high: float
    start: float
    end: float
    log: bool = False

    def place(self, value: float) -> float:
        low, high, at = (math.log(x) if self.log else x for x in (self.low, self.high, value))
        return round(self.start + (self.end - self.start) * min(1, max(0, (at - low) / (high - low))), 1)

    def labelled(self) -> list[tuple[float, str]]:
        return [(self.place(mark), _label(mark)) for mark in self.marks if self.low <= mark <= self.high]

    def minor(self, whole: bool) -> list[float]:
        """Lines between the ticks, for marking by hand."""
        step = self.marks[1] - self.marks[0]
        parts = next(n for n in (4 if f"{step:e}"[0] == "2" else 5, 2, 1) if not whole or step % n == 0)
        values = (mark + step * part / parts for mark in self.marks for part in range(1, parts))
        return [self.place(value) for value in values if self.low < value < self.high]


def _label(value: float) -> str:
    return (
        number(value)
        if value == 0 or 1e-5 <= abs(value) < 1e8
        else f"{value:.12g}"
        if abs(value) < 1e-5
        else _power(value)
    )


def _power(value: float) -> str:
    mantissa, exponent = f"{value:.9e}".split("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"


def _stretched(series: Series, right: float, top: float, x: _Axis, y: _Axis) -> list[tuple[float, float]]:
    """A region that touches the edge of the regions goes on to the edge of the chart."""
    region = series.style in ("accept", "reject")
    placed = [
        (x.end if region and px >= right else x.place(px), y.end if region and py >= top else y.place(py))
        for px, py in series.points
    ]
    return [point for point, before in zip(placed, [None, *placed], strict=False) if point != before]


def draw_chart(chart: Chart) -> Image:
    xs, ys = zip(*(point for series in chart.series for point in series.points), strict=True)
    regions = [point for series in chart.series if series.style in ("accept", "reject") for point in series.points]
    right, top = (max((point[index] for point in regions), default=math.inf) for index in (0, 1))
    x_marks = ticks(0 if regions else min(xs), max(xs), whole=chart.whole_x, log=chart.log_x, most=8 if regions else 6)
    y_marks = ticks(0, max(ys) or 1, whole=chart.whole_y, most=14 if chart.whole_y else 6)
    left = 38 + 7 * max(len(_label(mark)) for mark in y_marks)
    legend, cursor, line = [], left, 0
    for series in chart.series:
        width = 52 + 7 * len(series.label)
        cursor, line = (left, line + 1) if cursor + width > _WIDTH and cursor > left else (cursor, line)
        legend.append((cursor, 12 + 18 * line))
        cursor += width
    ceiling = 30 + 18 * line
    x = _Axis(x_marks, x_marks[0], x_marks[-1], left, _RIGHT, chart.log_x)
    y = _Axis(y_marks, *((-0.5, max(ys)) if chart.whole_y else (0, y_marks[-1])), ceiling + _PLOT_HEIGHT, ceiling)  # type: ignore[call-arg]
    lines = [series for series in chart.series if series.style == "line"]
    drawn = [
        {
            "label": series.label,
            "style": series.style,
            "points": _stretched(series, right, top, x, y),
            "dashes": _DASHES[lines.index(series) % len(_DASHES)] if series in lines else "",
            "grey": series in lines and lines.index(series) >= len(_DASHES),
            "filled": [other for other in chart.series if other.style == "marks"][:1] == [series],
            "legend": place,
        }
        for series, place in zip(chart.series, legend, strict=True)
    ]
    svg = render(
        "chart.svg.j2",
        id=f"hatch-{zlib.crc32(chart.title.encode()):x}",
        title=chart.title,
        x_label=chart.x_label,
        y_label=chart.y_label,
        frame={"left": left, "right": _RIGHT, "top": ceiling, "bottom": y.start, "width": _WIDTH},
        x_ticks=x.labelled(),
        y_ticks=y.labelled(),
        x_minor=x.minor(chart.whole_x) if regions else [],
        y_minor=y.minor(chart.whole_y) if regions else [],
        series=drawn,
    )
    return Image(chart.title, svg, chart.note)
