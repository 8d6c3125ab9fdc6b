"""What an .ods workbook shows beside its values (OpenDocument 1.3, part 3)."""

import zipfile
from collections.abc import Iterator
from itertools import product
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import attrs

from ..sheets import Mark, MarkKind
from .tab import NumberFormat, Tab, check_size, is_black, is_warning


@attrs.frozen
class _Styles:
    hidden: set[str]
    marks: dict[str, set[MarkKind]]
    formats: dict[str, NumberFormat]


def tabs(archive: zipfile.ZipFile) -> list[Tab]:
    """Each sheet, without its values."""
    names = [name for name in ("styles.xml", "content.xml") if name in archive.namelist()]
    documents = [ElementTree.fromstring(archive.read(name)) for name in names]
    styles = _styles(documents)
    found = []
    for table in documents[-1].iterfind(".//{*}spreadsheet/{*}table"):
        tab = Tab(_get(table, "name"), hidden=_get(table, "style-name") in styles.hidden)
        for row, column, cell, style in _filled_cells(table):
            _note_cell(styles, tab, row, column, cell, style)
        tab.marks += [Mark("comment", 1, 0, _text(box)) for box in _text_boxes(table.find("{*}shapes"))]
        found.append(tab)
    return found


def _get(element: Element, name: str, default: str = "") -> str:
    """The last attribute of this name, whatever its namespace."""
    values = [value for key, value in element.items() if key.endswith("}" + name)]
    return values[-1] if values else default


def _text(element: Element) -> str:
    return " ".join("".join(paragraph.itertext()) for paragraph in element.iterfind("{*}p"))


def _text_boxes(parent: Element | None) -> Iterator[Element]:
    """The comments and the shapes with text that hang from an element."""
    for child in () if parent is None else parent:
        yield from (element for element in child.iter() if element.find("{*}p") is not None and _text(element).strip())


def _styles(documents: list[Element]) -> _Styles:
    found = _Styles(set(), {}, {})
    added = {}
    for document in documents:
        for number_style in document.iterfind(".//{*}number-style"):
            added[_get(number_style, "name")] = "".join(part.text or "" for part in number_style.iterfind("{*}text"))
        for style in document.iterfind(".//{*}style"):
            name = _get(style, "name")
            if any(_get(each, "display") == "false" for each in style):
                found.hidden.add(name)
            found.marks[name] = {*_marks_of(style), *found.marks.get(_get(style, "parent-style-name"), ())}
            if literal := added.get(_get(style, "data-style-name")):
                found.formats[name] = NumberFormat.of(f'0"{literal}"')
    return found


def _marks_of(style: Element) -> Iterator[MarkKind]:
    for each in style:
        if any(_get(each, f"text-line-through-{part}", "none") != "none" for part in ("style", "type")):
            yield "struck"
        if any(_get(each, f"diagonal-{way}", "none") != "none" for way in ("tl-br", "bl-tr")):
            yield "crossed"
        fill = _get(each, "background-color")
        if is_warning(_get(each, "color")) or is_warning(fill) or is_black(fill):
            yield "coloured"


def _filled_cells(table: Element) -> Iterator[tuple[int, int, Element, str]]:
    """Each cell with its row, its column and its style. The file writes like rows, and like cells, only once."""
    column_styles = []
    for each in table.iterfind(".//{*}table-column"):
        repeats = min(int(_get(each, "number-columns-repeated", "1")), 2**14)
        column_styles += [_get(each, "default-cell-style-name")] * repeats
    first_row = 1
    widest = 0
    for row in table.iterfind(".//{*}table-row"):
        rows = range(first_row, first_row + int(_get(row, "number-rows-repeated", "1")))
        first_column = 0
        for cell in row:
            columns = range(first_column, first_column + int(_get(cell, "number-columns-repeated", "1")))
            if len(cell) or _get(cell, "value-type") or _get(cell, "formula"):
                widest = max(widest, columns.stop)
                check_size(rows.stop - 1, widest)
                for number, column in product(rows, columns):
                    inherited = column_styles[column] if column < len(column_styles) else ""
                    yield number, column, cell, _get(cell, "style-name", inherited)
            first_column = columns.stop
        first_row = rows.stop


def _note_cell(styles: _Styles, tab: Tab, row: int, column: int, cell: Element, style: str) -> None:
    kind = _get(cell, "value-type")
    if kind == "error":
        tab.shown[row, column] = _text(cell) if _text(cell).startswith("#") else "#VALUE!"
    elif _get(cell, "formula") and not kind and cell.find("{*}p") is None:
        tab.shown[row, column] = "=" + _get(cell, "formula").partition("=")[2]
    elif kind == "time":
        tab.shown[row, column] = _clock(_get(cell, "time-value"))
    elif kind == "float" and style in styles.formats:
        tab.format_number((row, column), float(_get(cell, "value")), styles.formats[style])
    elif kind == "percentage":
        tab.format_number((row, column), float(_get(cell, "value")), NumberFormat(is_percent=True))
    if (spanned := int(_get(cell, "number-rows-spanned", "1"))) > 1:
        tab.merged_down.append(((row, column), row + spanned - 1))
    tab.marks += [Mark(mark, row, column) for mark in sorted(styles.marks.get(style, ()))]
    if any("struck" in styles.marks.get(_get(span, "style-name"), ()) for span in cell.iterfind("{*}p/{*}span")):
        tab.marks.append(Mark("struck", row, column))
    for note in _text_boxes(cell):
        tab.marks.append(Mark("comment", row, column, _text(note)))


def _clock(duration: str) -> str:
    """PT1008H30M00S as 1008:30:00. calamine gives a duration of over a day as that bare text."""
    return duration.replace("PT", "").replace("H", ":").replace("M", ":").removesuffix("S")
