"""A document as plain blocks. Every format is written from these, so nothing is worded twice."""

from collections.abc import Sequence
from typing import Literal

import attrs

from ..base import limits
from ..base.errors import OutputError
from ..model.procedure import Procedure, Table

BLANK = "_" * 24


@attrs.frozen
class Paragraph:
    text: str
    kind: Literal["paragraph", "heading", "note", "warning", "verdict"] = "paragraph"


@attrs.frozen
class Bullets:
    lines: Sequence[str]
    kind: str = "bullets"


@attrs.frozen
class Grid:
    """A table. With no columns, its rows are labels and values. `widths` are shares of the page."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    widths: Sequence[float]
    kind: Literal["table", "form", "fields", "summary"] = "table"


@attrs.frozen
class NumberedStep:
    label: str
    text: str
    cases: Sequence["NumberedStep"] = ()


@attrs.frozen
class Steps:
    steps: Sequence[NumberedStep]
    kind: str = "steps"


@attrs.frozen
class Image:
    title: str
    svg: str
    note: str = ""
    kind: str = "figure"


Block = Paragraph | Bullets | Grid | Steps | Image


@attrs.frozen
class Section:
    name: str
    """What a file in --templates calls it."""
    title: str
    blocks: Sequence[Block]
    new_page: bool = False


@attrs.frozen(kw_only=True)
class Document:
    kind: str
    title: str
    reference: str
    """The number and the revision, for every page."""
    fingerprint: str
    paper: str
    sections: Sequence[Section]


def heading(text: str) -> Paragraph:
    return Paragraph(text, "heading")


def fields(rows: Sequence[Sequence[str]], kind: Literal["fields", "summary"] = "fields") -> Grid:
    return Grid((), rows, (1, 3.6), kind)


def form(columns: Sequence[str], rows: Sequence[Sequence[str]] | int, widths: Sequence[float] = ()) -> Grid:
    """A table to write in, with these rows begun or this many empty."""
    begun = [[]] * rows if isinstance(rows, int) else rows
    return Grid(
        columns, [[*row, *[""] * (len(columns) - len(row))] for row in begun], widths or [1] * len(columns), "form"
    )


def grid(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> Grid:
    """A table whose columns are as wide as their text needs."""
    longest = (max((len(row[index]) for row in rows), default=0) for index in range(len(columns)))
    words = (max(map(len, title.split()), default=0) for title in columns)
    widths = [
        min(60, max(cells, word, len(title) // 2)) + 3
        for cells, word, title in zip(longest, words, columns, strict=True)
    ]
    return Grid(columns, rows, widths)


def blocks_of(table: Table) -> list[Block]:
    """A family's table, with a long one folded into several groups of columns."""
    rows, note, width = list(table.rows), table.note, len(table.columns)
    if len(rows) > limits.TABLE_ENTRIES:
        cure = "Remove time_resolution = 0, or read the table from `reliplan design --json`."
        raise OutputError(
            f"The decision table has {len(rows)} rows, and at most {limits.TABLE_ENTRIES} can be printed. {cure}"
        )
    to_fill = any("" in row for row in rows)
    groups = (
        1 if len(rows) <= 36 or to_fill else max(1, (12 if len(rows) > 1500 else 8 if len(rows) > 200 else 6) // width)
    )
    height = -(-len(rows) // groups)
    rows += [[""] * width] * (height * groups - len(rows))
    across = groups > 1 and height > 50
    lines = [rows[i * groups : (i + 1) * groups] if across else rows[i::height] for i in range(height)]
    note += " Read each line from left to right." * across
    columns, cells = [*table.columns] * groups, [[cell for row in line for cell in row] for line in lines]
    body = form(columns, cells) if to_fill else grid(columns, cells)
    return [*[heading(table.title)] * bool(table.title), *[Paragraph(note.strip(), "note")] * bool(note), body]


def steps_of(procedure: Procedure) -> Steps:
    text = procedure.resolve
    return Steps(
        [
            NumberedStep(
                str(index),
                text(step.text),
                [NumberedStep(chr(97 + i), text(case.text)) for i, case in enumerate(step.cases)],
            )
            for index, step in enumerate(procedure.steps, 1)
        ]
    )
