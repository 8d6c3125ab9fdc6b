"""A sheet with its newest row first, for a plan that takes the rows in the order of testing."""

from collections.abc import Iterator
from itertools import pairwise

import attrs

from ...model.log import Doubt, Log
from ..cells import text_of
from ..dates import is_date
from ..proposal import Proposal
from ..table import Column


def doubts(proposal: Proposal, log: Log) -> Iterator[Doubt]:
    """The doubt matters only if the other order gives another verdict."""
    column = next(filter(_runs_backwards, proposal.table.columns), None)
    if column and not log.total_time and any(event.state == "failed" for event in log.events):
        yield Doubt(
            f"The rows run backwards in {column}, and their order matters to this plan. Put the first test first.",
            attrs.evolve(log, events=log.events[::-1]),
        )


def _runs_backwards(column: Column) -> bool:
    """True of numbers that count down by one, and of dates that start with their year and only fall."""
    texts = [text_of(cell) for cell in column.sample]
    if len(texts) < 3:
        return False
    if all(text.isdecimal() and len(text) < 10 for text in texts):
        return all(int(first) - 1 == int(second) for first, second in pairwise(texts))
    are_dates = all(text[:4].isdecimal() and is_date(text) for text in texts)
    return are_dates and texts[0] != texts[-1] and texts == sorted(texts, reverse=True)
