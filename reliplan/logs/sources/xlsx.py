"""What an .xlsx workbook shows beside its values (ECMA-376, part 1, section 18)."""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import attrs

from ..sheets import Mark, MarkKind, cell_place, column_index
from .tab import NumberFormat, Tab, check_size, is_black, is_warning

# The built-in formats that show a time and no date, such as h:mm and [h]:mm:ss.
_CLOCK_FORMATS = dict.fromkeys(("18", "19", "20", "21", "32", "33", "45", "46", "47"), "h:mm")
_PERCENT_FORMATS = dict.fromkeys(("9", "10"), "0%")
_FILLED_CELL = re.compile(rb'[<:]c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')


@attrs.frozen
class _Book:
    archive: zipfile.ZipFile
    formats: dict[str, NumberFormat]
    """By style number, for the styles whose format adds something."""
    marking_styles: dict[MarkKind, set[str]]
    """The numbers of the styles that give a filled cell each kind of mark."""
    struck_strings: set[str]
    struck_rules: set[str]
    """The styles of conditional formats that strike text through."""
    uncalculated: bool
    """Programs that write formulas without working them out ask for a full calculation on loading."""


def tabs(archive: zipfile.ZipFile) -> list[Tab]:
    """Each worksheet, without its values."""
    book_path = next(path for kind, path in _related(archive, "").values() if kind == "officeDocument")
    root = _xml(archive, book_path)
    parts = _related(archive, book_path)
    paths = dict(parts.values())
    styles = _xml(archive, paths.get("styles"))
    book = _Book(
        archive,
        _formats(styles),
        _marking_styles(styles),
        _struck_strings(archive, paths.get("sharedStrings")),
        {str(number) for number, each in enumerate(styles.iterfind("{*}dxfs/{*}dxf")) if _is_struck(each)},
        uncalculated=any(each.get("fullCalcOnLoad") in ("1", "true") for each in root.iterfind("{*}calcPr")),
    )
    found = []
    for sheet in root.iterfind("{*}sheets/{*}sheet"):
        kind, path = parts[next(value for name, value in sheet.items() if name.endswith("}id"))]
        if kind == "worksheet":
            tab = Tab(sheet.attrib["name"], hidden=sheet.get("state", "visible") != "visible")
            _scan_cells(book, path, tab)
            tab.marks += _comments(archive, path)
            found.append(tab)
    return found


def _xml(archive: zipfile.ZipFile, path: str | None) -> Element:
    if path is None or path not in archive.namelist():
        return Element("missing")
    return ElementTree.fromstring(archive.read(path))


def _related(archive: zipfile.ZipFile, path: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one refers to, by its id."""
    folder, name = posixpath.split(path)
    related = {}
    for link in _xml(archive, posixpath.join(folder, "_rels", f"{name}.rels")):
        target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
        related[link.attrib["Id"]] = (posixpath.basename(link.attrib["Type"]), target)
    return related


def _formats(styles: Element) -> dict[str, NumberFormat]:
    codes = _CLOCK_FORMATS | _PERCENT_FORMATS
    for each in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[each.attrib["numFmtId"]] = each.get("formatCode", "")
    formats = {}
    for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        found = NumberFormat.of(codes.get(style.get("numFmtId", "0"), ""))
        if found != NumberFormat():
            formats[str(number)] = found
    return formats


def _marking_styles(styles: Element) -> dict[MarkKind, set[str]]:
    in_colour = _styles_with(styles, "font", _has_warning_colour) | _styles_with(styles, "fill", _has_warning_colour)
    return {
        "struck": _styles_with(styles, "font", _is_struck),
        "crossed": _styles_with(styles, "border", _has_diagonal),
        "coloured": in_colour | _styles_with(styles, "fill", _is_black),
    }


def _has_diagonal(border: Element) -> bool:
    has_line = any(line.get("style", "none") != "none" for line in border.iterfind("{*}diagonal"))
    return has_line and any(border.get(way) in ("1", "true") for way in ("diagonalUp", "diagonalDown"))


def _is_black(fill: Element) -> bool:
    """The second colour of a theme is that of its text."""
    colours = fill.iterfind("{*}patternFill[@patternType='solid']/{*}fgColor")
    return any(is_black(each.get("rgb", "")) or each.attrib == {"theme": "1"} for each in colours)


def _is_struck(element: Element) -> bool:
    return any(strike.get("val") not in ("0", "false") for strike in element.iterfind(".//{*}strike"))


def _has_warning_colour(element: Element) -> bool:
    """The old palette has its pure red at 2 and at 10."""
    colours = [*element.iterfind(".//{*}color"), *element.iterfind(".//{*}fgColor")]
    return any(is_warning(colour.get("rgb", "")) or colour.get("indexed") in ("2", "10") for colour in colours)


def _styles_with(styles: Element, part: str, has: Callable[[Element], bool]) -> set[str]:
    """The numbers of the cell styles whose font, fill or border passes a test."""
    found = {str(number) for number, each in enumerate(styles.iterfind(f"{{*}}{part}s/{{*}}{part}")) if has(each)}
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number) for number, style in cell_styles if style.get(f"{part}Id") in found}


def _struck_strings(archive: zipfile.ZipFile, path: str | None) -> set[str]:
    if path is None or path not in archive.namelist() or b"strike" not in archive.read(path):
        return set()
    return {str(number) for number, text in enumerate(_xml(archive, path)) if _is_struck(text)}


def _scan_cells(book: _Book, path: str, tab: Tab) -> None:
    xml = book.archive.read(path)
    filled = _FILLED_CELL.findall(xml)
    if filled:
        columns = {letters for letters, _ in filled}
        check_size(int(filled[-1][1]), 1 + max(column_index(letters.decode()) for letters in columns))
    tab.marks += _marks_after_the_cells(book, xml)
    styles_of_note = book.formats or book.struck_strings or any(book.marking_styles.values())
    if not styles_of_note and not re.search(rb'[<:]f[ >/]|t="e"|strike', xml):
        return  # Most long logs have nothing to find, and parsing them twice would double the time.
    for row, column, cell in _cells(xml):
        _note_cell(book, tab, row, column, cell)


def _marks_after_the_cells(book: _Book, xml: bytes) -> Iterator[Mark]:
    """The page's header and footer, and conditional formats, which are not worked out here."""
    tail = xml[xml.rfind(b"sheetData") :].decode("utf-8", "replace")
    for text in re.findall(r"(?:odd|even|first)(?:Header|Footer)>([^<]+)<", tail):
        yield Mark("margin", 1, 0, re.sub(r"&amp;\w", " ", text).strip())
    for cell, rules in re.findall(
        r'conditionalFormatting [^>]*sqref="([A-Z]+\d+)(.*?)conditionalFormatting>', tail, re.DOTALL
    ):
        if book.struck_rules.intersection(re.findall(r'dxfId="(\d+)"', rules)):
            yield Mark("comment", *cell_place(cell), "a conditional format from here on may strike results through")


def _cells(xml: bytes) -> Iterator[tuple[int, int, Element]]:
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}row"):
            row = int(element.get("r") or row + 1)
            column = -1
            for cell in element.iterfind("{*}c"):
                column = cell_place(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                yield row, column, cell
            element.clear()


def _note_cell(book: _Book, tab: Tab, row: int, column: int, cell: Element) -> None:
    kind = cell.get("t", "n")
    style = cell.get("s", "0")
    value = cell.findtext("{*}v")
    formula = cell.findtext("{*}f")
    if kind == "e":
        tab.shown[row, column] = value or "#N/A"
    elif formula is not None and not value and (book.uncalculated or value is None or kind != "str"):
        tab.shown[row, column] = f"={formula}"
    elif value and kind == "n" and style in book.formats:
        tab.format_number((row, column), float(value), book.formats[style])
    if formula is not None and value == "0" and book.uncalculated:
        tab.marks.append(Mark("placeholder", row, column))
    if not len(cell):
        return
    if (kind == "s" and value in book.struck_strings) or _is_struck(cell):
        tab.marks.append(Mark("struck", row, column))
    tab.marks += [Mark(mark, row, column) for mark, styles in book.marking_styles.items() if style in styles]


def _comments(archive: zipfile.ZipFile, sheet_path: str) -> Iterator[Mark]:
    """Comments, and the text boxes that float over a cell."""
    for kind, path in _related(archive, sheet_path).values():
        if kind == "comments":
            for comment in _xml(archive, path).iterfind(".//{*}comment"):
                row, column = cell_place(comment.attrib["ref"].split(":")[0])
                yield Mark("comment", row, column, _text(comment))
        elif kind == "drawing":
            for shape in _xml(archive, path):
                row = int(shape.findtext("{*}from/{*}row") or 0) + 1
                column = int(shape.findtext("{*}from/{*}col") or 0)
                if _text(shape):
                    yield Mark("comment", row, column, _text(shape))


def _text(element: Element) -> str:
    return " ".join(part.text or "" for part in element.iterfind(".//{*}t")).strip()
