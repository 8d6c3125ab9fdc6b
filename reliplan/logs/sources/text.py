"""Text files whose cells are parted by commas, semicolons, tabs, bars or spaces."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from functools import partial

from ...base import files, limits
from ...base.errors import LogError
from ..sheets import TOO_MANY_ROWS, Row, Sheet

ONE_SPACE = " "
WIDE_GAP = "  "
_LONGEST_LINE = 10**6


def sheets(name: str, data: bytes, encoding: str) -> list[Sheet]:
    """The file as each separator would part it. The header settles which one is right."""
    if max(data.count(b"\n"), data.count(b"\r")) > limits.LOG_ROWS + 1:
        raise files.UnreadableError(TOO_MANY_ROWS)
    if _is_bare(data, encoding):
        found = [Sheet(name, partial(_bare_rows, data, encoding, mark), mark) for mark in ",;\t|"]
    else:
        found = [Sheet(name, partial(_separated, name, data, encoding, mark), mark) for mark in ",;\t|"]
    found.append(Sheet(name, partial(_aligned, name, data, encoding), WIDE_GAP))
    found.append(Sheet(name, partial(_spaced, name, data, encoding), ONE_SPACE))
    return found


def _is_bare(data: bytes, encoding: str) -> bool:
    """Whether no line needs cleaning or checking, so that each is one row as it stands."""
    if encoding != "utf-8-sig" or data.find(codecs.BOM_UTF8, 1) > 0 or any(odd in data for odd in b'"\x1b\x1a\0'):
        return False
    step = csv.field_size_limit() // 2
    return all(b"\n" in data[start : start + step] for start in range(0, len(data) - step, step))


def _bare_rows(data: bytes, encoding: str, separator: str) -> Iterator[Row]:
    lines = io.TextIOWrapper(io.BytesIO(data), encoding, "replace")
    return enumerate(csv.reader(lines, delimiter=separator, skipinitialspace=True), 1)


def _lines(name: str, data: bytes, encoding: str) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(data), encoding, "replace")
    while line := stream.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise LogError(f"{name} has a line of over a million characters. Check that it is the right file.")
        if "\x1b" in line:  # A log that was copied from a terminal has its colours.
            line = re.sub(r"\x1b\[[\d;]*m", "", line)
        yield line.lstrip("\ufeff").rstrip("\x1a\0")


def _separated(name: str, data: bytes, encoding: str, separator: str) -> Iterator[Row]:
    mark = re.escape(separator)
    after_quote = re.compile(f'(?<=[^"{mark} ]") +(?={mark}|$)')
    lines = (after_quote.sub("", line) if '"' in line else line for line in _lines(name, data, encoding))
    # Strict, because a quote that is never closed would swallow the rows after it, failures included.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    start = 1
    try:
        for cells in reader:
            if reader.line_num > start and _swallows_rows(cells, separator):
                raise csv.Error
            yield start, cells
            start = reader.line_num + 1
    except csv.Error:
        raise LogError(
            f"{name}, row {start}: a quoted cell does not end where it should. "
            'Close the quotation mark ("), remove it, or save the file again from a spreadsheet.'
        ) from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell of several lines is really several rows between two stray quotes.

    Prose has a space after each comma. A row has as many separators as the one that it sits in, spaced alike.
    """
    tight = re.compile(re.escape(separator) + r"(?! )")
    for cell in cells:
        for line in cell.split("\n")[1:]:
            has_a_rows_cells = line.count(separator) >= len(cells) - 1 > 0 and re.search(r"\d", line)
            is_prose = not tight.search(line) and len(line.split()) > line.count(separator) + 2
            if has_a_rows_cells and not is_prose:
                return True
    return False


def _aligned(name: str, data: bytes, encoding: str) -> Iterator[Row]:
    """Columns with two spaces or more between them, whose cells may hold single spaces."""
    for number, line in enumerate(_lines(name, data, encoding), 1):
        yield number, [cell.strip('"') for cell in re.split(r"\s{2,}|\t", line.strip())]


def _spaced(name: str, data: bytes, encoding: str) -> Iterator[Row]:
    """Cells of one word, unless they are in quotes. A unit in brackets stays with its title."""
    cell = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]]*[)\]])?)')
    for number, line in enumerate(_lines(name, data, encoding), 1):
        yield number, [quoted or bare for quoted, bare in cell.findall(line)]
