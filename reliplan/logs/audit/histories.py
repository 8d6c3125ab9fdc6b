"""Units with several rows, whose rows do not make a whole test of their own."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise

from ...base.wording import brief
from ...model.event import Event, name_key
from ...model.log import Doubt, Log
from ..cells import DASHES, text_of
from ..events import Body
from ..events.findings import about_cells
from ..proposal import Proposal
from ..states import ALIVE
from ..table import Column
from ..vocabulary import finder, plain, spelling, spellings


def doubts(proposal: Proposal, body: Body, log: Log) -> Iterator[Doubt]:
    if not proposal.needs.total_time:
        yield from islice(_late_starts(proposal, body), 1)
        yield from islice(_other_headings(proposal, body), 1)
    if proposal.has("unit") and not proposal.has("total_time"):
        yield from _swapped_in(proposal, body)
        yield from _moved(proposal, body)
    if proposal.has("unit") and not log.total_time:
        steps = [column for column in proposal.passed_over if _is_a_step(proposal, column)]
        yield from islice((doubt for column in steps for doubt in _missing_steps(proposal, body, column)), 1)


def _other_headings(proposal: Proposal, body: Body) -> Iterator[Doubt]:
    """Our own grid may gain checks. If it has lost them all, its headings may be a meter's readings."""
    checklist = proposal.needs.checklist
    times = [body.values.check_time(column) for column in proposal.checks]
    if checklist and proposal.is_our_grid and times and set(times).isdisjoint(checklist.times):
        yield Doubt("No column is headed by one of the plan's checks. Head each with its time on test, not a meter's.")


def _late_starts(proposal: Proposal, body: Body) -> Iterator[Doubt]:
    """A good unit with a dash at a grid's first check, which others passed, may have gone on test after it."""
    alive = [event for event in body.events if event.state in ALIVE and event.time]
    if proposal.unit_columns and alive:
        first_row = min(alive, key=lambda event: event.time).row
        columns = [column for column in proposal.unit_columns if any(event.unit == column.label for event in alive)]
        rows = {first_row}
    else:
        columns = sorted(proposal.checks, key=body.values.check_time)[:1]
        rows = {event.row for event in alive if columns and columns[0].sample}
    for row, cells in proposal.table.body() if rows else ():
        for column in columns if row in rows else ():
            is_a_dash = text_of(column.cell(cells)) in DASHES and text_of(column.cell(cells))
            if is_a_dash and (row, column.index) not in proposal.ignored.cells:
                problem = "has a dash at the first check, so the unit may have started late. Mark it by its own clock"
                yield Doubt(about_cells(column, {row: problem}))


def _swapped_in(proposal: Proposal, body: Body) -> Iterator[Doubt]:
    """A unit whose readings go on where those of another in its place end may be on the rig's clock, not its own."""
    column = next((column for column in proposal.passed_over if column.kind in ("holder", "station")), None)
    if column is None or not proposal.needs.timed or proposal.has("start"):
        return
    places = {row: text_of(column.cell(cells)) for row, cells in proposal.table.body()}
    readings: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for event in body.events:
        readings[places[event.row]][event.unit].append(event.time)
    for place, units in readings.items():
        for (first, before), (second, after) in pairwise(units.items()):
            if place and (proposal.has_a_meter or len(after) > 1) and min(after) > max(before):
                yield Doubt(
                    f'In {column}, "{brief(second)}" follows "{brief(first)}" at "{brief(place)}", and its times go on '
                    f'from there. Give each unit its own time or, if it has that, add --ignore "{column.label}".'
                )
                return


def _moved(proposal: Proposal, body: Body) -> Iterator[Doubt]:
    """Meters are added up by station, but a unit that reads higher on its next one may have taken its meter along."""
    if not (proposal.has_a_meter and proposal.has("station")):
        return
    last: dict[str, Event] = {}
    for event in (event for event in body.events if event.unit):
        before = last.get(name_key(event.unit), event)
        last[name_key(event.unit)] = event
        if body.place_of(before) != body.place_of(event) and 0 < before.time < event.time:
            station, unit = (proposal.roles[role][0].label for role in ("station", "unit"))
            yield Doubt(
                f'"{brief(event.unit)}" is on two stations, and both readings were counted. If the meter is the '
                f'unit\'s own, add --ignore "{station}"; if not, add --ignore "{unit}".'
            )
            return


def _missing_steps(proposal: Proposal, body: Body, column: Column) -> Iterator[Doubt]:
    """Where each unit has a row for each step, one with fewer steps than the others is not finished."""
    names = {event.row: name_key(event.unit) for event in body.events if event.unit}
    ended = {name_key(event.unit) for event in body.events if event.state in ("failed", "removed")}
    steps: dict[str, set[str]] = defaultdict(set)
    for row, cells in proposal.table.body():
        if row in names and names[row] not in ended:
            steps[names[row]].add(spelling(text_of(column.cell(cells))))
    usual = max(steps.values(), key=len, default=set())
    short = [name for name, own in steps.items() if len(own) < len(usual)]
    late = [name for name, own in steps.items() if "1" not in own and "1" in usual]
    if (short or late) and len({*short, *late}) * 2 < len(steps):
        lacking = min(usual - steps[(late or short)[0]])
        problem = f'lacks the row for "{brief(lacking)}" in {column} that most have. Add the results of all such units'
        if late:
            problem = (
                f"has no first try in {column}. If it was tested again after a failure, that failure counts. Log it"
            )
        yield Doubt(f'Unit "{brief((late or short)[0])}" {problem}, or add --ignore "{column.label}".')


def _is_a_step(proposal: Proposal, column: Column) -> bool:
    """In a pass/fail test, "Run" is no time. "Test no." may number a unit's attempts."""
    is_a_run = column.kind == "time" and not (proposal.needs.timed or column.title.unit)
    unnumbered = finder("parts.naming", after="$").sub("", plain(column.text))
    return column.kind == "step" or is_a_run or spelling(unnumbered) in spellings("titles.step")
