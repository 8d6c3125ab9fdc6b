"""Excel 97-2003 workbooks, through xlrd, which unlike calamine gives their comments, fonts and errors."""

import io
from typing import Any

import xlrd

from ..sheets import Mark
from .tab import NumberFormat, Tab, is_warning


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
            values.append(_value(book, cell, formats.get(style.format_key, NumberFormat())))
            fonts = [style.font_index, *(font for _, font in sheet.rich_text_runlist_map.get((index, column), ()))]
            if cell.value != "" and any(book.font_list[font].struck_out for font in fonts):
                tab.marks.append(Mark("struck", index + 1, column))
            if cell.value != "" and _has_warning_colour(book, style):
                tab.marks.append(Mark("coloured", index + 1, column))
        tab.values.append(values)
    for first, after_last, column, _ in sheet.merged_cells:
        tab.merged_down.append(((first + 1, column), after_last))
    for (index, column), note in sheet.cell_note_map.items():
        tab.marks.append(Mark("comment", index + 1, column, note.text))
    return tab


def _has_warning_colour(book: Any, style: Any) -> bool:
    places = [book.font_list[style.font_index].colour_index]
    if style.background.fill_pattern:
        places.append(style.background.pattern_colour_index)
    return any(is_warning(bytes(book.colour_map.get(place) or ()).hex()) for place in places)


def _value(book: Any, cell: Any, number_format: NumberFormat) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return cell.value
    shown = number_format.show(cell.value)
    if shown is not None:
        return shown
    if cell.ctype == xlrd.XL_CELL_DATE:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    return cell.value
