"""The test report: the plan, the data and the verdict, ready to sign."""

from __future__ import annotations

import heapq
from typing import TYPE_CHECKING

import attrs

from ..base.wording import brief, format_rounded, listed
from ..logs import blank
from ..model.log import Event, Log, echo
from ..model.procedure import Chart, Point, Series
from ..model.results import Decision
from . import describe, sections
from .charts import draw_chart
from .model import BLANK, Block, Bullets, Document, Paragraph, Section, blocks_of, fields, form, grid, heading

if TYPE_CHECKING:
    from ..api import Plan

_MOST_ROWS = 200


def _cell(event: Event, name: str) -> str:
    if name == "state" and event.non_relevant:
        return "non-relevant"
    value = getattr(event, "time" if name == "total_time" else name)
    if name == "stage":
        return str(value or "replacement")
    return "" if value is None else format_rounded(value, 12) if isinstance(value, float) else str(value)[:300]


def _data(plan: Plan, log: Log, decision: Decision) -> Section:
    shown = heapq.nsmallest(_MOST_ROWS, log.events, key=lambda e: (e.state != "failed", e.state != "removed", e.row))
    shown.sort(key=lambda event: event.row)
    clock = ["total_time" if log.total_time else "time"] * plan.spec.claim.measure.timed
    used = {
        "row": True,
        "unit": any(event.unit for event in shown),
        **dict.fromkeys([*clock, "state", "count"], True),
        "last_ok": any(event.last_ok is not None for event in shown),
        "stage": any(event.stage != 1 for event in shown),
        "note": any(event.note for event in shown),
    }
    names = [name for name, wanted in used.items() if wanted]
    source = log.name.replace("\\", "/").rsplit("/", 1)[-1]
    blocks: list[Block] = [Paragraph(f"Read from {brief(source)}: {echo(decision.log_summary)}")]
    if len(shown) < len(log.events):
        blocks.append(
            Paragraph(f"Only {_MOST_ROWS} rows are printed, failures first. Keep the log with this report.", "note")
        )
    if shown:
        blocks.append(
            grid(blank.titles(names, plan.spec.time_unit), [[_cell(event, name) for name in names] for event in shown])
        )
    return Section("data", "Data", blocks)


def _with_path(plan: Plan, chart: Chart, decision: Decision) -> Chart:
    points: list[Point] = [(0, 0)]
    for reading, failures in decision.path:
        points += [(reading, points[-1][1]), (reading, failures)]
    if chart.plan_clock:
        points.append((max(points[-1][0], decision.reading or 0), decision.failures))
    # A pass/fail log has no order, so it has an end but no path.
    path = [Series("This test", points)] * plan.spec.claim.measure.timed
    end = Series("Now" if decision.verdict == "continue" else "End of the test", points[-1:], "marks")
    return attrs.evolve(chart, series=[*chart.series, *path, end], title="The test on the decision chart", note="")


def _rule(plan: Plan, decision: Decision) -> Section:
    blocks: list[Block] = [Paragraph(describe.rule(plan))]
    if plan.test_needed and plan._evaluator.can("procedure"):
        procedure = plan._evaluator.procedure
        blocks += blocks_of(procedure.table)
        blocks += [draw_chart(_with_path(plan, procedure.chart, decision))] if procedure.chart else []
    return Section("decision", "Decision rule", blocks)


def _verdict(plan: Plan, decision: Decision) -> Section:
    blocks: list[Block] = [Paragraph(describe.verdict(decision), "verdict"), Paragraph(describe.reason(decision))]
    if holds := describe.holds(decision):
        blocks.append(Bullets(holds))
    blocks += map(Paragraph, describe.if_settled(decision))
    if decision.warnings:
        blocks.append(Paragraph('Read the warnings under "Deviations" before you sign.', "warning"))
    if found := decision.demonstrated:
        blocks += [heading("What the data demonstrate"), *map(Paragraph, describe.bound(plan, found, decision.verdict))]
        blocks += blocks_of(table) if (table := describe.posterior(found)) else []
    return Section("verdict", "Verdict", blocks)


def _non_relevant(plan: Plan, log: Log) -> list[Block]:
    """The failures that do not count, each of which the engineer answers for."""
    events = [event for event in log.events if event.non_relevant]
    if not events:
        return []
    clock = "total_time" if log.total_time else "time"
    names = ["row", "unit", *([clock] if plan.spec.claim.measure.timed else []), "count", "note"]
    return [
        heading("Non-relevant failures"),
        Paragraph(
            "These failures are charged to something other than the product, and the verdict does not count them."
        ),
        grid(blank.titles(names, plan.spec.time_unit), [[_cell(event, name) for name in names] for event in events]),
        form(("Engineer who classed them as non-relevant", "Signature", "Date"), 1, (2, 1.4, 0.8)),
    ]


def build(plan: Plan, log: Log, decision: Decision) -> Document:
    removed = decision.log_summary["states"].get("removed")
    found = [*decision.warnings, *([f"Units taken off the test without a failure: {removed}."] if removed else [])]
    if ignored := decision.log_summary.get("ignored"):
        found.append(f"Passed over at the user's word: {listed(ignored, 'and')}.")
    excused = _non_relevant(plan, log)
    deviations: list[Block] = [
        Bullets(found) if found else Paragraph("The log shows no other." if excused else "The log shows none."),
        form(("Date", "From the operator's deviation log", "Initials"), 3, (1, 5, 1)),
    ]
    about: list[Block] = [
        Paragraph(describe.requirement(plan)),
        sections.risks(plan),
        *sections.warnings(plan._warnings),
    ]
    if plan.test_needed:
        about.insert(1, grid(("Parameter", "Value", "Origin"), describe.parameters(plan)))
    control = sections.control(plan, "Procedure date")
    parts = [
        Section("control", "", [fields([*control.rows, ("Lot number", BLANK)])]),
        _verdict(plan, decision),
        Section("plan", "Plan", [*about, sections.provenance(plan)]),
        _rule(plan, decision),
        _data(plan, log, decision),
        Section("deviations", "Deviations", [*deviations, *excused]),
        Section(
            "signatures",
            "Signatures",
            [sections.signatures([(role, None) for role in ("Operator", "Engineer", "Approver")])],
        ),
    ]
    return sections.document(plan, "Test report", parts)
