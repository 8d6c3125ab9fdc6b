"""Read-point tables, in which a lot's rows are the same units at later times."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import attrs

from ...base.errors import LogError
from ...base.wording import counted, format_rounded
from ...model.event import Event
from ...model.log import Doubt, Log
from ..proposal import Proposal
from ..sheets import cell_name
from .body import Body

_SEEN_WORKING = ("running", "passed")


def joined(proposal: Proposal, body: Body, log: Log) -> Log:
    """Each unit once: at its failure, or at the last read-point that counts it."""
    lots: dict[tuple[str, int], list[Event]] = defaultdict(list)
    events = []
    for event in log.events:
        if event.unit:
            events.append(event)
        else:
            lots[body.groups.get(event.row, ("", ""))[0], event.stage].append(event)
    doubts, warnings = list(log.doubts), list(log.warnings)
    for rows in lots.values():
        lot = _Lot(proposal, log, rows)
        events += [*lot.ended(raise_last_ok=not proposal.has("last_ok")), *lot.survivors()]
        doubts += lot.doubts[:1]
        warnings += lot.warnings
    return attrs.evolve(log, events=sorted(events, key=lambda event: event.row), doubts=doubts, warnings=warnings)


class _Lot:
    def __init__(self, proposal: Proposal, log: Log, rows: Sequence[Event]) -> None:
        self.doubts: list[Doubt] = []
        self.warnings: list[str] = []
        self._name = log.name
        self._time_unit = proposal.needs.time_unit
        self._counts_all = proposal.has("tested")  # Then the number of units cannot grow.
        self._size = (proposal.roles.get("tested") or proposal.roles["count"])[0].index
        self._ignored = proposal.ignored.cells
        self._ended = [event for event in rows if event.state not in _SEEN_WORKING]
        self._working: dict[float, list[Event]] = defaultdict(list)
        for event in sorted(rows, key=lambda event: event.time):
            if event.state in _SEEN_WORKING:
                self._working[event.time].append(event)

    def ended(self, raise_last_ok: bool) -> Iterator[Event]:
        """A failure that was found at a read-point came after the one before."""
        for event in self._ended:
            before = max((time for time in self._working if time < event.time), default=None)
            if event.state == "failed" and raise_last_ok and before is not None:
                yield attrs.evolve(event, last_ok=before)
            elif event.non_relevant and raise_last_ok and self._counts_all:
                yield attrs.evolve(event, time=before or 0.0)  # Nobody saw it working after that.
            else:
                yield event

    def survivors(self) -> list[Event]:
        survivors = []
        last: Event | None = None
        for time, rows in self._working.items():
            now = attrs.evolve(rows[0], count=sum(event.count for event in rows))
            if len(rows) > 1 and now.count > len(rows):
                self._ask_about_twins(*rows[:2])
            if last:
                expected = last.count - self._ended_between(last.time, time)
                now = self._held_to(now, expected)
                if (missing := expected - now.count) > 0:
                    survivors.append(attrs.evolve(last, state="suspended", count=missing))
                    self._ask_about_missing(missing, last, now)
            last = now
        if last:
            left = last.count - self._ended_after(last.time)
            survivors += [attrs.evolve(last, count=left)] if left > 0 else []
        return survivors

    def _ended_between(self, earlier: float, later: float) -> int:
        return sum(event.count for event in self._ended if earlier < event.time <= later)

    def _ended_after(self, time: float) -> int:
        return sum(event.count for event in self._ended if event.time > time)

    def _held_to(self, now: Event, expected: int) -> Event:
        """Labs often repeat the first sample size in every row, although some of those units have failed."""
        if now.count <= expected or not self._counts_all:
            return now
        if now.count > expected + self._ended_between(-1, now.time):
            raise LogError(
                f"{self._name}, row {now.row}: "
                f"more units are tested at {format_rounded(now.time, 10)} than before. If these "
                "are other units, give each group a name in a lot column."
            )
        if any(event.time == now.time for event in self._ended):
            self.doubts.append(
                Doubt(
                    f"Row {now.row} has as many tested as before a failure, so its failures may be a running total. "
                    'They were added up. Lower its number tested, or name the column "cumulative failures".'
                )
            )
        return attrs.evolve(now, count=max(0, expected))

    def _ask_about_twins(self, first: Event, second: Event) -> None:
        message = (
            f"Row {second.row} is at the same time as row {first.row}, and may count the same units. If it does, keep "
            "one row for that time, with all of its failures. If they are other units, give each group its own lot, or "
            "put unit = [] under [columns] in a map."
        )
        self.doubts.append(Doubt(message))

    def _ask_about_missing(self, missing: int, last: Event, now: Event) -> None:
        units, time = counted(missing, "unit"), f"{format_rounded(last.time, 10)} {self._time_unit}"
        if (now.row, self._size) in self._ignored:
            self.warnings.append(f"{units} left the test after row {last.row}, and no time past {time} is credited.")
            return
        message = (
            f"Between rows {last.row} and {now.row}, {units} left the test with no record. Log any that failed. If the "
            f'others were lost or taken off while they worked, add --ignore "cell {cell_name(now.row, self._size)}": '
            f"they then count only to {time}."
        )
        self.doubts.append(Doubt(message))
