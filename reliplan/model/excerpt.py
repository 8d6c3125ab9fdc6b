"""A log's cells as the lab kept them, for a report."""

from collections.abc import Mapping, Sequence
from typing import Literal

import attrs

MOST_ROWS = 200
PassedOver = Literal["harmless", "setting", "measurement", "cause", "share", "so_far", "other_time", "unknown"]
"""Why a column is not read. The audit checks that its cells bear the reason out."""


@attrs.frozen
class Excerpt:
    titles: Sequence[str] = ()
    rows: Mapping[int, Sequence[str]] = attrs.field(factory=dict)
    """By row number, in order. A long log gives its failures and its first rows, MOST_ROWS in all."""
    is_whole: bool = True
    passed_over: Mapping[str, PassedOver] = attrs.field(factory=dict)
    """By title: the filled columns that were not read, apart from those that the user ignored."""
    remarks: Mapping[str, Sequence[int]] = attrs.field(factory=dict)
    """Each remark beside a good result, with its rows."""
