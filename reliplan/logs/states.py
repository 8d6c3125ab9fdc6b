"""Reading one cell as a result."""

import re
from collections.abc import Sequence
from functools import lru_cache

from .cells import tidy
from .sheets import Cell
from .vocabulary import WORDS, finder, plain, spelling, spellings

ALIVE = ("running", "suspended", "passed")
FAILED = ("failed", "left", "interval")
"""`left` is a failure at some time before the row's, and `interval` one between its two times."""
PENDING = "pending"

_PIECES = re.compile(r"\s[-–—]\s|[-–—:;,(/（]|\n|(?<=[^\x00-\u02ff])\s*(?=[A-Za-z])|(?<=[A-Za-z])\s*(?=[^\x00-\u02ff])")
_FAILED_OF_TESTED = re.compile(r"(?P<word>[^\d(]*)\(?(?P<some>\d{1,7}) ?/ ?(?P<tested>\d{1,7})\)?")


@lru_cache(maxsize=4096)
def code_of(cell: Cell) -> str:
    """A cell in one spelling: 1, 1.0 and "1,0" are one code, and so are "N.I.O." and "nio"."""
    text = tidy(str(cell)[:200])
    whole = re.fullmatch(r"(-?\d+)([.,]0*)?", text)
    return whole[1] if whole else spelling(text)


@lru_cache(maxsize=4096)
def state_in_words(cell: Cell) -> str | None:
    """The state that a cell names in any language, PENDING for a check not yet made, or None.

    A failure may go on with its details, as in "Fail - seal leak". A pass may not: "Pass after rework" is no pass.
    """
    text = tidy(str(cell)[:200])
    if "?" in text:
        return None
    pieces = [WORDS.states.get(code_of(piece)) for piece in _PIECES.split(text) if piece.strip(" )）")]
    has_a_sign = any(not char.isalnum() and char in WORDS.states for char in text)  # Which code_of would drop.
    if code_of(text) in WORDS.states and not has_a_sign:
        return WORDS.states[code_of(text)]
    if code_of(text) in spellings("cells.pending"):
        return PENDING
    if pieces and len(set(pieces)) == 1:
        return pieces[0]
    first, details = re.split(r"[\s:;,(（-]|$", text, maxsplit=1)
    if WORDS.states.get(code_of(first)) == "failed" and WORDS.states.get(code_of(details)) == "non-relevant":
        return "non-relevant"
    # "Failure: none" is no failure, and "Fail (x2)" is more than one.
    if code_of(details) in spellings("cells.nothing") or finder("remarks.repeats").search(plain(details)):
        return None
    starts_failed = WORDS.states.get(code_of(first)) == "failed" and len(first) > 1
    if (starts_failed or pieces[:1] == ["failed"]) and set(pieces) <= {"failed", None}:
        return "failed"
    return None


def failed_of_tested(cell: Cell) -> tuple[int, int] | None:
    """The two numbers of "1/77" or "Pass (20/20)". "76/77" may count passes, so it is not read."""
    found = _FAILED_OF_TESTED.fullmatch(tidy(str(cell)[:40]))
    if found is None:
        return None
    some, tested = int(found["some"]), int(found["tested"])
    if word := found["word"].strip():
        return (0, tested) if state_in_words(word) == "passed" and some in (0, tested) and tested > 1 else None
    return (some, tested) if 2 * some < tested else None


def combined(states: Sequence[str], timed: bool) -> str:
    """One state from those of several columns, the main one first. The least favourable stands."""
    if "non-relevant" in states:
        return "non-relevant"
    order = (*FAILED, "removed", "suspended") if timed else (*FAILED, "removed", "running", "passed")
    return next((state for state in order if state in states), states[0])


def stage_of(cell: Cell) -> int | None:
    """1, 2 or 0 for a replacement; None if the cell names no stage."""
    code = code_of(cell).removeprefix("stage")
    for stage, words in enumerate(("cells.replacement", "cells.first_stage", "cells.second_stage")):
        if code in spellings(words):
            return stage
    return int(code) if re.fullmatch("[1-9]", code) else None


def relevance_of(cell: Cell) -> bool | None:
    """Whether a failure counts against the product; None if the cell does not say."""
    code = code_of(cell)
    if "?" in str(cell):
        return None
    if code in spellings("cells.relevant") | spellings("cells.yes"):
        return True
    if code in spellings("cells.non_relevant") | spellings("cells.no") or WORDS.states.get(code) == "non-relevant":
        return False
    return None
