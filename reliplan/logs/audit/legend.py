"""A key on the sheet that gives a letter another meaning than the one in which it was read: "S = sporadic fault"."""

import re
from collections.abc import Iterator, Sequence

from ...base.wording import brief
from ..proposal import Proposal
from ..remarks import tells_of_trouble
from ..sheets import Row
from ..states import FAILED, code_of, relevance_of, state_in_words
from ..vocabulary import finder, plain
from .fields import line_of

_ENTRY = re.compile(r"(?<![\w/])([A-Za-z]|NR) ?[=＝] ?([^\W\d][^,;=，；]*)")
_NO_FAILURE = (
    "states.passed", "states.running", "states.suspended", "states.removed", "states.non-relevant", "titles.passed",
    "parts.sound", "cells.routine", "cells.yes",
)  # fmt: skip


def questions(proposal: Proposal, lines: Sequence[Row]) -> Iterator[str]:
    for row, cells in lines:
        for letter, meaning in _ENTRY.findall(line_of(cells)):
            if _was_read_as_no_failure(proposal, code_of(letter)) and not _says_no_failure(meaning):
                yield (
                    f'Row {row} says that {letter} is "{brief(meaning.strip())}", and it was not counted as a failure. '
                    f'Write the result in words, or add --ignore "row {row}".'
                )


def _was_read_as_no_failure(proposal: Proposal, code: str) -> bool:
    if any(code in map(code_of, words) for words in proposal.given.states.values()):
        return False
    for column in proposal.roles.get("state", ()):
        state = proposal.codes[column].get(code) or state_in_words(code)
        if state and state not in FAILED and code in map(code_of, column.sample):
            return True
    in_use = any(code in map(code_of, column.sample) for column in proposal.roles.get("relevant", ()))
    return in_use and relevance_of(code) is False


def _says_no_failure(meaning: str) -> bool:
    said = plain(meaning)
    return bool(finder(*_NO_FAILURE).search(said) or said.startswith("no ")) and not _is_only_trouble(meaning)


def _is_only_trouble(meaning: str) -> bool:
    """True of "stopped working", and not of "non-relevant failure"."""
    return tells_of_trouble(meaning) and not finder("states.non-relevant").search(plain(meaning))
