"""Rows that stand for several units, and may hold the same units as another row."""

import re
from collections.abc import Iterator
from itertools import pairwise, permutations

import attrs

from ...base.wording import brief
from ...model.log import Doubt, Log
from ..cells import text_of
from ..events import Body
from ..proposal import Proposal
from ..sheets import cell_name
from ..states import failed_of_tested
from ..table import Column
from ..vocabulary import finder, plain


def doubts(proposal: Proposal, body: Body, log: Log) -> Iterator[Doubt]:
    yield from _overlapping_groups(proposal, body)
    yield from _overlapping_serials(proposal)
    yield from _overlapping_periods(proposal)
    yield from _unmarked_total(proposal, body, log)


def _overlapping_periods(proposal: Proposal) -> Iterator[Doubt]:
    """As "Weeks 1-9" does with "Weeks 4-6", where each row's hours are added."""
    column = proposal.table.columns[0]
    if not (proposal.needs.total_time and proposal.has("time")) or proposal.has("station", "unit"):
        return
    found = [re.fullmatch(r"\D*(\d{1,4}) ?(?:[-–~]|to) ?(\d{1,4})\D*", text_of(cell)) for cell in column.sample]
    periods = sorted((int(each[1]), int(each[2]), each[0]) for each in found if each and int(each[1]) < int(each[2]))
    for (_, end, first), (start, _, second) in pairwise(periods):
        if start < end and column not in proposal.ignored.columns:
            yield Doubt(
                f'In {column}, "{brief(first)}" and "{brief(second)}" overlap, and both were counted. Keep one of '
                f'them, or add --ignore "{column.label}".'
            )
            return


def _overlapping_serials(proposal: Proposal) -> Iterator[Doubt]:
    """Under "First serial" and "Last serial", a row that starts before the one above it has ended."""
    if proposal.needs.timed or not proposal.has("count", "tested", "passed"):
        return
    columns = [column for column in proposal.table.columns if column not in proposal.ignored.columns]
    for first, last in pairwise(columns):
        starts, ends = _serial_numbers(first), _serial_numbers(last)
        if (
            len(starts) < 2
            or len(starts) != len(ends)
            or any(a[0] != b[0] or a >= b for a, b in zip(starts, ends, strict=True))
        ):
            continue
        ranges = sorted(zip(starts, ends, strict=True))
        if any(start <= end for (_, end), (start, _) in pairwise(ranges)):
            yield Doubt(
                f"The ranges from {first} to {last} overlap, so some units were counted twice. Count each once, or add "
                f'--ignore "{last.label}".'
            )


def _serial_numbers(column: Column) -> list[tuple[str, int]]:
    """Each cell's letters and its number, if all are names such as "IS-025"."""
    found = [re.fullmatch(r"([A-Za-z]+\W?)(\d{1,9})", text_of(cell)) for cell in column.sample]
    return [(each[1], int(each[2])) for each in found if each] if all(found) else []


def _overlapping_groups(proposal: Proposal, body: Body) -> Iterator[Doubt]:
    """ "001-030" and "021-050", "B" and "B (extended)", or "A before" and "A after" may share units."""
    column = proposal.one("lot") or proposal.one("unit")
    if column is None or not (proposal.has("count", "tested", "passed") or _has_ratios(proposal)):
        return
    if not proposal.has("lot") and all(event.count == 1 for event in body.events):
        return  # Then "G1-2" is one unit's name, and no range.
    names = list(dict.fromkeys(text_of(cell) for cell in column.sample))[:200]
    for first, second in permutations(names, 2):
        extends = second.startswith(first) and re.match(r"\W+[^\W\d]", second[len(first) :])
        ranges = [re.fullmatch(r"(\D*)(\d+) ?(?:[-–~]|to) ?\D*(\d+)", name) for name in (first, second)]
        one, other = ranges
        overlaps = one and other and one[1] == other[1] and int(one[2]) < int(other[2]) <= int(one[3])
        cores = [finder("parts.neutral").sub("", plain(name)).strip() for name in (first, second)]
        if extends or overlaps or (cores[0] == cores[1] != "" and plain(first) != plain(second)):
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
