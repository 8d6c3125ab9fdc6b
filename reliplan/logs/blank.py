"""The blank log that an operator fills in, and that `decide` reads back."""

import csv
import io
from collections.abc import Mapping, Sequence
from itertools import islice

import attrs

from ..base import files
from ..model.checklist import CROSSES_SO_FAR, TICKS_SO_FAR, Checklist
from ..model.procedure import Column
from .sheets import Sheet, column_letters

TITLES = {
    "unit": "Serial number",
    "time": "Time on test",
    "total_time": "Total time of all stations",
    "state": "Result",
    "count": "Number of units",
    "last_ok": "Last seen working",
    "stage": "Stage",
    "note": "Note",
}
"""The reader knows each of these by its words, as it would on any other sheet."""
_MOST_CHECKS = 1000
_MOST_ROWS = 10_000
_TIMED_ROLES = ("time", "total_time", "last_ok")
_GUIDE = "About"
_GUIDE_LABELS = ("Title", "Document", "Revision", "Plan", "Column: ")
_MEANINGS = {
    "time": "This unit's own time.",
    "count": "Leave empty for one unit. For several units with the same result, their number.",
    "last_ok": "The reading at a failed unit's last good check, where the steps ask for it.",
    "stage": "1 or 2.",
}
_MARKS = ("✓", "✗", "removed", "non-relevant")


@attrs.frozen
class Blank:
    titles: Sequence[str]
    meanings: Sequence[tuple[str, str]]
    """What to write, by the column's title."""
    choices: Mapping[int, Sequence[str]]
    """The results to pick from, by the column's place."""
    rows: Sequence[Sequence[str]] = ()

    @property
    def cells(self) -> list[Sequence[str]]:
        return [self.titles, *([*row, *[""] * (len(self.titles) - len(row))] for row in self.rows)]


def as_list(columns: Sequence[str | Column], time_unit: str, timed: bool) -> Blank:
    """A row for each event."""
    unit = time_unit.translate(str.maketrans("()[]{}", " " * 6)).strip()
    states = ["failed", "running"] if timed else ["passed", "failed"]
    states += ["removed", "non-relevant"]
    meanings = {**_MEANINGS, "state": f"{', '.join(states)}."}
    return Blank(
        titles=[_title(column, unit) for column in columns],
        meanings=[(TITLES[name], meanings[name]) for name in columns if isinstance(name, str) and name in meanings],
        choices={place: states for place, name in enumerate(columns) if name == "state"},
    )


def _title(column: str | Column, time_unit: str) -> str:
    if isinstance(column, Column):
        return column.heading
    return f"{TITLES[column]} ({time_unit})" if column in _TIMED_ROLES else TITLES.get(column, column)


def as_grid(checklist: Checklist) -> Blank | None:
    """A row for each unit or station, and a column for each check; or None if a spreadsheet would be too large."""
    if len(checklist.times) > _MOST_CHECKS or checklist.rows > _MOST_ROWS:
        return None
    lead = checklist.lead_titles
    return Blank(
        titles=[*lead, *checklist.check_titles, TITLES["note"]],
        meanings=[("each check", "✓ or OK if it works, and ✗ or X if it has failed. Empty if it was not on test.")],
        choices=dict.fromkeys(range(len(lead), len(lead) + len(checklist.times)), _MARKS),
        rows=[[label] for label in [*map(str, range(1, checklist.rows + 1)), *checklist.totals]],
    )


def is_our_title(text: str, role: str) -> bool:
    """Whether a title is this role's on our own blank logs, past or present."""
    return text.split(" (")[0] in (role, TITLES[role])


def is_empty_grid(sheet: Sheet) -> bool:
    """Whether this is our own grid, of any plan, with nothing written in it."""
    header, *rows = [cells for _, cells in islice(sheet.rows(), _MOST_ROWS + 4)] or [()]
    labels = [*map(str, range(1, len(rows) + 1))]
    if [row[0] for row in rows[-2:] if row] == [TICKS_SO_FAR, CROSSES_SO_FAR]:
        labels[-2:] = [TICKS_SO_FAR, CROSSES_SO_FAR]
    is_ours = len(header) > 2 and header[-1] == TITLES["note"] and 0 < len(rows) <= _MOST_ROWS + 2
    return is_ours and [[cell for cell in row if cell != ""] for row in rows] == [[label] for label in labels]


def is_guide(sheet: Sheet) -> bool:
    """Whether this is the sheet that explains our own blank workbook, with nothing added to it."""
    rows = [cells for _, cells in sheet.rows()] if sheet.tab == _GUIDE else []
    return bool(rows) and all(str(cells[0]).startswith(_GUIDE_LABELS) and not any(cells[2:]) for cells in rows)


def defused(cell: object) -> object:
    """A cell that a spreadsheet will not run as a formula when it opens a CSV file."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell


def as_csv(rows: Sequence[Sequence[object]], separator: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(map(defused, row) for row in rows)
    # Excel takes a file with no byte-order mark to be in the local code page.
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()


def as_xlsx(blank: Blank, about: Sequence[tuple[str, str]]) -> bytes:
    openpyxl = files.need("openpyxl", "xlsx")
    from openpyxl.styles import Font
    from openpyxl.worksheet.datavalidation import DataValidation

    book = openpyxl.Workbook()
    sheet, guide = book.active, book.create_sheet(_GUIDE)
    sheet.title = "Log"
    sheet.freeze_panes = f"{column_letters(min(blank.choices) if blank.rows else 0)}2"
    sheet.print_title_rows = "1:1"
    for row in [blank.titles, *blank.rows]:
        sheet.append(row)
    for cell, title in zip(sheet[1], blank.titles, strict=True):
        cell.font = Font(bold=True)
        column = sheet.column_dimensions[cell.column_letter]
        column.width = 40 if title == TITLES["note"] else max(len(title) + 3, 20 if cell.column <= 2 else 12)
        if title in (TITLES["unit"], TITLES["note"]):
            column.number_format = "@"  # Keeps the zeros of serial number 007.
    if blank.choices:
        first, last = min(blank.choices), max(blank.choices)
        # Any other word that the reader knows may be typed too.
        choices = DataValidation(type="list", formula1=f'"{",".join(blank.choices[first])}"', allow_blank=True)
        choices.add(f"{column_letters(first)}2:{column_letters(last)}{_MOST_ROWS + 1}")
        sheet.add_data_validation(choices)
    for label, text in [*about, *((f"Column: {title}", text) for title, text in blank.meanings)]:
        guide.append([label, text])
        guide.cell(guide.max_row, 2).data_type = "s"  # A title that starts with = is text, not a formula.
    guide.column_dimensions["A"].width = 30
    guide.column_dimensions["B"].width = 110
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()
