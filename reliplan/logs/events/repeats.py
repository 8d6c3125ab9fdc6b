"""The quick way through a long log, most of whose rows differ from an earlier one only in their name and time."""

from collections.abc import Iterator
from operator import itemgetter
from string import digits
from typing import Any

import attrs

from ...model.event import NO_EXTRA, Event
from ..proposal import Proposal
from ..sheets import Cell, Row
from .values import BadCellError, Cells, Values

_ROLES = {"unit", "time", "state", "count", "stage", "note"}
_MOST_KEPT = 100_000
# A frozen class takes four times as long to fill in. So each event starts as this twin, and is then given its class.
_Draft: Any = attrs.make_class("_Draft", list(attrs.fields_dict(Event)), slots=True, weakref_slot=False)


class Repeats:
    """Remembers how rows of survivors were read, and reads their likes the same way.

    Two rows are alike if their names and their first cells differ only in their last digits, both have a time, and all
    else that is read is equal. Nothing that the full reading asks of a row can tell such rows apart.
    """

    def __init__(self, proposal: Proposal, values: Values) -> None:
        roles = {role for role, columns in proposal.roles.items() if columns}
        self.applies = (
            roles <= _ROLES
            and "state" in roles
            and all(len(proposal.roles[role]) == 1 for role in roles - {"note"})
            and not (proposal.checks or proposal.table.sheet.marks or proposal.ignored.rows)
        )
        self._values = values
        self._width = len(proposal.table.columns)
        self._name = proposal.one("unit")
        self._name_place = self._name.index if self._name else 0
        self._time = proposal.one("time") if proposal.needs.timed else None
        equal = [column.index for role in roles - {"unit", "time"} for column in proposal.roles[role]]
        self._equal_cells = itemgetter(*equal or [0])
        self._models: dict[object, Event] = {}
        self._times: dict[Cell, float | None] = {}

    def _likeness(self, cells: Cells) -> object:
        first = str(cells[0])
        if not self._name_place:
            return first.rstrip(digits), len(first), self._equal_cells(cells)
        name = str(cells[self._name_place])
        return first.rstrip(digits), len(first), name.rstrip(digits), len(name), self._equal_cells(cells)

    def learn(self, cells: Cells, event: Event) -> None:
        """Take a row that was read in full, and gave this one event, as a model."""
        is_as_written = self._name is None or event.unit == cells[self._name.index]
        is_simple = is_as_written and len(cells) == self._width and any(map(str.isdigit, str(cells[0])))
        is_survivor = event.count and event.state in ("running", "passed", "suspended")
        if self.applies and is_simple and is_survivor and len(self._models) < _MOST_KEPT:
            self._models[self._likeness(cells)] = event

    def others(self, rows: Iterator[Row], events: list[Event]) -> Iterator[Row]:
        """Add the event of each row that has a model, and pass on the other rows."""
        models, times, name, clock = self._models, self._times, self._name, self._time
        time: float | None = 0.0
        for row, cells in rows:
            model = models.get(self._likeness(cells)) if models and len(cells) == self._width else None
            if model and clock:
                time = times.get(cells[clock.index]) or self._new_time(cells)
            # After a gap the rules for labels change, so the full reading must see that row.
            if model is None or time is None or row != events[-1].row + 1:
                yield row, cells
                continue
            unit = str(cells[name.index]) if name else ""
            event = _Draft(model.state, time, model.count, unit, None, model.stage, model.note, row, NO_EXTRA, False)
            event.__class__ = Event
            events.append(event)

    def _new_time(self, cells: Cells) -> float | None:
        assert self._time
        try:
            time = self._values.time(self._time, cells)
        except BadCellError:
            return None
        if len(self._times) < _MOST_KEPT:
            self._times[cells[self._time.index]] = time
        return time
