"""Where a pass/fail test stands, as facts."""

from itertools import groupby
from typing import Literal

import attrs

from ...base.errors import LogError
from ...model.boundary import Boundary
from ...model.log import Log


@attrs.frozen(kw_only=True)
class Standing:
    kind: Literal["accept", "reject", "reject-early", "continue"]
    failures: int
    tested: int
    needed: int
    """The accept number for these failures."""
    has_repeats: bool
    """Whether some unit has several rows."""
    rejected_at_row: int | None
    """The row at which the test was rejected, if the rows are in the order of testing, although its totals are not."""
    rejected_unit: str
    """The name in that row, if it has one."""
    lot_runs_out: bool
    """Whether the units removed leave too few to reach the accept number."""


def judge(boundary: Boundary, log: Log, lot_size: int | None) -> Standing:
    tally = log.tally()
    if lot_size and tally.total() > lot_size:
        raise LogError(
            f"{log.name} lists {tally.total()} units, but the lot holds only {lot_size}. "
            "Look for a row that is counted twice, or mend lot.size."
        )
    failures = tally["failed"]
    tested = failures + tally["passed"]
    needed = int(boundary.accept_time(failures))
    kind: Literal["accept", "reject", "reject-early", "continue"] = "continue"
    if failures > boundary.allowed_failures:
        kind = "reject"
    elif any(tested <= limit for count, limit in boundary.reject_by.items() if count <= failures):
        kind = "reject-early"
    elif tested >= needed:
        kind = "accept"
    rejected_at_row = _rejected_at_row(boundary, log) if kind in ("accept", "continue") else None
    if rejected_at_row is not None and _shows_its_order(log):
        kind = "reject-early"
    return Standing(
        kind=kind,
        failures=failures,
        tested=tested,
        needed=needed,
        has_repeats=tally.total() < sum(event.count for event in log.events),
        rejected_at_row=rejected_at_row,
        rejected_unit=_name_in_row(log, rejected_at_row),
        lot_runs_out=lot_size is not None and needed + tally["removed"] > lot_size,
    )


def _shows_its_order(log: Log) -> bool:
    """Whether the rows cannot be sorted by result: passes and failures alternate, or the serial numbers run on."""
    changes = sum(1 for _ in groupby(event.state == "failed" for event in log.events)) - 1
    names = [event.unit for event in log.events if event.unit]
    runs_on = len(names) == len(log.events) > 2 and names == sorted(names, key=lambda name: (len(name), name))
    return (changes > 1 or runs_on) and len(set(names)) == len(names)


def _name_in_row(log: Log, row: int | None) -> str:
    if not row:
        return ""
    return next((event.unit for event in log.events if event.row == row), "")


def _rejected_at_row(boundary: Boundary, log: Log) -> int | None:
    gives_only_totals = len(log.events) <= 2 and not any(event.unit for event in log.events)
    if not boundary.reject_by or gives_only_totals:
        return None
    tested = 0
    failures = 0
    for _, same_row in groupby(log.events, key=lambda event: event.row):
        events = list(same_row)
        failed = sum(event.count for event in events if event.state == "failed")
        tested += failed + sum(event.count for event in events if event.state == "passed")
        failures += failed
        if failed and any(tested <= limit for count, limit in boundary.reject_by.items() if count <= failures):
            return events[0].row
    return None
