"""The sections on a log that every report has: its data, and what was left out of the count."""

import math
from collections import defaultdict
from collections.abc import Sequence

from ..base.wording import brief, format_rounded, number
from ..model.echo import echo
from ..model.event import Event
from ..model.excerpt import MOST_ROWS, PassedOver
from ..model.log import Log
from .model import Block, Bullets, Grid, Paragraph, Section, form, grid, heading, kept_with_next

_LETTERS_ON_A_LINE = 105
_WIDEST_COLUMN = 28
_ON_DASHES = "A dash marks a row with no result of its own: an earlier reading, a part of a total, or a line of text."
_ON_TOTALS = (
    "The last total is the sum of the stations' times. The total at a failure is an estimate, as if all had run side "
    "by side."
)
_REASONS: dict[PassedOver, str] = {
    "harmless": "It describes the units or the test, and holds no result.",
    "setting": "It describes the test, and holds no result.",
    "measurement": "It is a measurement. The result is taken from the result column.",
    "cause": "It describes failures that are counted from another column.",
    "share": "It is a rate, which follows from the counts.",
    "so_far": "It is a running count of failures that are counted from another column.",
    "other_time": "It is a second time, beside the one that was read.",
    "unknown": "It was not understood.",
}


def data(log: Log) -> Section:
    """Every column of the sheet, and what was made of each row."""
    file_name = log.name.replace("\\", "/").rsplit("/", 1)[-1]
    blocks: list[Block] = [Paragraph(f"Read from {brief(file_name)}: {echo(log.summary())}", "note")]
    excerpt = log.excerpt
    if not excerpt.is_whole:
        note = f"Only {MOST_ROWS} rows are printed, failures first. Keep the log with this report."
        blocks.append(Paragraph(note, "note"))
    if excerpt.rows:
        events: dict[int, list[Event]] = defaultdict(list)
        for event in log.events:
            if event.row in excerpt.rows:
                events[event.row].append(event)
        rows = [[str(row), *cells, _read_as(log, events[row])] for row, cells in excerpt.rows.items()]
        blocks += _split_by_width(["Row", *excerpt.titles, "Read as"], rows)
        if not all(events.values()):
            blocks.append(Paragraph(_ON_DASHES, "note"))
        if log.total_time and "total_time" not in log.source.get("columns", ()):
            blocks.append(Paragraph(_ON_TOTALS, "note"))
    return Section("data", "Data", [*blocks, *_not_read(log)])


def _read_as(log: Log, events: Sequence[Event]) -> str:
    texts = [_event_text(log, event) for event in events]
    if log.has_states and not log.total_time and not {"tested", "count"}.isdisjoint(log.source.get("columns", ())):
        # Beside a row's number of units, a bare "suspended" would seem to be all of them.
        texts = [text if event.count != 1 else f"1 {text}" for event, text in zip(events, texts, strict=True)]
    return "; ".join(texts) or "—"


def _event_text(log: Log, event: Event) -> str:
    text: str = "non-relevant" if event.non_relevant else event.state
    if not log.has_states and event.state == "passed":
        text = ", ".join(number(value) if isinstance(value, float) else str(value) for value in event.extra.values())
        text = text if event.count == 1 else f"× {text}"
    if event.count != 1:
        text = f"{event.count} {text}"
    if log.source.get("time_unit"):
        text += f" {_when(log, event)}"
    if event.stage != 1:
        text += f", stage {event.stage}" if event.stage else ", a replacement"
    return text


def _when(log: Log, event: Event) -> str:
    time = format_rounded(event.time, 12)
    if log.total_time:
        time += " in total"
    if event.last_ok is None or math.isclose(event.last_ok, event.time, abs_tol=1e-300):
        return f"at {time}"
    return f"between {format_rounded(event.last_ok, 12)} and {time}"


def _split_by_width(titles: Sequence[str], rows: Sequence[Sequence[str]]) -> list[Grid]:
    """A wide sheet as several tables, each of which starts with the row's number."""
    parts: list[list[int]] = [[0]]
    used = 0
    for index in range(1, len(titles)):
        words = max(map(len, titles[index].split()), default=0)
        width = min(_WIDEST_COLUMN, max(words, *(len(row[index]) for row in rows))) + 3
        if used and used + width > _LETTERS_ON_A_LINE:
            parts.append([0])
            used = 0
        parts[-1].append(index)
        used += width
    return [grid([titles[i] for i in part], [[row[i] for i in part] for row in rows]) for part in parts]


def _not_read(log: Log) -> list[Block]:
    blocks: list[Block] = []
    if passed_over := log.excerpt.passed_over:
        rows = [[brief(title), _REASONS[why]] for title, why in passed_over.items()]
        blocks.append(grid(("Column that was not read", "Why"), rows))
    if ignored := log.source.get("ignored"):
        columns = ("Passed over with --ignore", "Why it does not bear on the result", "Initials")
        blocks.append(form(columns, [[name] for name in ignored], (2, 4, 1)))
    return [heading("What was not read"), *blocks] if blocks else []


def deviations(log: Log, warnings: Sequence[str], if_all_counted: str) -> Section:
    """`if_all_counted` is a sentence on the result if the non-relevant failures were relevant."""
    found = list(warnings)
    if removed := log.summary()["states"].get("removed"):
        found.append(f"Units taken off the test without a failure: {removed}.")
    excused = _non_relevant(log, if_all_counted)
    blocks: list[Block] = []
    if found:
        blocks.append(Bullets(found))
    else:
        # A note stays with the table under it, and so keeps the heading there too.
        blocks.append(Paragraph("The log shows none but those below." if excused else "The log shows none.", "note"))
    blocks.append(form(("Date", "From the operator's deviation log", "Initials"), 3, (1, 5, 1)))
    *others, last = [*blocks, *excused]
    # The signatures follow, and must not stand alone on a page.
    return Section("deviations", "Deviations", [*others, kept_with_next(last)])


def _non_relevant(log: Log, if_all_counted: str) -> list[Block]:
    """The failures that do not count, each of which the engineer answers for."""
    events = [event for event in log.events if event.non_relevant]
    if not events:
        return []
    rows = [[str(event.row), _event_text(log, event), _as_logged(log, event)] for event in events]
    meaning = "These failures are charged to something other than the product, and are not counted."
    return [
        heading("Non-relevant failures"),
        Paragraph(f"{meaning} {if_all_counted}".strip()),
        kept_with_next(grid(("Row", "Failure", "As logged"), rows)),
        form(("Engineer who classed them as non-relevant", "Evidence", "Signature", "Date"), 1, (2, 2, 1.4, 0.8)),
    ]


def _as_logged(log: Log, event: Event) -> str:
    cells = log.excerpt.rows.get(event.row) or [event.unit, event.note[:300]]
    return ", ".join(cell for cell in cells if cell)
