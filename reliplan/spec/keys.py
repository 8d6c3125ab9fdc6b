"""The types of spec keys. Each carries its range, for the reader, the schema and the docs alike."""

from collections.abc import Sequence
from typing import Annotated, Any

import attrs

from ..base import limits
from ..base.errors import SpecError
from ..base.wording import listed, number


@attrs.frozen
class Range:
    """The values that a number may take, ends included: `Annotated[float, Range(0, 100)]`."""

    low: float
    high: float
    percent: bool = False
    """Whether a string such as "80%" is read too."""
    wording: str = ""

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high

    def __str__(self) -> str:
        return self.wording or f"from {number(self.low)} to {number(self.high)}"


POSITIVE = Range(1e-30, 1e30, wording="greater than 0 (from 1e-30 to 1e30)")
PROBABILITY = Range(1e-12, 1 - 1e-12, percent=True, wording="between 0 and 1")

Positive = Annotated[float, POSITIVE]
Time = Annotated[float, POSITIVE, "time"]
NonNegative = Annotated[float, Range(0, 1e30, wording="at least 0 (up to 1e30)")]
Probability = Annotated[float, PROBABILITY]
Units = Annotated[int, Range(1, limits.MAX_UNITS)]
Failures = Annotated[int, Range(0, limits.MAX_UNITS)]
Count = Annotated[int, Range(0, limits.LOT_SIZE)]
Text = Annotated[str, "a number or a date is taken as its text"]
Lines = Annotated[tuple[str, ...], "one string is taken as a list of one"]


def key(doc: str, default: Any = attrs.NOTHING) -> Any:
    """A key of a spec table. Without a default it is required. `doc` goes into the schema and the key reference."""
    if not isinstance(doc, str):
        raise TypeError("key() takes the key's description first, and then its default")
    return attrs.field(default=default, kw_only=True, metadata={"doc": doc})


def given(table: object, *names: str) -> list[str]:
    """Which of these optional keys the user set."""
    return [name for name in names if getattr(table, name, None) is not None]


def one_of(table: object, *ways: str | Sequence[str], required: bool = True) -> None:
    """Check that a table states something in just one way. A way is a key, or keys that go together."""
    groups = [(way,) if isinstance(way, str) else way for way in ways]
    used = [(group, found) for group in groups if (found := given(table, *group))]
    if len(used) > 1:
        raise SpecError(used[1][1][0], f"and {used[0][1][0]} are two ways to state one thing. Keep one of them.")
    if used and (missing := [name for name in used[0][0] if name not in used[0][1]]):
        raise SpecError(missing[0], f"is missing; {used[0][1][0]} needs it.")
    if required and not used:
        raise SpecError("", f"needs {listed(' with '.join(group) for group in groups)}.")
