"""The test report: the plan, the data and the verdict, ready to sign."""

import heapq
from collections.abc import Sequence

import attrs

from ..base.wording import brief, format_rounded, listed
from ..engine.solved import SolvedPlan
from ..logs import blank
from ..model.log import Event, Log, echo
from ..model.procedure import Chart, Point, Series
from ..model.results import Decision
from . import describe, describe_decision, sections
from .charts import draw_chart
from .model import BLANK, Block, Bullets, Document, Grid, Paragraph, Section, blocks_of, fields, form, grid, heading

_MOST_ROWS = 200
_LONGEST_CELL = 300


def build(plan: SolvedPlan, log: Log, decision: Decision) -> Document:
    control = sections.control(plan.spec.document, "Procedure date")
    signatures = sections.signatures(dict.fromkeys(("Operator", "Engineer", "Approver")))
    parts = [
        Section("control", "", [fields([*control.rows, (sections.subject_label(plan.spec.document), BLANK)])]),
        _verdict(plan, decision),
        _plan(plan),
        _rule(plan, decision),
        _data(plan, log, decision),
        _deviations(plan, log, decision),
        Section("signatures", "Signatures", [signatures]),
    ]
    return sections.document(plan.spec.document, plan.fingerprint, "Test report", parts)


def _verdict(plan: SolvedPlan, decision: Decision) -> Section:
    blocks: list[Block] = [
        Paragraph(describe_decision.outcome(decision), "verdict"),
        Paragraph(describe_decision.reason(plan, decision)),
    ]
    if holds := describe_decision.holds(decision):
        blocks.append(Bullets(holds))
    blocks += map(Paragraph, describe_decision.if_settled(decision))
    if decision.warnings:
        blocks.append(Paragraph('Read the warnings under "Deviations" before you sign.', "warning"))
    if found := decision.demonstrated:
        blocks.append(heading("What the data demonstrate"))
        blocks += map(Paragraph, describe_decision.bound(plan, found, decision.verdict))
        if table := describe_decision.posterior(found):
            blocks += blocks_of(table)
    return Section("verdict", "Verdict", blocks)


def _plan(plan: SolvedPlan) -> Section:
    blocks: list[Block] = [Paragraph(describe.requirement(plan))]
    if plan.test_needed:
        blocks.append(sections.parameters(plan))
    blocks += [sections.risks(plan), *sections.warnings(plan.warnings), sections.provenance(plan)]
    return Section("plan", "Plan", blocks)


def _rule(plan: SolvedPlan, decision: Decision) -> Section:
    blocks: list[Block] = [Paragraph(describe.rule(plan))]
    if plan.procedure:
        blocks += blocks_of(plan.procedure.table)
        if plan.procedure.chart:
            blocks.append(draw_chart(_with_path(plan, plan.procedure.chart, decision)))
    return Section("decision", "Decision rule", blocks)


def _with_path(plan: SolvedPlan, chart: Chart, decision: Decision) -> Chart:
    points: list[Point] = [(0, 0)]
    for reading, failures in decision.path:
        points += [(reading, points[-1][1]), (reading, failures)]
    if chart.plan_clock:
        points.append((max(points[-1][0], decision.reading or 0), decision.failures))
    series = list(chart.series)
    if plan.timed:  # A pass/fail log has no order, so it has an end but no path.
        series.append(Series("This test", points))
    series.append(Series("Now" if decision.verdict == "continue" else "End of the test", points[-1:], "marks"))
    return attrs.evolve(chart, series=series, title="The test on the decision chart", note="")


def _data(plan: SolvedPlan, log: Log, decision: Decision) -> Section:
    shown = heapq.nsmallest(_MOST_ROWS, log.events, key=_importance)
    shown.sort(key=lambda event: event.row)
    file_name = log.name.replace("\\", "/").rsplit("/", 1)[-1]
    blocks: list[Block] = [Paragraph(f"Read from {brief(file_name)}: {echo(decision.log_summary)}")]
    if len(shown) < len(log.events):
        note = f"Only {_MOST_ROWS} rows are printed, failures first. Keep the log with this report."
        blocks.append(Paragraph(note, "note"))
    if shown:
        used = {
            "row": True,
            "unit": any(event.unit for event in shown),
            _clock_column(log): plan.timed,
            "state": True,
            "count": True,
            "last_ok": any(event.last_ok is not None for event in shown),
            "stage": any(event.stage != 1 for event in shown),
            "note": any(event.note for event in shown),
        }
        blocks.append(_events(plan, shown, [name for name, is_used in used.items() if is_used]))
    return Section("data", "Data", blocks)


def _importance(event: Event) -> tuple[bool, bool, int]:
    return event.state != "failed", event.state != "removed", event.row


def _clock_column(log: Log) -> str:
    return "total_time" if log.total_time else "time"


def _events(plan: SolvedPlan, events: Sequence[Event], names: Sequence[str]) -> Grid:
    return grid(blank.titles(names, plan.spec.time_unit), [[_cell(event, name) for name in names] for event in events])


def _cell(event: Event, name: str) -> str:
    if name == "state" and event.non_relevant:
        return "non-relevant"
    if name == "stage":
        return str(event.stage or "replacement")
    value = getattr(event, "time" if name == "total_time" else name)
    if isinstance(value, float):
        return format_rounded(value, 12)
    return "" if value is None else str(value)[:_LONGEST_CELL]


def _deviations(plan: SolvedPlan, log: Log, decision: Decision) -> Section:
    found = list(decision.warnings)
    if removed := decision.log_summary["states"].get("removed"):
        found.append(f"Units taken off the test without a failure: {removed}.")
    if ignored := decision.log_summary.get("ignored"):
        found.append(f"Passed over at the user's word: {listed(ignored, 'and')}.")
    excused = _non_relevant(plan, log)
    blocks: list[Block] = []
    if found:
        blocks.append(Bullets(found))
    else:
        blocks.append(Paragraph("The log shows no other." if excused else "The log shows none."))
    blocks.append(form(("Date", "From the operator's deviation log", "Initials"), 3, (1, 5, 1)))
    return Section("deviations", "Deviations", [*blocks, *excused])


def _non_relevant(plan: SolvedPlan, log: Log) -> list[Block]:
    """The failures that do not count, each of which the engineer answers for."""
    events = [event for event in log.events if event.non_relevant]
    if not events:
        return []
    names = ["row", "unit", _clock_column(log), "count", "note"] if plan.timed else ["row", "unit", "count", "note"]
    return [
        heading("Non-relevant failures"),
        Paragraph(
            "These failures are charged to something other than the product, and the verdict does not count them."
        ),
        _events(plan, events, names),
        form(("Engineer who classed them as non-relevant", "Signature", "Date"), 1, (2, 1.4, 0.8)),
    ]
