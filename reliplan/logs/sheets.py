"""From a CSV, TSV or xlsx file, or from Python rows, to rows of cells."""

import csv
import datetime
import io
import numbers
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

import attrs

from .. import files, limits
from ..errors import LogError
from ..wording import brief
from .vocabulary import is_unit, plain

Cell = str | float | datetime.timedelta
Rows = Iterator[tuple[int, Sequence[Cell]]]
_TOO_LONG = f"has more than {limits.LOG_ROWS} rows, which is the limit. Merge like rows with a count column."
_MOST_COLUMNS = 2000


@attrs.frozen
class Sheet:
    """Numbered rows that can be read more than once. A text file gives one sheet for each possible separator."""

    name: str
    rows: Callable[[], Rows]
    separator: str | None = None


def from_file(path: Path) -> tuple[list[Sheet], list[str]]:
    try:
        data = files.read_bytes(path, limits.LOG_BYTES)
        if data.startswith(b"PK\x03\x04"):
            return _workbook(path, data), []
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise files.UnreadableError("is an old .xls file, or has a password. Save it as .xlsx or .csv.")
        encoding, guesses = files.encoding_of(data)
        if max(data.count(b"\n"), data.count(b"\r")) > limits.LOG_ROWS + 1:
            raise files.UnreadableError(_TOO_LONG)
    except files.UnreadableError as error:
        raise LogError(f"{path} {error}") from None
    sheets = [Sheet(str(path), partial(_text, str(path), data, encoding, mark), mark) for mark in ",;\t| "]
    return sheets, [f"{path.name} {guess}" for guess in guesses]


def _text(name: str, data: bytes, encoding: str, separator: str) -> Rows:
    padding = re.compile(f'(?<=[^"{re.escape(separator)} ]") +(?={re.escape(separator)}|$)')

    def lines() -> Iterator[str]:
        stream = io.TextIOWrapper(io.BytesIO(data), encoding, "replace")
        while line := stream.readline(10**6):
            if len(line) == 10**6:
                raise LogError(f"{name} has a line of over a million characters. Check that it is the right file.")
            line = line.lstrip("\ufeff").rstrip("\x1a\0")
            yield (
                "\n"
                if line.startswith("# ") and separator not in line[:4]
                else padding.sub("", line)
                if '"' in line
                else line
            )

    # Strict, because a quote that is never closed would swallow the rows after it, failures included.
    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    start = 1
    try:
        for cells in reader:
            if reader.line_num > start and _holds_rows(cells, separator):
                raise csv.Error
            yield start, cells
            start = reader.line_num + 1
    except csv.Error:
        cure = 'Close the quotation mark ("), remove it, or save the file again from a spreadsheet.'
        raise LogError(f"{name}, row {start}: a quoted cell does not end where it should. {cure}") from None


def _holds_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell of several lines is really several rows between two stray quotes."""
    inner = (line for cell in cells for line in cell.split("\n")[1:])
    return any(line.count(separator) >= len(cells) - 1 > 0 and re.search(r"\d", line) for line in inner)


def _workbook(path: Path, data: bytes) -> list[Sheet]:
    openpyxl = files.need("openpyxl", "xlsx", LogError)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.LOG_BYTES:
                raise files.UnreadableError("unpacks to more than 200 MB, which is the limit. Save the log as CSV.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of each spreadsheet feature that it skips.
            # Read twice: a formula with no saved result would otherwise look like an empty cell.
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)
            )
            tabs = {tab.title: _tab(tab, formulas[tab.title]) for tab in values.worksheets}
    except files.UnreadableError:
        raise
    except Exception as error:  # A damaged workbook can raise almost anything.
        raise files.UnreadableError(
            "is damaged, or is not an .xlsx workbook. Save it again as .xlsx or .csv."
        ) from error
    return [Sheet(f'{path}, sheet "{brief(title)}"', partial(iter, rows)) for title, rows in tabs.items()]


def _tab(values: Any, formulas: Any) -> list[tuple[int, Sequence[Cell]]]:
    values.reset_dimensions()  # Some programs write a size that leaves rows out.
    formulas.reset_dimensions()
    rows: list[tuple[int, Sequence[Cell]]] = []
    size = 0
    pairs = zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=False)
    for number, (results, typed) in enumerate(pairs, 1):
        size += len(results)
        if number > limits.LOG_ROWS or size > 4 * limits.LOG_ROWS:
            raise files.UnreadableError(_TOO_LONG)
        cells = [
            _cell(source if result.value is None and result.data_type == "n" else _as_shown(result))
            for result, source in zip(results, typed, strict=False)
        ]
        if any(cell != "" for cell in cells):
            rows.append((number, cells))
    return rows


def _as_shown(cell: Any) -> object:
    """A number whose cell format adds a unit, such as 0" min", has that unit."""
    if type(cell.value) in (int, float) and cell.has_style:
        added = plain("".join(map("".join, re.findall(r'"([^"]*)"|\\(.)', cell.number_format.split(";")[0]))))
        if is_unit(added):
            return f"{Decimal(repr(cell.value)):e} {added}"
    return cell.value


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value
    if value is None or str(type(value).__name__) in ("NAType", "NaTType"):
        return ""
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, numbers.Integral):
        return str(value) if abs(int(value)) < 10**40 else "a huge number"
    if isinstance(value, numbers.Real | Decimal):
        return "" if value != value else float(str(value) if hasattr(value, "dtype") else value)
    if isinstance(value, datetime.time):
        return datetime.datetime.combine(datetime.date.min, value.replace(tzinfo=None)) - datetime.datetime.min
    if isinstance(value, datetime.datetime) and value.year == 1900 and value.month < 3:
        return value.replace(tzinfo=None) - datetime.datetime(1899, 12, 31)  # Excel's form for over 24 hours.
    return value if isinstance(value, datetime.timedelta) else str(value)


def from_rows(given: Any) -> Sheet | None:
    """A data frame, mappings, or sequences under a header. None if there is not even a header."""
    rows: Iterable[Any]
    if hasattr(given, "columns") and hasattr(given, "itertuples"):
        named = given.reset_index() if any(given.index.names) else given
        rows = [list(named.columns), *named.itertuples(index=False, name=None)]
    elif hasattr(given, "columns") and hasattr(given, "iter_rows"):
        rows = [list(given.columns), *given.iter_rows()]
    elif isinstance(given, Iterable) and not isinstance(given, Mapping | bytes):
        rows = [
            row._asdict() if hasattr(row, "_asdict") else row
            for _, row in zip(range(limits.LOG_ROWS + 2), given, strict=False)
        ]
    else:
        raise LogError(f"The log is a {type(given).__name__}; give a path, a list of rows, or a data frame.")
    if not rows:
        return None
    if len(rows) > limits.LOG_ROWS + 1:
        raise LogError(f"The log {_TOO_LONG}")
    first = 1
    if all(isinstance(row, Mapping) for row in rows):
        header = list({name: None for row in rows for name in row})[:_MOST_COLUMNS]
        rows, first = [header, *([row.get(name) for name in header] for row in rows)], 0
    if any(isinstance(row, str | bytes | Mapping) or not isinstance(row, Iterable) for row in rows):
        raise LogError(
            'Each row of the log must be a mapping such as {"time": 260, "state": "failed"}, or a list under a header.'
        )
    cells = [[_cell(value) for value in row] for row in rows]
    return Sheet("The log", partial(enumerate, cells, first))
