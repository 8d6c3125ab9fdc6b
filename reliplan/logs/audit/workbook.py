"""What a workbook holds beside the log's values: other sheets, comments, struck-through text and idle formulas."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from ...base.wording import brief
from ...model.event import name_key
from ...model.log import Log
from .. import blank
from ..cells import text_of
from ..events import Body
from ..events.findings import see_also
from ..events.values import TIME_ROLES, Cells
from ..proposal import MARGINS, Proposal
from ..remarks import is_a_failure, tells_of_trouble, tells_of_upset
from ..sheets import Mark, Sheet, cell_name
from ..titles import read_title
from ..typed import is_same_unit
from ..vocabulary import finder, is_unit, plain, spelling, spellings
from .asides import Lines
from .conditions import falls_short
from .fields import fields_of, line_of, states_a_rule

_LONGEST_COVER = 200
_MOST_CELLS_NAMED = 12


def questions(proposal: Proposal, body: Body, log: Log, sheets: Sequence[Sheet]) -> Iterator[str]:
    sheet = proposal.table.sheet
    if sheet.hidden and proposal.given.settings.sheet is None:
        yield f'The log was read from sheet "{sheet.tab}", which is hidden. Show it, or name it as sheet in a map.'
    if _disowns_its_rows(sheet.tab or "") and sheet.tab not in proposal.ignored.sheets:
        yield (
            f'The log was read from sheet "{sheet.tab}", whose name says that it may not hold this test\'s results. If '
            f'it does, add --ignore "sheet {sheet.tab}".'
        )
    asked = set()
    for mark in sheet.marks:
        if mark.kind not in asked and (question := _about_mark(proposal, body, mark)):
            asked.add(mark.kind)
            yield question
    yield from _about_colours(proposal, body)
    for other in unread_sheets(proposal, sheets):
        lines = Lines(proposal, body, log)
        if not _is_cover(proposal, other, body, lines):
            yield (
                f'Sheet "{other.tab}" was not read; {_what_to_see(other, body, lines)}. '
                f'Copy any failure or lost time that only it has into the log. Then add --ignore "sheet {other.tab}".'
            )


def _disowns_its_rows(name: str) -> bool:
    """As "Retest", "Example" and "Plan (not yet run)" do."""
    return tells_of_upset(name) or any(len(word) > 2 for word in finder("cells.pending").findall(plain(name)))


def unread_sheets(proposal: Proposal, sheets: Sequence[Sheet]) -> list[Sheet]:
    """The filled sheets that are not the log, not ignored, and not the guide in our own blank log."""
    others = [sheet for sheet in sheets if sheet.tab not in (None, proposal.table.sheet.tab)]
    filled = [
        sheet for sheet in others if sheet.tab not in proposal.ignored.sheets and (any(sheet.rows()) or sheet.marks)
    ]
    return [sheet for sheet in filled if not blank.is_guide(sheet)]


def _about_mark(proposal: Proposal, body: Body, mark: Mark) -> str:
    ignored, name = proposal.ignored, cell_name(mark.row, mark.column)
    if mark.kind == "margin" and not ignored.margins and _is_worrying("", mark.text):
        return (
            f'The header or footer of the printed page says "{brief(mark.text)}". If that changes no result, add '
            f'--ignore "{MARGINS}".'
        )
    in_ignored_column = any(column.index == mark.column for column in ignored.columns)
    if in_ignored_column or mark.row in ignored.rows or (mark.row, mark.column) in ignored.cells:
        return ""
    roles = [role for role, columns in proposal.roles.items() if any(c.index == mark.column for c in columns)]
    is_in_body = mark.row > proposal.table.last_header_row
    if (mark.kind == "comment" and is_in_body) or (mark.kind == "comment" and _is_worrying("", mark.text)):
        return f'Cell {name} has a comment: "{brief(mark.text)}". If it changes no result, add --ignore "cell {name}".'
    if mark.kind == "merged" and is_in_body and _would_count_again(proposal, roles):
        return f"Cell {name} is merged with the one above, and was counted again. Give each row its own number."
    if mark.kind == "unit" and is_in_body:
        return _about_unit(proposal, mark, roles)
    # A header's first cell often has a diagonal, between the titles of the rows and of the columns.
    if (mark.kind == "struck" and mark.row >= proposal.table.header_row) or (mark.kind == "crossed" and is_in_body):
        if _was_replaced(proposal, body, mark.row):
            return ""
        # To drop a row with a failure would lose that failure.
        place = f"cell {name}" if mark.row in body.failed_rows else f"row {mark.row}"
        rows = sorted({other.row for other in proposal.table.sheet.marks if other.kind == mark.kind} - ignored.rows)
        more = see_also([row for row in rows if row > mark.row])
        return f'Cell {name} is struck through, and was read all the same. Delete it, or add --ignore "{place}".{more}'
    # A total is checked against the rows anyway.
    if mark.kind == "placeholder" and roles and mark.row not in dict(body.totals):
        return f"Cell {name} is a formula that was never worked out. Open the file in a spreadsheet, and save it."
    return ""


def _would_count_again(proposal: Proposal, roles: Sequence[str]) -> bool:
    """A measured value is one unit's, and a period's hours are added up once."""
    is_a_value = any(own.name in roles and own.unit for own in proposal.needs.typed)
    is_by_period = proposal.needs.total_time and proposal.has("failures") and not proposal.has("station", "unit")
    return is_a_value or (is_by_period and "time" in roles)


def _was_replaced(proposal: Proposal, body: Body, row: int) -> bool:
    """The steps have an old reading struck out. It adds nothing to a later, higher one of the same clock."""
    is_a_clock = proposal.has("total_time") or (proposal.has("time") and not proposal.has("failures"))
    in_row = [event for event in body.events if event.row == row]
    if not is_a_clock or [event.state for event in in_row] != ["running"]:
        return False
    place = body.place_of(in_row[0])
    struck = {mark.row for mark in proposal.table.sheet.marks if mark.kind in ("struck", "crossed")}
    later = (event for event in body.events if event.row > row and event.row not in struck)
    is_replaced = any(body.place_of(event) == place and event.time >= in_row[0].time for event in later)
    return is_replaced and bool(place or proposal.has("total_time"))


def _about_unit(proposal: Proposal, mark: Mark, roles: Sequence[str]) -> str:
    """A unit that a number's format shows must be the one in which the number was read."""
    needs = proposal.needs
    unit = next((own.unit for own in needs.typed if own.name in roles), "")
    if needs.time_unit and set(roles) & set(TIME_ROLES) and not is_unit(plain(mark.text), needs.time_unit):
        unit = needs.time_unit
    if not unit or is_same_unit(mark.text, unit):
        return ""
    return (
        f'The format of cell {cell_name(mark.row, mark.column)} shows "{brief(mark.text)}" after its number, which was '
        f"read as {unit}. Convert the numbers if they need it, and give them a plain format."
    )


def _about_colours(proposal: Proposal, body: Body) -> Iterator[str]:
    """A warning colour in the row of a good result. One that all such rows have singles none of them out."""
    coloured = [mark for mark in proposal.table.sheet.marks if mark.kind == "coloured"]
    if not coloured:
        return
    ended = {event.row for event in body.events if event.state in ("failed", "removed")}
    good = {event.row for event in body.events} - ended
    coloured = [mark for mark in coloured if mark.row in good]
    in_column = Counter(mark.column for mark in coloured)
    ignored = proposal.ignored
    ignored_columns = {column.index for column in ignored.columns}
    singled_out = [
        mark
        for mark in coloured
        if in_column[mark.column] < len(good)
        and (mark.row, mark.column) not in ignored.cells
        and mark.column not in ignored_columns
    ]
    if singled_out:
        names = [cell_name(mark.row, mark.column) for mark in singled_out if mark.row == singled_out[0].row]
        flags = " ".join(f'--ignore "cell {name}"' for name in names[:_MOST_CELLS_NAMED])
        yield f"Cell {names[0]} is marked in colour, but its row has no failure. Log what happened, or add {flags}."


def _is_worrying(label: str, value: str) -> bool:
    if states_a_rule(label, value):
        return False
    return tells_of_trouble(f"{label} {value}") or is_a_failure(value)


def _is_cover(proposal: Proposal, sheet: Sheet, body: Body, lines: Lines) -> bool:
    """A sheet that describes the test: it has a cover's name or only known labels, and tells of no unit or failure."""
    rows = [cells for _, cells in sheet.rows()]
    if len(rows) > _LONGEST_COVER or any(mark.kind in ("comment", "margin") for mark in sheet.marks):
        return False
    names = _unit_names(body)
    if any(_may_bear_on_results(cells, names, lines) for cells in rows) or falls_short(proposal, list(sheet.rows())):
        return False
    if spelling(sheet.tab or "") in spellings("sheets.covers"):
        return True
    fields = [field for cells in rows for field in fields_of(cells)]
    is_narrow = all(sum(cell != "" for cell in cells) <= 2 for cells in rows)
    return is_narrow and all(read_title(label, None).kind for label, _ in fields[1:])


def _what_to_see(sheet: Sheet, body: Body, lines: Lines) -> str:
    """Whoever is about to ignore a sheet should first see its most worrying line."""
    rows = [row for row in islice(sheet.rows(), _LONGEST_COVER) if line_of(row[1])]
    if not rows:
        return "it has more than its cells show"
    names = _unit_names(body)
    of_note = [row for row in rows if _may_bear_on_results(row[1], names, lines)] or rows
    # The first line is most often a title, and "Failure report" says less than what stands under it.
    number, cells = max(of_note, key=lambda row: (row != rows[0], tells_of_trouble(line_of(row[1]))))
    return f'its row {number} has "{brief(line_of(cells))}"'


def _unit_names(body: Body) -> set[str]:
    return {name_key(event.unit) for event in body.events if not event.unit.isdigit()} - {""}


def _may_bear_on_results(cells: Cells, names: set[str], lines: Lines) -> bool:
    words = {name_key(word) for cell in cells for word in re.findall(r"[\w-]+", text_of(cell))}
    fields = [field for field in fields_of(cells) if not states_a_rule(*field)]
    return bool(names & words) or any(lines.problem_of_field(0, *field) for field in fields)
