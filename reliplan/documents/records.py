"""The pages of a procedure that the operator writes on: the data sheet, the worksheets and the result line."""

import math
from collections.abc import Sequence

from ..engine.solved import SolvedPlan
from ..layouts import meters
from ..logs import blank
from ..model.checklist import Checklist
from ..model.procedure import Procedure
from . import sections
from .model import Block, Grid, Paragraph, Section, blocks_of, form, heading, kept_with_next

HOLD_FOR_ACCEPT = "Where a step says ACCEPT, mark HOLD instead: a pass of this plan does not show the requirement."
_ANOTHER_VERDICT = "For a new verdict after one is struck out, or for a longer deviation log, use a copy of this page."
_FEWEST_ROWS = 8
_MOST_ROWS = 320
_CHECKS_ACROSS = 14
_MOST_GRID_LINES = 720
_COLUMN_WIDTHS = {"note": 2, "unit": 1.4, "count": 0.8, "stage": 0.7}
_LEAD_WIDTHS = {"No.": 0.8, "Serial number": 2.6, "Stage": 1, "Station": 3.2}


def section(plan: SolvedPlan, procedure: Procedure) -> Section:
    run = (sections.subject_label(plan.spec.document), "Operator", "Started on", "Ended on")
    blocks: list[Block] = [form(run, 1), heading("Data sheet")]
    if plan.checklist:
        blocks += _checklist(plan.checklist)
    else:
        blocks += _list_of_events(plan, procedure)
    worksheets = list(procedure.worksheets)
    if plan.timed and not plan.checklist and all(table.title != meters.TITLE for table in worksheets):
        worksheets.append(meters.for_own_clocks(plan.spec.time_unit))
    for table in worksheets:
        blocks += blocks_of(table)
    clock = "Clock" if plan.timed else "Units tested"
    blocks += [
        heading("Deviation log"),
        kept_with_next(form(("Date", clock, "What happened, and what was done", "Initials"), 4, (1, 1, 4, 1))),
        *_result_line(plan, procedure),
    ]
    return Section("records", "Records", blocks, new_page=not follow_the_table(plan))


def follow_the_table(plan: SolvedPlan) -> bool:
    """Whether the records share a page with the decision table, which a grid's marks are compared with."""
    return plan.checklist is not None


def _result_line(plan: SolvedPlan, procedure: Procedure) -> list[Block]:
    verdicts = dict.fromkeys([*procedure.verdicts, "HOLD", "Ended without a verdict"])
    boxes = "\n".join(f"[  ] {verdict}" for verdict in verdicts)
    columns = ("Verdict", "By step", "Operator: signature, date", "Engineer: signature, date")
    note = _ANOTHER_VERDICT if plan.shows_requirement else f"{HOLD_FOR_ACCEPT} {_ANOTHER_VERDICT}"
    return [heading("Result"), Paragraph(note, "note"), form(columns, [[boxes]], (2, 0.7, 2, 2))]


def _list_of_events(plan: SolvedPlan, procedure: Procedure) -> list[Block]:
    sheet = blank.as_list(procedure.columns, plan.spec.time_unit, plan.timed)
    notes = [f"{title}: {text}" for title, text in sheet.meanings]
    rows = max(_FEWEST_ROWS, procedure.sheet_rows)
    if rows > _MOST_ROWS:
        rows = 24
    notes.append("Copy this sheet for more rows.")
    widths = [_COLUMN_WIDTHS.get(name, 1.2) for name in procedure.column_names]
    if plan.timed:
        lines = form(sheet.titles, rows, widths)
    else:  # These sheets run to pages, and a verdict can turn on a row's place.
        lines = form(["No.", *sheet.titles], [[str(place + 1)] for place in range(rows)], [0.4, *widths])
    return [Paragraph(" ".join(notes), "note"), lines]


def _checklist(checklist: Checklist) -> list[Block]:
    """The grid in as many tables as the page's width needs; or, if that would be too long, one table to copy."""
    titles = list(checklist.check_titles)
    labels = [str(place) for place in range(1, min(checklist.rows, _MOST_ROWS) + 1)]
    tables = math.ceil(len(titles) / _CHECKS_ACROSS)
    across = math.ceil(len(titles) / tables)
    parts: list[Sequence[str]] = [titles[start : start + across] for start in range(0, len(titles), across)]
    notes = ["Put a cross for a unit that has failed, and otherwise a tick. The steps say when to write anything else."]
    if tables * (len(labels) + 2) > _MOST_GRID_LINES or tables > 12:
        parts = [parts[0], [" "] * across] if len(labels) < 40 else parts[:1]
        notes.append("Copy this sheet for the later checks, and write each one's time at the head of its column.")
    if not checklist.by_station or checklist.rows > len(labels):
        notes.append("Copy this sheet for more rows.")
    if checklist.by_station:
        notes.append("If the test outlasts the columns, add more.")
    blocks: list[Block] = [Paragraph(" ".join(notes), "note")]
    blocks += [_grid(checklist, labels, part) for part in parts]
    return blocks


def _grid(checklist: Checklist, labels: Sequence[str], titles: Sequence[str]) -> Grid:
    lead = checklist.lead_titles
    rows = [[label] for label in [*labels, *checklist.totals]]
    return form([*lead, *titles], rows, [*(_LEAD_WIDTHS[title] for title in lead), *[1.15] * len(titles)])
