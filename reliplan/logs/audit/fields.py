"""A title or a footer as labels with their values."""

import re

from ..cells import text_of
from ..events.values import Cells
from ..remarks import is_a_failure
from ..states import code_of
from ..vocabulary import WORDS, finder, plain

# Where a cell such as "Passed: 29  Failed: 0" goes on from a number to another label.
_NEXT_LABEL = re.compile(r"(?<=[\d%])[,;]?\s+(?=[^\W\d][^\d:：]{0,30}[:：]\s*\d)")


def line_of(cells: Cells) -> str:
    return (
        ", ".join(text_of(cell) for cell in cells[:50] if text_of(cell)).replace(":, ", ": ").replace(" 00:00:00", "")
    )


def fields_of(cells: Cells) -> list[tuple[str, str]]:
    """Each label of a line with its value, whether they share a cell or not. A sentence is a value with no label."""
    pairs = [pair for cell in cells[:50] for pair in _NEXT_LABEL.split(text_of(cell).removeprefix("# "))]
    texts = [part.strip() for pair in pairs for part in re.split(r"(?<=[:：])(?!\d\d)", pair, maxsplit=1)]
    texts = [text for text in texts if text]
    fields = []
    while texts:
        text = texts.pop(0)
        is_label = text.endswith((":", "：")) or (bool(texts) and not re.search(r"\d", text) and len(text) < 40)
        has_value = bool(texts) and not texts[0].endswith((":", "："))
        if is_label:
            fields += _paired(text.rstrip(":："), texts.pop(0) if has_value else "")
        else:
            fields.append(("", text))
    return fields


def _paired(label: str, value: str) -> list[tuple[str, str]]:
    """ "OK / NG" beside "59 / 1" is two fields."""
    labels, values = ([part.strip() for part in text.split("/")] for text in (label, value))
    if len(labels) == len(values) and all(map(str.isdecimal, values)):
        return list(zip(labels, values, strict=True))
    return [(label, value)]


def states_a_rule(label: str, value: str) -> bool:
    """Whether a field says what would be a failure, as a legend or a criterion does, and not that there was one."""
    if WORDS.states.get(code_of(label)) and not label.isalpha():  # As in "○: pass".
        return True
    if re.search(r"\S ?= ?[^\d\s]", value):
        return True
    # A word for a failure may hold a word for a rule, as "below the criterion" does.
    return bool(finder("remarks.rules").search(plain(label or value))) and not is_a_failure(label or value)
