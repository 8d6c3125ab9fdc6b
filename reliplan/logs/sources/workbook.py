"""Workbooks. python-calamine reads the values of .xlsx and .ods files, and xlrd reads .xls files.

calamine passes over comments, struck-through text and errors, so `xlsx` and `ods` look for those in the file's XML.
"""

import io
import zipfile

from python_calamine import CalamineWorkbook

from ...base import files, limits
from ..sheets import Sheet
from . import ods, xlsx
from .tab import Tab


def sheets(name: str, data: bytes, *, zipped: bool) -> list[Sheet]:
    try:
        tabs = _zipped_tabs(data) if zipped else _old_excel_tabs(data)
    except (files.UnreadableError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A damaged workbook can raise anything, and a panic in calamine is no Exception.
        raise files.UnreadableError(
            "is damaged, has a password, or is not an .xlsx, .xls or .ods workbook. Save it again as .xlsx or .csv."
        ) from error
    return [tab.as_sheet(name) for tab in tabs]


def _old_excel_tabs(data: bytes) -> list[Tab]:
    from . import xls

    return xls.tabs(data)


def _zipped_tabs(data: bytes) -> list[Tab]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.LOG_BYTES:
            raise files.UnreadableError("unpacks to more than 200 MB, which is the limit. Save the log as CSV.")
        tabs = ods.tabs(archive) if "content.xml" in archive.namelist() else xlsx.tabs(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for tab in tabs:
        sheet = book.get_sheet_by_name(tab.name)
        tab.values = sheet.to_python(skip_empty_area=False)
        for (first_row, column), (last_row, _) in sheet.merged_cell_ranges or ():
            tab.merged_down.append(((first_row + 1, column), last_row + 1))
    return tabs
