"""Every row under the header: its events, or else a place among the rows that hold no result."""

import re
from collections.abc import Mapping, Sequence, Set

import attrs

from ...base.errors import LogError
from ...base.wording import brief
from ...model.checklist import CROSSES_SO_FAR, TICKS_SO_FAR
from ...model.event import Event, name_key
from ...model.excerpt import MOST_ROWS
from ..cells import DASHES, is_blank, is_empty, is_number, text_of
from ..labels import ALWAYS, first_filled, is_wordy, label_kind
from ..proposal import Proposal
from ..remarks import is_a_repair
from ..sheets import Cell, Row
from ..states import state_in_words
from ..table import Column
from ..vocabulary import plain, spelling
from .findings import Findings, NoResultError
from .repeats import Repeats
from .rows import RowReader
from .values import COUNT_ROLES, TIME_ROLES, BadCellError, Cells, Values, numeric_columns


@attrs.define
class Body:
    """Each filled row under the header is in `events`, in `asides` or in `totals`, unless the user ignores it."""

    values: Values
    findings: Findings
    repair_rows: Set[int]
    """The rows whose event is a repair."""
    events: list[Event] = attrs.field(factory=list)
    asides: list[Row] = attrs.field(factory=list)
    """Footers, comments and units with no result."""
    totals: list[Row] = attrs.field(factory=list)
    running_totals: list[Row] = attrs.field(factory=list)
    """The operator's own sums, under a grid of stations."""
    strays: list[Row] = attrs.field(factory=list)
    """Rows of results with filled cells past the last column."""
    groups: dict[int, tuple[str, str]] = attrs.field(factory=dict)
    """By row: its lot and its station, if the sheet has either."""
    failed_rows: dict[int, Cells] = attrs.field(factory=dict)
    """The cells of the first rows that hold a failure, which a report prints before any others."""

    stops: Mapping[int, float] = attrs.field(factory=dict)
    """By row: the downtime beside its time. Regrouping finds it."""

    def place_of(self, event: Event) -> str:
        """The event's station or, if the sheet names none, its unit."""
        _, station = self.groups.get(event.row, ("", ""))
        return station or name_key(event.unit)


def read_body(proposal: Proposal) -> Body:
    table = proposal.table
    body = Body(Values(proposal), Findings(proposal.ignored.cells), _repair_rows(proposal))
    try:
        reader = RowReader(proposal, body.values, body.findings)
        for role in TIME_ROLES if proposal.needs.timed else ():
            is_only_compared = role in ("start", "end", "downtime") and proposal.has("time", "total_time")
            for column in proposal.roles.get(role, ()) if not is_only_compared else ():
                body.values.check_unit(column)
    except BadCellError as error:
        raise _refusal(proposal, table.header_row, error, error.column.text) from None
    walk = _Walk(proposal, reader, body)
    for row, cells in walk.repeats.others(table.body(), body.events):
        if row not in proposal.ignored.rows:
            walk.take(row, cells)
    return body


def _repair_rows(proposal: Proposal) -> set[int]:
    columns = [each for each in proposal.roles.get("state", ()) if "running" in proposal.codes.get(each, {}).values()]
    if not (columns and proposal.needs.total_time):
        return set()
    rows = proposal.table.body()
    return {row for row, cells in rows if any(is_a_repair(text_of(each.cell(cells))) for each in columns)}


def _refusal(proposal: Proposal, row: int, error: BadCellError, cell: Cell) -> LogError:
    column = error.column
    role = next((role for role, columns in proposal.roles.items() if column in columns), "")
    read_as = f" ({role})" if role and role != column.text else ""
    found = f'"{brief(text_of(cell))}"' if text_of(cell) else "the cell"
    return LogError(f"{proposal.table.sheet.name}, row {row}, {column}{read_as}: {found} {error}")


class _Walk:
    def __init__(self, proposal: Proposal, reader: RowReader, body: Body) -> None:
        self.body = body
        self.repeats = Repeats(proposal, body.values)
        self._is_station_grid = proposal.is_station_grid
        self._proposal = proposal
        self._reader = reader
        self._width = len(proposal.table.columns)
        self._headers = [_as_titles(cells) for _, cells in proposal.table.header]
        self._header_cells = {cell for _, cells in proposal.table.header for cell in cells}
        self._state_places = {column.index for column in proposal.roles.get("state", ())}
        self._text_places = {column.index for column in proposal.roles.get("note", ())}
        self._name = proposal.one("unit")
        self._lot = proposal.one("lot")
        self._station = proposal.one("station")
        self._last_row = proposal.table.last_header_row
        self._merged_counts = _merged_counts(proposal)
        self._past_a_gap = False
        self._past_a_summary = False
        typed = () if proposal.needs.uses_states else proposal.needs.typed
        self._value_places = {proposal.roles[own.name][0].index for own in typed}
        self._last_lot = ""
        self._states: set[str] = set()
        first = proposal.table.columns[0].sample
        self._starts_with_a_word = bool(first) and is_wordy(first[0])
        self._hash_is_comment = not all(str(cell).startswith("# ") for cell in first) or not first
        self._starts_with_digits = bool(first) and not any(map(is_wordy, first))

    def take(self, row: int, cells: Cells) -> None:
        first = first_filled(cells)
        if first < 0:
            return
        if self.body.events:
            self._past_a_gap |= row > max(self._last_row, self.body.events[-1].row) + 1
        self._last_row = row
        if len(cells) < self._width:
            cells = [*cells, *[""] * (self._width - len(cells))]
        if row in self._merged_counts:
            cells = self._without_merged_counts(row, cells)
        if row in self.body.repair_rows:
            cells = self._with_a_reading(row, cells)
        if self._is_as_printed(cells, first):
            return
        if self._is_station_grid and text_of(cells[first]) in (TICKS_SO_FAR, CROSSES_SO_FAR):
            self.body.running_totals.append((row, cells))
            return
        if cells[first] in self._header_cells:
            self._check_repeated_header(row, cells)
        label = self._label(cells, first)
        if label and _as_titles(cells) in self._headers:
            return
        is_in_names = self._name is not None and first == self._name.index
        if self._value_places and self._take_among_values(row, cells, first, label):
            return
        if label == "total":
            self._take_total(row, cells)
        elif label in (*ALWAYS, "comment") or (
            label and (is_in_names or self._past_a_gap or label == "words") and self._is_short(cells)
        ):
            self._past_a_summary |= bool(self.body.events) and any(is_number(cells[i]) for i in self._value_places)
            self.body.asides.append((row, cells))
        else:
            self._take_result(row, cells, first, label)

    def _check_repeated_header(self, row: int, cells: Cells) -> None:
        """Under "Fail, Pass" in place of "Pass, Fail", every result would be read the wrong way round."""
        for number, header in self._proposal.table.header:
            has_same_titles = len(_as_titles(cells)) > 1 and sorted(_as_titles(cells)) == sorted(_as_titles(header))
            if has_same_titles and any(
                plain(text_of(a)) != plain(text_of(b)) for a, b in zip(cells, header, strict=False)
            ):
                raise LogError(
                    f"{self._proposal.table.sheet.name}, row {row}: the header of row {number} is repeated with its "
                    "titles in other columns. Put the rows below it in the first one's order, and delete it."
                )

    def _take_among_values(self, row: int, cells: Cells, first: int, label: str) -> bool:
        """In a log of values a stray number would count, and a stray word may be a lost one. False if it is neither."""
        # Among units that are lettered, N is one more.
        is_a_count = text_of(cells[first]).casefold() == "n" and not self._starts_with_a_word
        is_summary = label in (*ALWAYS, "comment") or is_a_count or (self._past_a_summary and is_wordy(cells[first]))
        if is_summary and not state_in_words(cells[first]):
            self._past_a_summary |= bool(self.body.events) and label != "comment"
            self.body.asides.append((row, cells))
            return True
        if self._past_a_gap or _as_titles(cells) in self._headers or is_empty(cells):
            return False
        for own in self._proposal.needs.typed:
            try:
                self.body.values.typed(own, cells)
            except BadCellError as error:
                if label and first not in self._value_places:
                    return False
                raise _refusal(self._proposal, row, error, error.column.cell(cells)) from None
        return False

    def _is_as_printed(self, cells: Cells, first: int) -> bool:
        """Whether this is a row of our own blank grid, with nothing but dashes written in it."""
        checklist = self._proposal.needs.checklist
        if checklist is None or first != 0 or not self._proposal.checks:
            return False
        return checklist.is_row_label(text_of(cells[0])) and all(text_of(cell) in DASHES for cell in cells[1:])

    def _without_merged_counts(self, row: int, cells: Cells) -> Cells:
        """A number of units that spans several rows counts once, unless they are one lot's read-points."""
        same_lot = self._lot is not None and text_of(cells[self._lot.index]).casefold() in (
            "",
            self._last_lot.casefold(),
        )
        kept = list(cells)
        for column in self._merged_counts[row]:
            if not (same_lot and self._proposal.needs.timed) or column in self._proposal.roles.get("failures", ()):
                kept[column.index] = ""
                self.body.findings.ask(row, column, "is merged with the cell above. Give each row its own number")
        return kept

    def _with_a_reading(self, row: int, cells: Cells) -> Cells:
        """A repair earns no time, so one with no reading of its own has that of its failure."""
        meter, place = self._proposal.one("total_time") or self._proposal.one("time"), self._station or self._name
        if meter is None or not is_blank(cells[meter.index]):
            return cells
        for failure in reversed(self.body.failed_rows.values()):
            if place is None or spelling(text_of(place.cell(failure))) == spelling(text_of(place.cell(cells))):
                self.body.findings.unread_meters.add(row)
                return [*cells[: meter.index], failure[meter.index], *cells[meter.index + 1 :]]
        return cells

    def _label(self, cells: Cells, first: int) -> str:
        cell = cells[first]
        if first == 0 and self._hash_is_comment and isinstance(cell, str) and cell.startswith("# "):
            return "comment"
        kind = label_kind(cell)
        if (
            not kind
            and first == 0
            and self._starts_with_digits
            and "" in cells
            and is_wordy(cell)
            and self._is_thin(cells)
        ):
            kind = "words"
        if kind and (first in self._text_places or (first in self._state_places and self._is_a_result(first, cell))):
            return ""
        return kind

    def _is_thin(self, cells: Cells) -> bool:
        """Whether a row lacks a cell that every row of results has."""
        needed = (column for columns in self._proposal.roles.values() for column in columns if not column.has_gaps)
        return any(is_blank(cells[column.index]) for column in needed if column.sample)

    def _is_a_result(self, index: int, cell: Cell) -> bool:
        return state_in_words(cell) is not None or plain(str(cell)) in self._proposal.codes[self._column(index)]

    def _column(self, index: int) -> Column:
        return self._proposal.table.columns[index]

    def _is_short(self, cells: Cells) -> bool:
        """A label has a value or two beside it. A full row is a result, whatever its first word."""
        return not any(state_in_words(cells[index]) for index in self._state_places) or self._width <= 2

    def _take_total(self, row: int, cells: Cells) -> None:
        """A total with nothing above it to add up is the result itself. So is the reading of a running total."""
        try:
            events = [event for event in self._reader.events(row, cells) if event.count]
        except (BadCellError, NoResultError):
            events = []
        is_a_reading = self._proposal.has("total_time") and not self._proposal.has("failures")
        has_state = any(not is_blank(cells[index]) for index in self._state_places)
        is_new = all(event.state not in self._states for event in events) and (has_state or not self._states)
        is_counted = self._proposal.has(*COUNT_ROLES) or not self._states
        if events and ((is_new and is_counted) or (is_a_reading and events[0].state != "failed")):
            self._keep(row, cells, [attrs.evolve(event, unit="") for event in events])
        else:
            self.body.totals.append((row, cells))

    def _take_result(self, row: int, cells: Cells, first: int, label: str) -> None:
        try:
            events = self._reader.events(row, cells)
        except NoResultError:
            if not is_empty(cells):
                self.body.asides.append((row, cells))
            return
        except BadCellError as error:
            if is_empty(cells) or _as_titles(cells) in self._headers:
                return
            is_apart = label or self._is_a_title(cells, first)
            if (is_apart and self._is_short(cells)) or self._is_a_sentence(cells, first):
                self.body.asides.append((row, cells))
                return
            if len(cells) > self._width:
                self._check_overflow(row, cells)
            raise _refusal(self._proposal, row, error, error.column.cell(cells)) from None
        if len(cells) > self._width:
            events = self._with_overflow(row, cells, events)
        elif len(events) == 1 and not (label or first):
            self.repeats.learn(cells, events[0])
        self._keep(row, cells, events)

    def _is_a_title(self, cells: Cells, first: int) -> bool:
        """Whether a row that cannot be read starts with words and has no number where a result has one."""
        numeric = numeric_columns(self._proposal)
        if any(is_number(cells[column.index]) for column in numeric) or first in self._state_places:
            return False
        is_words = is_wordy(cells[first]) and self._starts_with_digits
        return is_words or (self._past_a_gap and (is_wordy(cells[first]) or len(text_of(cells[first]).split()) > 2))

    def _is_a_sentence(self, cells: Cells, first: int) -> bool:
        """Whether the row is one remark, and not a result in the wrong place."""
        text = text_of(cells[first])
        is_alone = all(is_blank(cell) for cell in cells[first + 1 :])
        is_words = len(text.split()) > 1 or not text.isascii()
        return is_alone and is_words and not text[0].isdigit() and not state_in_words(text)

    def _keep(self, row: int, cells: Cells, events: Sequence[Event]) -> None:
        for event in events:
            if event.count:
                self.body.events.append(event)
                self._states.add(event.state)
                if (event.state == "failed" or event.non_relevant) and len(self.body.failed_rows) < MOST_ROWS:
                    self.body.failed_rows[row] = cells
        if self._lot or self._station or (self._name and not events[0].unit):
            self.body.groups[row] = self._group(cells, events[0])

    def _group(self, cells: Cells, event: Event) -> tuple[str, str]:
        # A lot is often written only on its first row. A name that stands for several units is as good as a lot.
        lot = self._lot or (self._name if not event.unit and self._proposal.has("tested", "passed") else None)
        if lot and not is_blank(cells[lot.index]):
            self._last_lot = text_of(cells[lot.index])
        station = spelling(text_of(cells[self._station.index])) if self._station else ""
        return self._last_lot.casefold(), station

    def _with_overflow(self, row: int, cells: Cells, events: list[Event]) -> list[Event]:
        self._check_overflow(row, cells)
        more = [text_of(cell) for cell in cells[self._width :] if not is_blank(cell)]
        if more and self._width - 1 in self._text_places and self._proposal.table.sheet.separator:
            joiner = " " if self._proposal.table.sheet.separator.isspace() else ", "
            return [attrs.evolve(event, note=joiner.join([event.note, *more])) for event in events]
        if more:
            self.body.strays.append((row, cells))
        return events

    def _check_overflow(self, row: int, cells: Cells) -> None:
        """A separator inside a number or a note makes more cells than the header has."""
        proposal, sheet = self._proposal, self._proposal.table.sheet
        numeric = {column.index for column in numeric_columns(proposal)}
        after_numbers = cells[max(numeric, default=0) + 1 :]
        split = sheet.separator == "," and any(
            text_of(cells[index]).isdigit()
            and re.fullmatch(r"\d+(\.\d+)?", str(cells[index + 1]))
            and (index + 1 not in numeric or any(map(text_of, after_numbers)))
            for index in numeric
        )
        spilt = any(map(text_of, cells[self._width :])) and self._width - 1 not in self._text_places
        if sheet.separator and (split or spilt):
            raise LogError(
                f"{sheet.name}, row {row}: there are {len(cells)} cells under a header of {self._width}. "
                "Put quotes round a number or a note that holds the separator, or give the extra column a name."
            )


def _merged_counts(proposal: Proposal) -> dict[int, list[Column]]:
    counting = {column.index: column for role in COUNT_ROLES for column in proposal.roles.get(role, ())}
    counting.update((column.index, column) for column in proposal.roles.get("time", ()) if column.kind == "unit_hours")
    merged: dict[int, list[Column]] = {}
    for mark in proposal.table.sheet.marks:
        if mark.kind == "merged" and mark.column in counting:
            merged.setdefault(mark.row, []).append(counting[mark.column])
    return merged


def _as_titles(cells: Cells) -> list[str]:
    return [plain(text_of(cell)) for cell in cells if text_of(cell)]
