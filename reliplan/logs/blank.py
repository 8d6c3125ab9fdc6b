"""The blank log that an operator fills in, and that `decide` reads back."""

import csv
import io
from collections.abc import Sequence

from ..base import files
from .sheets import Sheet

_TIMED_ROLES = ("time", "total_time", "last_ok")
_GUIDE = "About"
_GUIDE_LABELS = ("Title", "Document", "Revision", "Plan", "Column: ")
_MEANINGS = {
    "unit": "The unit's serial number.",
    "time": "This unit's own time on test.",
    "total_time": "The time of all stations together.",
    "count": "Leave empty for one unit. For several units with the same result, their number.",
    "last_ok": "Only for a failure found at an inspection: the last time that the unit was seen working.",
    "stage": "1 or 2.",
    "note": "Anything else.",
}


def titles(columns: Sequence[str], time_unit: str) -> list[str]:
    unit = time_unit.translate(str.maketrans("()[]{}", " " * 6)).strip()
    return [f"{name} ({unit})" if name in _TIMED_ROLES else name for name in columns]


def states(timed: bool) -> list[str]:
    return ["failed", "running", "removed"] if timed else ["passed", "failed", "removed"]


def meanings(columns: Sequence[str], timed: bool) -> list[tuple[str, str]]:
    return [(name, f"{', '.join(states(timed))}." if name == "state" else _MEANINGS.get(name, "")) for name in columns]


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


def as_xlsx(columns: Sequence[str], time_unit: str, timed: bool, about: Sequence[tuple[str, str]]) -> bytes:
    openpyxl = files.need("openpyxl", "xlsx")
    from openpyxl.styles import Font
    from openpyxl.worksheet.datavalidation import DataValidation

    book = openpyxl.Workbook()
    sheet, guide = book.active, book.create_sheet(_GUIDE)
    sheet.title, sheet.freeze_panes, sheet.print_title_rows = "Log", "A2", "1:1"
    sheet.append(titles(columns, time_unit))
    for cell, name in zip(sheet[1], columns, strict=True):
        cell.font = Font(bold=True)
        column = sheet.column_dimensions[cell.column_letter]
        column.width = 40 if name == "note" else 20
        if name in ("unit", "note"):
            column.number_format = "@"  # Keeps the zeros of serial number 007.
        if name == "state":
            choices = DataValidation(type="list", formula1=f'"{",".join(states(timed))}"', allow_blank=True)
            choices.add(f"{cell.column_letter}2:{cell.column_letter}10000")
            sheet.add_data_validation(choices)
    for label, text in [*about, *((f"Column: {name}", text) for name, text in meanings(columns, timed))]:
        guide.append([label, text])
        guide.cell(guide.max_row, 2).data_type = "s"  # A title that starts with = is text, not a formula.
    guide.column_dimensions["A"].width, guide.column_dimensions["B"].width = 22, 110
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()
