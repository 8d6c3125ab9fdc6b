"""Rows that were counted as units or stations of their own, but whose pattern shows them to repeat others."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from string import digits

from ...base.wording import brief
from ...model.log import Doubt
from ..cells import text_of
from ..events import Body
from ..events.meters import looks_like_meter
from ..proposal import Proposal
from ..sheets import cell_name
from ..table import Column
from ..titles import is_for_one_period
from ..vocabulary import finder, plain

# With fewer, a column is more likely one of ovens or lots than of units.
_FEWEST_NAMES = 5
_MOST_USES = 3
_LONGEST_GROUP = 30
_ROUNDING = 5e-4


def doubts(proposal: Proposal, body: Body) -> Iterator[Doubt]:
    if proposal.needs.total_time:
        yield from _subtotals(proposal, body)
    elif not proposal.has("count", "tested", "passed"):
        yield from islice(chain(_steps_of_fewer_units(proposal), _serials_that_repeat(proposal)), 1)


def _subtotals(proposal: Proposal, body: Body) -> Iterator[Doubt]:
    """A time that is the sum of those just above it, under a name unlike theirs, is a subtotal in any language."""
    column = proposal.one("station") or proposal.one("unit")
    is_by_period = column is None and proposal.has("failures") and proposal.has("time")
    times = list({event.row: event.time for event in body.events}.items())
    if is_by_period and _are_lengths(proposal, [time for _, time in times]):
        column = proposal.table.columns[0]
    if column is None or not proposal.has("time"):
        return
    names = {row: text_of(column.cell(cells)) for row, cells in proposal.table.body()}
    for place, (row, time) in enumerate(times):
        if not time or (row, column.index) in proposal.ignored.cells:
            continue
        most = place - 1 if row == times[-1][0] else place  # A last row that adds up all is checked as a whole total.
        for size in range(2, min(most, _LONGEST_GROUP) + 1):
            above = times[place - size : place]
            is_their_sum = math.isclose(sum(each for _, each in above), time, rel_tol=_ROUNDING)
            is_unlike = _is_unlike(names[row], [names[each] for each, _ in above])
            if is_their_sum and (is_unlike or (is_by_period and len({each for _, each in above}) > 1)):
                yield Doubt(
                    f'Row {row} ("{brief(names[row])}") is the sum of the {size} rows above it. If it is their total, '
                    f'add --ignore "row {row}"; if not, add --ignore "cell {cell_name(row, column.index)}".'
                )
                return


def _are_lengths(proposal: Proposal, times: Sequence[float]) -> bool:
    """A meter's third reading may well be the sum of its first two."""
    return is_for_one_period(proposal.roles["time"][0].text) or not (looks_like_meter(times) or times == sorted(times))


def _is_unlike(name: str, others: Sequence[str]) -> bool:
    """Whether the others are numbered names, and this one is no name of their sort."""
    shapes = {re.sub(r"\d+", "0", other) for other in others}
    return all("0" in shape for shape in shapes) and re.sub(r"\d+", "0", name) not in shapes


def _steps_of_fewer_units(proposal: Proposal) -> Iterator[Doubt]:
    """Where rows are only numbered, a column of names that each go through the same steps names the real units."""
    unit = proposal.one("unit")
    if unit and not all(text_of(cell).isdecimal() for cell in unit.sample):
        return
    columns = [column for column, why in proposal.passed_over.items() if why == "harmless" and not column.has_gaps]
    for names in filter(_is_one_series, columns):
        for steps in columns:
            if steps is names or not _each_goes_through(names, steps):
                continue
            yield Doubt(
                f"Each name in {names} has a row for each entry in {steps}, and every row was counted as a unit. If "
                f'those are the units, put unit = "{brief(names.label)}" under [columns] in a map; if not, add '
                f'--ignore "{names.label}".'
            )
            return


def _serials_that_repeat(proposal: Proposal) -> Iterator[Doubt]:
    """Under any title, many long numbers that each stand in a few rows may be the units' own."""
    unit = proposal.one("unit")
    if unit and unit.has_repeats:
        return  # The units have several rows anyway.
    for column in (column for column in proposal.passed_over if column.kind in ("harmless", "number_of")):
        uses = Counter(map(text_of, column.sample))
        are_serials = all(re.fullmatch(r"[A-Za-z][\w-]*\d{3}", name) for name in uses)
        is_equipment = finder("parts.equipment").search(plain(column.text))
        if len(uses) >= 2 * _FEWEST_NAMES and 1 < max(uses.values()) <= _MOST_USES and are_serials and not is_equipment:
            yield Doubt(
                f'Some names in {column}, such as "{brief(uses.most_common(1)[0][0])}", are in several rows, and every '
                f'row was counted as a unit. If those are the units, put unit = "{brief(column.label)}" under '
                f'[columns] in a map; if not, add --ignore "{column.label}".'
            )


def _is_one_series(column: Column) -> bool:
    """Whether it has enough names, and they differ only in their last digits."""
    names = set(map(text_of, column.sample))
    stems = {name.rstrip(digits) for name in names}
    return len(names) >= _FEWEST_NAMES and len(stems) == 1 and column.kind not in ("date", "lot")


def _each_goes_through(names: Column, steps: Column) -> bool:
    """Whether every name has the same steps, and more than one."""
    by_name: dict[str, list[str]] = defaultdict(list)
    for name, step in zip(names.sample, steps.sample, strict=False):
        by_name[text_of(name)].append(text_of(step))
    first, *others = by_name.values()
    return len(set(first)) > 1 and all(each == first for each in others)
