"""Excel 97-2003 workbooks, through xlrd, which unlike calamine gives their comments, fonts and errors."""

import io
from typing import Any

import xlrd

from ..sheets import Mark
from .tab import NumberFormat, Tab, is_black, is_warning

_SOLID = 1


def tabs(data: bytes) -> list[Tab]:
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    return [_tab(book, sheet) for sheet in book.sheets()]


def _tab(book: Any, sheet: Any) -> Tab:
    tab = Tab(sheet.name, hidden=bool(sheet.visibility))
    formats = {key: NumberFormat.of(each.format_str or "") for key, each in book.format_map.items()}
    for index in range(sheet.nrows):
        values = []
        for column, cell in enumerate(sheet.row(index)):
            style = book.xf_list[cell.xf_index]
            values.append(_value(book, cell))
            if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE) and style.format_key in formats:
                tab.format_number((index + 1, column), cell.value, formats[style.format_key])
            fonts = [style.font_index, *(font for _, font in sheet.rich_text_runlist_map.get((index, column), ()))]
            if cell.value != "" and any(book.font_list[font].struck_out for font in fonts):
                tab.marks.append(Mark("struck", index + 1, column))
            if cell.value != "" and (style.border.diag_up or style.border.diag_down) and style.border.diag_line_style:
                tab.marks.append(Mark("crossed", index + 1, column))
            if cell.value != "" and _has_warning_colour(book, style):
                tab.marks.append(Mark("coloured", index + 1, column))
        tab.values.append(values)
    for first, after_last, column, _ in sheet.merged_cells:
        tab.merged_down.append(((first + 1, column), after_last))
    for (index, column), note in sheet.cell_note_map.items():
        tab.marks.append(Mark("comment", index + 1, column, note.text))
    return tab


def _has_warning_colour(book: Any, style: Any) -> bool:
    fill = _colour(book, style.background.pattern_colour_index) if style.background.fill_pattern else ""
    is_blotted = style.background.fill_pattern == _SOLID and is_black(fill)
    return is_warning(_colour(book, book.font_list[style.font_index].colour_index)) or is_warning(fill) or is_blotted


def _colour(book: Any, place: int) -> str:
    return bytes(book.colour_map.get(place) or ()).hex()


def _value(book: Any, cell: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    return cell.value
