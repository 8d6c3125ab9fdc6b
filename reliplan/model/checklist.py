"""The data sheet of a test with checks: a grid that is the same on paper, in a blank log, and to the reader."""

from collections.abc import Sequence
from functools import cached_property

import attrs

from ..base.wording import number

TICKS_SO_FAR = "Total ticks so far"
CROSSES_SO_FAR = "Total crosses so far"


@attrs.frozen(kw_only=True, slots=False)
class Checklist:
    times: Sequence[float]
    time_unit: str
    rows: int
    by_station: bool
    """Whether a row is a station, whose unit is restored after a cross. Each check then has running totals."""
    has_stage: bool

    @property
    def lead_titles(self) -> list[str]:
        if self.by_station:
            return ["Station"]
        return ["No.", "Serial number", "Stage"] if self.has_stage else ["No.", "Serial number"]

    @cached_property
    def check_titles(self) -> dict[str, float]:
        """Each check's time, by its column's title. A unit of several words would not read back."""
        unit = f" {self.time_unit}" if self.time_unit.isalpha() else ""
        return {f"{number(time)}{unit}": time for time in self.times}

    @property
    def totals(self) -> list[str]:
        """The labels of the rows under the grid."""
        return [TICKS_SO_FAR, CROSSES_SO_FAR] if self.by_station else []

    def is_row_label(self, text: str) -> bool:
        """Whether the blank sheet has this at the start of a row."""
        return text in self.totals or (text.isascii() and text.isdigit() and len(text) < 9 and int(text) <= self.rows)
