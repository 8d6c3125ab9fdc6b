"""The types of spec keys. Each carries its range, for the reader, the schema and the docs alike."""

from collections.abc import Sequence
from itertools import chain
from typing import Annotated, Any

import attrs

from ..base import limits
from ..base.errors import SpecError
from ..base.wording import listed, number


@attrs.frozen
class Range:
    """The values that a number may take, ends included: `Annotated[float, Range(0, 100)]`.

    Args:
        low: The least value.
        high: The greatest value.
        percent: Whether a string such as "80%" is read too.
        wording: What completes "it must be ...", in place of "from low to high".
        detail: Limits that few users meet. Errors add them in brackets, and the key reference leaves them out.
    """

    low: float
    high: float
    percent: bool = False
    wording: str = ""
    detail: str = attrs.field(default="", kw_only=True)

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high

    @property
    def summary(self) -> str:
        """The range in words, without its detail."""
        return self.wording or f"from {number(self.low)} to {number(self.high)}"

    def __str__(self) -> str:
        if self.detail:
            return f"{self.summary} ({self.detail})"
        return self.summary


POSITIVE = Range(1e-30, 1e30, wording="greater than 0", detail="from 1e-30 to 1e30")
PROBABILITY = Range(1e-12, 1 - 1e-12, percent=True, wording="between 0 and 1")

Positive = Annotated[float, POSITIVE]
"""A number greater than 0."""
Time = Annotated[float, POSITIVE, "time"]
"""A time greater than 0, in the spec's `time_unit`."""
NonNegative = Annotated[float, Range(0, 1e30, wording="at least 0", detail="up to 1e30")]
"""A number that is 0 or more."""
TimeOrZero = Annotated[NonNegative, "time"]
Percentage = Annotated[float, PROBABILITY, "signed"]
"""A share that must be written with its sign, as "0.65%"."""
Probability = Annotated[float, PROBABILITY]
"""A number strictly between 0 and 1, which may be written as "80%"."""
Units = Annotated[int, Range(1, limits.MAX_UNITS)]
"""A number of units to test, from 1 to `MAX_UNITS`."""
Failures = Annotated[int, Range(0, limits.MAX_UNITS)]
"""A number of failures in a test, from 0 to `MAX_UNITS`."""
Count = Annotated[int, Range(0, limits.LOT_SIZE)]
"""A whole number from 0 to the size of the largest lot."""
Text = Annotated[str, "a number or a date is taken as its text"]
Lines = Annotated[tuple[str, ...], "one string is taken as a list of one"]


def key(doc: str, default: Any = attrs.NOTHING) -> Any:
    """Declare a key of a spec table: `units: Units = key("The units on test.", 1)`.

    Args:
        doc: What the key means. It goes into the schema, the key reference and the error for a missing key.
        default: The value if the user gives none. Without one the key is required.

    Returns:
        A keyword-only attrs field.
    """
    if not isinstance(doc, str):
        raise TypeError("key() takes the key's description first, and then its default")
    return attrs.field(default=default, kw_only=True, metadata={"doc": doc})


def not_a_key(default: Any) -> Any:
    """Declare a field that the reader fills in, and that no spec can give."""
    return attrs.field(default=default, kw_only=True, repr=False, metadata={"is_key": False})


def key_like(pattern: str, doc: str) -> Any:
    """Declare an optional key whose name is any that fits a pattern. Its table gets that name as `name_given`."""
    return attrs.field(default=None, kw_only=True, metadata={"doc": doc, "pattern": pattern})


def given(table: object, *names: str) -> list[str]:
    """Which of these optional keys the user set."""
    return [name for name in names if getattr(table, name, None) is not None]


def one_of(table: object, *ways: str | Sequence[str], required: bool = True) -> None:
    """Check that a table states something in just one way.

    Args:
        table: The table, usually `self` in a `check_*` method. A key that is None counts as not given.
        *ways: Each is a key, or a sequence of keys that go together.
        required: Whether one of the ways must be used.

    Raises:
        SpecError: If two ways are used, or part of one, or none when one is required.
    """
    groups = [(way,) if isinstance(way, str) else way for way in ways]
    set_keys = set(given(table, *chain.from_iterable(groups)))
    used = [group for group in groups if set_keys.intersection(group)]
    if not used:
        if required:
            choices = listed(" with ".join(group) for group in groups)
            raise SpecError("", f"needs {choices}.")
        return
    present = given(table, *used[0])
    if len(used) > 1:
        rival = given(table, *used[1])[0]
        raise SpecError(rival, f"and {present[0]} are two ways to state one thing. Keep one of them.")
    for name in used[0]:
        if name not in present:
            raise SpecError(name, f"is missing; {present[0]} needs it.")
