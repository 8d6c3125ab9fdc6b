"""What was read from a log, in a sentence for a person to check."""

from collections.abc import Mapping
from typing import Any

from ..base.wording import counted, format_rounded


def echo(read: Mapping[str, Any]) -> str:
    """A log's summary as a sentence."""
    in_total_time = read["units"] is None
    rows = counted(read["rows"], "row")
    counts = dict(read["states"])
    if in_total_time and sum(counts.values()) != read["rows"]:  # The stations' last readings were added up to one.
        counts.pop("running", None)
    states = ", ".join(f"{count} {state}" for state, count in counts.items())
    if not states:
        clauses = [rows]
    elif in_total_time:
        clauses = [f"{rows}: {states}"]
    else:
        clauses = [f"{rows} for {counted(read['units'], 'unit')}: {states}"]

    if read["longest_time"] is not None:
        label = "latest total time" if in_total_time else "longest time"
        clauses.append(f"{label} {format_rounded(read['longest_time'], 12)} {read['time_unit']}")
    if read["elapsed"] is not None:
        clauses.append(f"elapsed {format_rounded(read['elapsed'], 12)} {read['time_unit']}")
    return "; ".join(clauses) + "."
