"""One row of a log, and sums over many."""

import math
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from operator import attrgetter
from types import MappingProxyType
from typing import Any, Literal

import attrs

NO_EXTRA: Mapping[str, Any] = MappingProxyType({})
State = Literal["failed", "running", "suspended", "passed", "removed"]


@attrs.frozen(weakref_slot=False)
class Event:
    """One row of a log.

    Args:
        state: What became of the unit. One that is `suspended` or `passed` was alive at its own time, and no more
            is known.
        time: The clock's reading, in the spec's unit.
        count: How many units the row stands for.
        unit: The unit's name, if it has one. Rows with the same name are readings of one unit.
        last_ok: For a failure found at an inspection, when the unit was last seen working.
        stage: 1 for a unit that started the test, 2 for one of a second stage, 0 for a replacement.
        note: The operator's remark.
        row: The row's number in its file, for messages.
        extra: The cells of any columns that are the procedure's own: text, or a `Column`'s type.
        non_relevant: Whether this `removed` unit failed, and the engineer has charged the failure to something else.
    """

    state: State
    time: float = 0.0
    count: int = 1
    unit: str = ""
    last_ok: float | None = None
    stage: int = 1
    note: str = ""
    row: int = 0
    extra: Mapping[str, Any] = attrs.field(default=NO_EXTRA, hash=False)
    non_relevant: bool = False

    def __reduce__(self) -> tuple[Any, ...]:
        """A decision holds its log, and must still copy and pickle, which a read-only `extra` would not."""
        values = attrs.asdict(self, recurse=False) | {"extra": dict(self.extra)}
        return type(self), tuple(values.values())

    @property
    def age(self) -> float:
        """The time that counts. A failure found at an inspection is placed just after `last_ok`."""
        if self.last_ok is None:
            return self.time
        return min(self.time, math.nextafter(self.last_ok, math.inf))

    @property
    def shown(self) -> float:
        """The time for which the unit is known to have worked."""
        return self.time if self.last_ok is None else self.last_ok


def name_key(name: str) -> str:
    """One spelling of a unit's name: "sn 1" is "SN-1"."""
    text = name if name.isascii() else unicodedata.normalize("NFKC", name)  # East Asian keyboards type wide letters.
    key = text.upper().replace(" ", "-").replace("_", "-")
    return name if key == name else key  # Sharing the string saves memory in a long log.


def in_order(failures: Iterable[tuple[float, int]]) -> list[tuple[float, int]]:
    """The (time, count) pairs by time, with those of the same time merged."""
    merged: dict[float, int] = {}
    for time, count in failures:
        merged[time] = merged.get(time, 0) + count
    return sorted(merged.items())


def units_by(events: Iterable[Event], field: str) -> Counter[Any]:
    """How many units have each value of a field. Counting the pairs first keeps a long log's loop out of Python."""
    units: Counter[Any] = Counter()
    for (value, count), rows in Counter(map(attrgetter(field, "count"), events)).items():
        units[value] += count * rows
    return units


def times_shown(units: Sequence[Event]) -> list[tuple[float, int]]:
    """Each time for which units are known to have worked, and how many did."""
    rows = Counter(map(attrgetter("time", "last_ok", "count"), units))
    return [(time if last_ok is None else last_ok, count * alike) for (time, last_ok, count), alike in rows.items()]
