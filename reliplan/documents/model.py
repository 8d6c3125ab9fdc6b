"""A document as plain blocks. Every format is written from these, so nothing is worded twice."""

import html
import math
import re
from collections.abc import Sequence
from itertools import chain
from typing import Literal

import attrs

from ..base import limits
from ..base.errors import OutputError
from ..model.procedure import Procedure, Table

BLANK = "_" * 24
LONGEST_UNBROKEN = 24
"""The most rows of a table that a page break never cuts. The templates have the same number."""
ROWS_KEPT_TOGETHER = 4
"""At each end of a longer table."""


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
    keep_with_next: bool = False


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

    def in_font(self, name: str) -> "Image":
        first = html.escape("'" + re.sub(r"['\\]", "", name) + "', ")
        return attrs.evolve(self, svg=self.svg.replace('font-family="', f'font-family="{first}', 1))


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

    def with_charts_in(self, font: str) -> "Document":
        sections = []
        for section in self.sections:
            blocks = [block.in_font(font) if isinstance(block, Image) else block for block in section.blocks]
            sections.append(attrs.evolve(section, blocks=blocks))
        return attrs.evolve(self, sections=sections)


def heading(text: str) -> Paragraph:
    return Paragraph(text, "heading")


def fields(rows: Sequence[Sequence[str]], kind: Literal["fields", "summary"] = "fields") -> Grid:
    """A table of labels and their values."""
    return Grid((), rows, (1, 3.6), kind)


def form(columns: Sequence[str], rows: Sequence[Sequence[str]] | int, widths: Sequence[float] = ()) -> Grid:
    """A table to write in, with these rows begun or this many empty."""
    if isinstance(rows, int):
        rows = [[] for _ in range(rows)]
    padded = []
    for row in rows:
        blanks = [""] * (len(columns) - len(row))
        padded.append([*row, *blanks])
    equal_widths = [1] * len(columns)
    return Grid(columns, padded, widths or equal_widths, "form")


def grid(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> Grid:
    """A table whose columns are as wide as their text needs."""
    widths = []
    for index, title in enumerate(columns):
        longest_cell = max((len(row[index]) for row in rows), default=0)
        # A title may wrap onto two lines, but not inside a word.
        longest_word = max(map(len, title.split()), default=0)
        needed = max(longest_cell, longest_word, len(title) // 2)
        widths.append(min(60, needed) + 3)
    return Grid(columns, rows, widths)


def blocks_of(table: Table) -> list[Block]:
    """A family's table, with a long one folded into several groups of columns."""
    rows = list(table.rows)
    if len(rows) > limits.TABLE_ENTRIES:
        raise OutputError(
            f"The decision table has {len(rows)} rows, and at most {limits.TABLE_ENTRIES} can be printed. "
            "Remove time_resolution = 0, or read the table from `reliplan design --json`."
        )
    is_form = any("" in row for row in rows)
    groups = 1 if is_form else _column_groups(len(rows), len(table.columns))
    height = math.ceil(len(rows) / groups)
    blank_row = [""] * len(table.columns)
    rows += [blank_row] * (height * groups - len(rows))

    note = table.note
    if groups > 1 and height > 50:  # It runs over a page, so reading down each group would mean turning back.
        lines = [rows[line * groups : (line + 1) * groups] for line in range(height)]
        note += " Read each line from left to right."
    else:
        lines = [rows[line::height] for line in range(height)]
    columns = list(table.columns) * groups
    cells = [list(chain.from_iterable(line)) for line in lines]

    blocks: list[Block] = []
    if table.title:
        blocks.append(heading(table.title))
    if note:
        blocks.append(Paragraph(note.strip(), "note"))
    if is_form:
        blocks.append(form(columns, cells))
    else:
        blocks.append(grid(columns, cells))
    return blocks


def _column_groups(rows: int, columns: int) -> int:
    """How many copies of a table's columns to print side by side."""
    if rows <= 36:
        return 1
    if rows <= 200:
        most_columns = 6
    elif rows <= 1500:
        most_columns = 8
    else:
        most_columns = 12
    return max(1, most_columns // columns)


def steps_of(procedure: Procedure) -> Steps:
    """A procedure's steps as 1, 2, 3 and their cases as a, b, c, with each "step [key]" resolved."""
    steps = []
    for number, step in enumerate(procedure.steps, 1):
        text = procedure.resolve(step.text)
        cases = []
        for index, case in enumerate(step.cases):
            letter = chr(ord("a") + index)
            pointer = f" follow table {number}{letter}, after the steps." if case.cases else ""
            cases.append(NumberedStep(letter, procedure.resolve(case.text) + pointer))
        steps.append(NumberedStep(str(number), text, cases))
    return Steps(steps)


def actions_of(procedure: Procedure) -> list[Block]:
    """A table for each case that takes several actions, so that the steps themselves keep to one page."""
    tables: list[Block] = []
    for label, case in procedure.numbered():
        if case.cases and not label.isdecimal():
            actions = enumerate(case.cases, 1)
            rows = [[f"{label}.{place}", procedure.resolve(action.text)] for place, action in actions]
            tables.append(Grid([f"Table {label}", procedure.resolve(case.text)], rows, widths=[1, 8]))
    note = (
        "Use a table only when its step sends you here. Do its lines in order. Then go on with that step, unless a "
        "line sends you elsewhere."
    )
    return [heading("Tables for the steps"), Paragraph(note, "note"), *tables] if tables else []


def kept_with_next(block: Block) -> Block:
    """A table that shares its page with what follows it. Headings and notes always do."""
    return attrs.evolve(block, keep_with_next=True) if isinstance(block, Grid) else block
