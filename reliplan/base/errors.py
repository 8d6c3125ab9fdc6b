"""The errors that reliplan raises on purpose. Each message names the cause and the cure."""

from collections.abc import Iterable
from typing import NamedTuple

_MOST_SHOWN = 50


class ReliplanError(Exception):
    """Base of every error that reliplan raises on purpose."""


class Problem(NamedTuple):
    """One fault in a spec. The key and the message read together as a sentence."""

    key: str
    message: str
    place: str = ""

    def __str__(self) -> str:
        sentence = f"{self.key} {self.message}".strip()
        if self.place:
            return f"{self.place}: {sentence}"
        return sentence


class UnknownKey(Problem):
    """A key that its table does not take. Callers tell it from other problems by its type, not by its words."""

    __slots__ = ()


class SpecError(ReliplanError):
    """A spec, saved plan or argument is wrong, or no plan can meet it.

    `SpecError("test.units", "is 1; it must be at least 2.")`. The core adds the file and the line.

    Args:
        key: The dotted key at fault. In a table's `check_*` method it is relative to that table.
        message: The rest of the sentence that the key starts, and then the cure.

    Attributes:
        problems: Every `Problem` that this error reports.
    """

    def __init__(self, key: str, message: str) -> None:
        super().__init__(key, message)
        self.problems = [Problem(key, message)]

    @classmethod
    def of(cls, problems: Iterable[Problem]) -> "SpecError":
        """One error that reports several problems."""
        error = cls("", "")
        error.problems = list(problems)
        return error

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_MOST_SHOWN]]
        if len(self.problems) > _MOST_SHOWN:
            lines.append(f"... and {len(self.problems) - _MOST_SHOWN} more.")
        return "\n".join(lines)


class LogError(ReliplanError):
    """A log is unreadable, ambiguous or contradicts itself.

    Its one argument is the message, which names the row, the cause and the cure.
    """

    map: str = ""
    """The map that was used, as TOML, if reading got that far."""


class OutputError(ReliplanError):
    """A file cannot be written. Whatever was at its path is unchanged."""


class PluginError(ReliplanError):
    """A family is broken: the fault is its author's, not the user's."""
