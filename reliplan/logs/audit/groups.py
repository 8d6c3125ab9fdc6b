"""Rows that stand for several units, and may hold the same units as another row."""

import re
from collections.abc import Iterator
from itertools import permutations

import attrs

from ...base.wording import brief
from ...model.log import Doubt, Log
from ..cells import text_of
from ..events import Body
from ..proposal import Proposal
from ..sheets import cell_name
from ..states import failed_of_tested
from ..vocabulary import finder, plain


def doubts(proposal: Proposal, body: Body, log: Log) -> Iterator[Doubt]:
    yield from _overlapping_groups(proposal, body)
    yield from _unmarked_total(proposal, body, log)


def _overlapping_groups(proposal: Proposal, body: Body) -> Iterator[Doubt]:
    """ "B" and "B (extended)", or "A before" and "A after" may share units."""
    column = proposal.one("lot") or proposal.one("unit")
    if column is None or not (proposal.has("count", "tested", "passed") or _has_ratios(proposal)):
        return
    if not proposal.has("lot") and all(event.count == 1 for event in body.events):
        return
    names = list(dict.fromkeys(text_of(cell) for cell in column.sample))[:200]
    for first, second in permutations(names, 2):
        extends = second.startswith(first) and re.match(r"\W+[^\W\d]", second[len(first) :])
        cores = [finder("parts.neutral").sub("", plain(name)).strip() for name in (first, second)]
        if extends or (cores[0] == cores[1] != "" and plain(first) != plain(second)):
            yield Doubt(
                f'In {column}, "{brief(first)}" and "{brief(second)}" may hold the same units. Give them one name if '
                "they do, and unlike names if they do not."
            )
            return


def _has_ratios(proposal: Proposal) -> bool:
    return any(failed_of_tested(cell) for column in proposal.roles.get("state", ()) for cell in column.sample[:20])


def _unmarked_total(proposal: Proposal, body: Body, log: Log) -> Iterator[Doubt]:
    """A last row that is the sum of those above it, under a label unlike theirs, is a total in any language."""
    if not (proposal.needs.total_time or proposal.has("count", "tested", "passed") or _has_ratios(proposal)):
        return  # No row stands for more than one unit.
    alive = [event for event in body.events if event.state not in ("failed", "removed")]
    if len(alive) < 3 or (log.total_time and proposal.has("total_time")):
        return
    above, last = alive[:-1], alive[-1]
    is_sum = last.count >= len(above) and last.count == sum(event.count for event in above)
    if proposal.needs.total_time:
        is_sum = is_sum or last.time == sum(event.time for event in above)
    if not is_sum or (last.row, 0) in proposal.ignored.cells:
        return
    labels = {row: text_of(cells[0]) for row, cells in proposal.table.body() if cells}
    is_like_the_rest = (
        re.search(r"\d", labels[last.row]) and len({re.sub(r"\d", "", labels[e.row]) for e in alive}) == 1
    )
    is_result = any(column.index == 0 for role in ("state", "count", "time") for column in proposal.roles.get(role, ()))
    if not is_result and not is_like_the_rest:
        message = (
            f'Row {last.row} ("{brief(labels[last.row])}") is the sum of the rows above it. If it is their total, add '
            f'--ignore "row {last.row}"; if not, add --ignore "cell {cell_name(last.row, 0)}".'
        )
        kept = [event for event in log.events if event.row != last.row]
        yield Doubt(message, None if log.total_time else attrs.evolve(log, events=kept))
