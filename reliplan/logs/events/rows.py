"""One row of results as events, in whichever layout the map gives."""

import re
from typing import Any, cast

import attrs

from ...model.event import NO_EXTRA, Event, State
from ..cells import is_blank, text_of
from ..proposal import Proposal
from ..remarks import is_a_failure, is_ditto
from ..states import ALIVE, FAILED, PENDING, failed_of_tested, stage_of
from .findings import Findings, NoResultError
from .grid import Grid
from .row_counts import RowCounts
from .row_states import RowStates
from .row_times import RowTimes
from .values import BadCellError, Cells, Values


class RowReader:
    def __init__(self, proposal: Proposal, values: Values, findings: Findings) -> None:
        self._proposal = proposal
        self._values = values
        self._states = RowStates(proposal, findings)
        self._times = RowTimes(proposal, values, self._states, findings)
        self._counts = RowCounts(proposal, values, findings)
        self._grid = Grid(proposal, values, self._states, findings)
        self._timed = proposal.needs.timed
        self._name = proposal.one("unit")
        self._stage = proposal.one("stage")
        self._notes = proposal.roles.get("note", [])
        self._own = {role: column for role in proposal.needs.own_roles if (column := proposal.one(role))}
        has_ratios = any(failed_of_tested(cell) for column in self._states.columns for cell in column.sample)
        if proposal.is_station_grid:
            self._layout = self._station_checked
        elif proposal.checks:
            self._layout = self._checked
        elif proposal.unit_columns:
            self._layout = self._across
        elif proposal.has("failure_time") and not proposal.has("time", "end"):
            self._layout = self._listed
        elif proposal.has("failures", "passed") or has_ratios:
            self._layout = self._counted
        else:
            self._layout = self._single

    def events(self, row: int, cells: Cells) -> list[Event]:
        """Raises NoResultError or BadCellError. `cells` must be as wide as the table."""
        return self._layout(row, cells)

    def _single(self, row: int, cells: Cells) -> list[Event]:
        """A state, a time and a count."""
        state = self._states.of_row(row, cells)
        if not self._proposal.needs.uses_states:
            has_value = any(self._values.typed(own, cells) is not None for own in self._proposal.needs.typed)
            if not has_value and self._name and cells[self._name.index] and is_a_failure(self._note_in(cells)):
                state = "failed"
            if not has_value and state in (None, *ALIVE):
                raise NoResultError
            state = state or "passed"
        time, last_ok = 0.0, None
        if self._timed:
            state, time, last_ok = self._times.with_state(row, cells, state)
        count = self._counts.size(cells)
        if state is None:
            raise self._states.missing(has_more=count is not None)
        return [self._event(row, cells, state, time, 1 if count is None else count, last_ok)]

    def _listed(self, row: int, cells: Cells) -> list[Event]:
        """A list of failure times beside one of suspension times. The two in a row have nothing in common."""
        one, events = self._proposal.one, []
        for state, role, counter in (
            ("failed", "failure_time", "failures"),
            ("suspended", "suspension_time", "passed"),
        ):
            time = self._values.time(one(role), cells)
            if time is not None:
                count = self._values.count(one(counter) or one("count"), cells)
                last_ok = self._times.last_ok(cells, time) if state == "failed" else None
                events.append(self._event(row, cells, state, time, 1 if count is None else count, last_ok))
        if not events:
            raise NoResultError
        return events if len(events) == 1 else _unnamed(events)

    def _counted(self, row: int, cells: Cells) -> list[Event]:
        """Numbers of units that failed and that did not: a lot at a read-point, or a period of an MTBF test."""
        state = self._states.of_row(row, cells)
        good, failures = self._counts.good_and_failed(row, cells, state)
        in_total_time = self._proposal.needs.total_time
        time, last_ok = 0.0, None
        if self._timed:
            _, time, last_ok = self._times.with_state(row, cells, state or "running")
            was_found_at_a_reading = good > 0 or self._proposal.has("tested")
            if last_ok is None and was_found_at_a_reading:
                last_ok = 0.0  # Regrouping raises this to the reading before.
        alive = "running" if self._timed else "passed"
        events = [
            self._event(row, cells, state if state and state in (*ALIVE, "removed") else alive, time, good),
            self._event(row, cells, "non-relevant" if state == "non-relevant" else "failed", time, failures, last_ok),
        ]
        return _unnamed(events) if good + failures > 1 and not in_total_time else events

    def _checked(self, row: int, cells: Cells) -> list[Event]:
        """A row of an inspection grid."""
        if self._has_only_started(cells):
            return [self._event(row, cells, "running", 0.0, 1)]
        state = self._states.of_row(row, cells)
        fates = self._grid.fates(row, cells, self._counts.size(cells), state, self._times.own(row, cells))
        if not fates:
            raise NoResultError
        events = [self._event(row, cells, fate.state, fate.time, fate.count, fate.last_ok) for fate in fates]
        return events if len(events) == 1 else _unnamed(events)

    def _has_only_started(self, cells: Cells) -> bool:
        """Our own steps have a unit's serial number written down before its first check."""
        checklist = self._proposal.needs.checklist
        if not (checklist and self._name and self._proposal.is_our_grid):
            return False
        is_named = text_of(cells[0]).isdecimal() and not is_blank(cells[self._name.index])
        return is_named and not any(map(text_of, cells[len(checklist.lead_titles) :]))

    def _across(self, row: int, cells: Cells) -> list[Event]:
        """One check of every unit. Regrouping puts each unit's checks together."""
        states = {column: self._states.of_cell(column, cells) for column in self._states.columns}
        events = []
        for column, found in states.items():
            if found not in (None, PENDING):
                state, time, _ = self._times.with_state(row, cells, "running" if found in ALIVE else found)
                events.append(attrs.evolve(self._event(row, cells, state, time, 1), unit=column.label))
        if not events:
            raise NoResultError
        return events

    def _station_checked(self, row: int, cells: Cells) -> list[Event]:
        """An event for each interval, which starts at its `last_ok`. Regrouping adds them up."""
        fates = self._grid.intervals(cells)
        return [attrs.evolve(self._event(row, cells, fate.state, fate.time, 1), last_ok=fate.last_ok) for fate in fates]

    def _event(
        self, row: int, cells: Cells, state: str, time: float, count: int, last_ok: float | None = None
    ) -> Event:
        name = text_of(cells[self._name.index]) if self._name else ""
        if is_blank(name) or (not name[-1].isdigit() and is_ditto(name)):
            name = ""
        stage = self._stage_in(cells) if self._stage else 1
        note = self._note_in(cells) if self._notes else ""
        extra = self._extra(cells) if self._own else NO_EXTRA
        if state in ALIVE or state == "removed":
            return Event(cast(State, state), time, count, name, None, stage, note, row, extra)
        if count and self._states.is_excused(state, cells):
            if last_ok is not None and self._proposal.has("last_ok") and not self._proposal.needs.total_time:
                time = last_ok  # Nobody saw it working after that.
            return Event("removed", time, count, name, None, stage, note, row, extra, non_relevant=True)
        if self._name and state in FAILED and count == 1 and _names_several(name):
            raise BadCellError(self._name, "may be several units. Give each its own row, or add a count column.")
        return Event("failed", time, count, name, last_ok, stage, note, row, extra)

    def _extra(self, cells: Cells) -> dict[str, Any]:
        extra: dict[str, Any] = {role: text_of(cells[column.index]) for role, column in self._own.items()}
        extra.update((own.name, self._values.typed(own, cells)) for own in self._proposal.needs.typed)
        return {name: value for name, value in extra.items() if value is not None}

    def _stage_in(self, cells: Cells) -> int:
        column = self._proposal.roles["stage"][0]
        stage = 1 if is_blank(cells[column.index]) else stage_of(cells[column.index])
        if stage is None:
            raise BadCellError(column, "is not a stage. Write 1, 2 or replacement.")
        return stage

    def _note_in(self, cells: Cells) -> str:
        texts = (text_of(cells[column.index]) for column in self._notes)
        return "; ".join(text for text in texts if text)


def _unnamed(events: list[Event]) -> list[Event]:
    """The events of a row whose name is a group's, not one unit's."""
    return [attrs.evolve(event, unit="") for event in events]


def _names_several(name: str) -> bool:
    """As "P1 & P2", "A1, A2" and "A1-A3" do, and "2026/001" and "Lot 1, unit 2" do not."""
    if re.search(r"\w\s*(&|\+|\band\b)\s*\w|^\D*\d+\s*[,;、]\s*\d+\b", name):
        return True
    return bool(re.match(r"(\D+)\d+\s*(?:[-–~,;/、]|\.\.+|to|\s)\s*\1\d+", name))
