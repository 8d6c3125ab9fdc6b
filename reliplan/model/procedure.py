"""A procedure as data, worded once for every format."""

import builtins
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

import attrs

_CITATION = re.compile(r"(?<=[sS]tep )\[([\w-]+)\]")
Point = tuple[float, float]


def _check(kind: type, *values: object) -> None:
    """Fail in the plugin's own line, not later in some format's writer."""
    for value in values:
        if not isinstance(value, kind):
            raise TypeError(f"{value!r} must be a {kind.__name__}")


def _as_text(rows: Iterable[Iterable[object]]) -> Sequence[Sequence[str]]:
    return [[str(cell) for cell in row] for row in rows]


@attrs.frozen
class Step:
    """One action, in the imperative. `decide` cites it by `key`; so may another step's text, as "step [key]".

    A case that takes several actions ends in a colon, and has them as its own `cases`. They are printed in a table
    after the steps.
    """

    text: str
    key: str = ""
    cases: Sequence["Step"] = ()

    def __attrs_post_init__(self) -> None:
        _check(str, self.text, self.key)
        _check(Step, *self.cases)


@attrs.frozen
class Table:
    """Rows of text. An empty cell is a space to write in."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]] = attrs.field(converter=_as_text)
    title: str = ""
    note: str = ""

    def __attrs_post_init__(self) -> None:
        _check(str, *self.columns, self.title, self.note)
        if any(len(row) != len(self.columns) for row in self.rows):
            raise ValueError(f"each row of a Table needs a cell for each of its {len(self.columns)} columns")


@attrs.frozen
class Column:
    """A column of the log that is a family's own. The core reads its cells into `Event.extra`, and prints it.

    Args:
        name: Its key in `Event.extra` and in a map. A sheet may have this as the column's title.
        type: float, int or str. An empty cell gives no key.
        unit: The unit of a number. A sheet that names another is refused.
        title: Its heading on the data sheet, if that is not its name.
    """

    name: str
    type: builtins.type = float
    unit: str = ""
    title: str = ""

    def __attrs_post_init__(self) -> None:
        _check(str, self.name, self.unit, self.title)
        if self.type not in (float, int, str):
            raise ValueError("a Column's type must be float, int or str")

    @property
    def heading(self) -> str:
        title = self.title or self.name
        return f"{title} ({self.unit})" if self.unit else title


@attrs.frozen
class Series:
    """A line, a set of marks, or a filled region of a chart."""

    label: str
    points: Sequence[Point]
    style: Literal["line", "marks", "accept", "reject"] = "line"


@attrs.frozen(kw_only=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    note: str = ""
    log_x: bool = False
    plan_clock: bool = True
    """Whether x is the plan's clock, so that a test's path runs on to the decision's reading."""
    whole_x: bool = False
    whole_y: bool = False
    y_from_zero: bool = True


@attrs.frozen(kw_only=True)
class Procedure:
    """The family's part of the document. The core adds the control block, the records and the appendix."""

    rule: str = ""
    """The whole plan in one or two sentences. By default, the four that follow in a row."""
    how_many: str
    how_long: str
    accept: str
    reject: str
    steps: Sequence[Step]
    table: Table = attrs.field()
    """By default, a row each for `accept` and `reject`."""
    chart: Chart | None = None
    columns: Sequence[str | Column] = ("unit", "time", "state", "count", "last_ok", "note")
    """The log's columns, for the data sheet and the blank log. With a `Column` and no "state", it needs no states."""
    sheet_rows: int = 12
    selection: str = (
        "Choose the units at random from the whole lot, so that each has the same chance. Do not screen them."
    )
    worksheets: Sequence[Table] = ()
    appendix: Sequence[Table] = ()
    """Tables for the engineer, not the operator."""
    verdicts: Sequence[str] = ("ACCEPT", "REJECT")
    """The boxes on the result line."""

    @table.default
    def _two_verdicts(self) -> Table:
        return Table(["Verdict", "When"], [["ACCEPT", self.accept], ["REJECT", self.reject]])

    @property
    def column_names(self) -> list[str]:
        return [column.name if isinstance(column, Column) else column for column in self.columns]

    @property
    def typed_columns(self) -> list[Column]:
        return [column for column in self.columns if isinstance(column, Column)]

    def __attrs_post_init__(self) -> None:
        if self.rule == "":
            summary = f"How many: {self.how_many} How long: {self.how_long} ACCEPT: {self.accept} REJECT: {self.reject}"
            object.__setattr__(self, "rule", summary)
        _check(str, self.rule, self.how_many, self.how_long, self.accept, self.reject, *self.column_names)
        _check(Step, *self.steps)
        _check(Table, self.table, *self.worksheets, *self.appendix)
        if self.chart:
            _check(Chart, self.chart)

    def numbered(self) -> Iterator[tuple[str, Step]]:
        """Each step and case with its number, such as "4" and "4b"."""
        for index, step in enumerate(self.steps, 1):
            yield str(index), step
            for letter, case in zip("abcdefghijklmnopqrstuvwxyz", step.cases, strict=False):
                yield f"{index}{letter}", case

    def number_of(self, cited: str) -> str | None:
        """The number of the step with this key or number, if there is one."""
        return next((label for label, step in self.numbered() if cited in (label, step.key)), None)

    def resolve(self, text: str) -> str:
        """The text with each "step [key]" turned into its number."""
        return _CITATION.sub(lambda match: self.number_of(match[1]) or match[0], text)

    def unknown_keys(self, text: str) -> list[str]:
        """The keys that the text cites, and no step has."""
        return [key for key in _CITATION.findall(text) if self.number_of(key) is None]
