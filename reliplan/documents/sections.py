"""The sections that procedures and reports share."""

from collections.abc import Callable, Container, Mapping, Sequence

import attrs

from ..analysis.curves import Span
from ..base.version import VERSION
from ..base.wording import percent
from ..engine.risks import sensitivity
from ..engine.solved import SolvedPlan
from ..maths.distributions import Array, floats
from ..model.procedure import Chart, Series
from ..spec import tables
from ..spec.measures import Measure, Restated
from . import describe
from .charts import draw_chart
from .model import BLANK, Block, Bullets, Document, Grid, Image, Paragraph, Section, fields, form, grid, heading

CONTROL_FIELDS = ("title", "number", "revision", "date", "product")
Curve = Callable[[Array], Array]


@attrs.frozen
class Curves:
    """One plan's line on each of the two charts."""

    label: str
    oc: Curve
    expected_time: Curve


def document(about: tables.Document, fingerprint: str, kind: str, sections: Sequence[Section]) -> Document:
    return Document(
        kind=kind,
        title=about.title or BLANK,
        reference=f"{about.number or BLANK[:12]}, revision {about.revision or BLANK[:4]}",
        fingerprint=fingerprint,
        paper=about.paper,
        sections=sections,
    )


def subject_label(about: tables.Document) -> str:
    """What identifies the thing that is judged."""
    return "Design revision" if about.subject == "design" else f"{about.subject.capitalize()} number"


def control(about: tables.Document, date_label: str = "Date") -> Grid:
    rows = {"Number": about.number, "Revision": about.revision, date_label: about.date, "Product": about.product}
    return fields([(label, value or BLANK) for label, value in rows.items()])


def signatures(people: Mapping[str, str | None]) -> Grid:
    """A line for each role, with the name if it is known."""
    rows = [(role, name or "") for role, name in people.items()]
    return form(("Role", "Name", "Signature", "Date"), rows, (1, 1.4, 1.4, 0.8))


def report_control(about: tables.Document, date_label: str = "Date") -> Section:
    return Section(
        "control",
        "",
        [fields([*control(about, date_label).rows, (subject_label(about), BLANK), ("Tested from, to", BLANK)])],
    )


def report_signatures() -> Section:
    return Section("signatures", "Signatures", [signatures(dict.fromkeys(("Operator", "Engineer", "Approver")))])


def requirement(plan: SolvedPlan) -> Section:
    blocks = [Paragraph(describe.requirement(plan)), *assumptions(plan.assumptions, plan.spec.document)]
    return Section("requirement", "Requirement", blocks)


def assumptions(sentences: Sequence[str], about: tables.Document, to_cite: Container[str] = ()) -> list[Block]:
    """What a claim rests on, and the sources. One of `to_cite` that has none gets a blank to fill in."""
    sources = {"life law": about.shape_source, "acceleration": about.acceleration_source, "prior": about.prior_source}
    cited = [f"Source of the {name}: {text or BLANK * 2}" for name, text in sources.items() if text or name in to_cite]
    return [heading("Assumptions"), Bullets([*sentences, *cited])]


def conditions(about: tables.Document) -> list[Block]:
    """How the test was run, for a report that is read without the procedure."""
    blocks: list[Block] = []
    for title, lines in (("Sample selection", about.sample_selection), ("Equipment", about.equipment)):
        if lines:
            blocks += [heading(title), Bullets(lines)]
    for title, lines in (("Test conditions", about.conditions), ("Definition of a failure", about.failure_definition)):
        blocks += [heading(title), Bullets(lines or [BLANK * 3])]
    return blocks


def if_assumptions_are_off(plan: SolvedPlan) -> list[Block]:
    others = sensitivity(plan.evaluator, plan.risks)
    title = heading("If an assumption is off")
    if not others:
        return [title, Paragraph("No figure is available for this plan.")] if plan.timed else []
    meaning = Paragraph("The confidence that a pass of this plan would give in the requirement.", "note")
    return [title, meaning, confidences(plan.risks.confidence, others)]


def confidences(as_assumed: float, others: Sequence[tuple[str, float]]) -> Grid:
    rows = [["As assumed", percent(as_assumed, 3)]]
    rows += [[label, percent(confidence, 3) if confidence < 0.999 else "over 99%"] for label, confidence in others]
    return grid(("If in truth", "Confidence"), rows)


def warnings(sentences: Sequence[str]) -> list[Block]:
    return [Paragraph(f"Warning: {sentence}", "warning") for sentence in sentences]


def parameters(plan: SolvedPlan) -> Grid:
    return grid(("Parameter", "Value", "Origin"), describe.parameters(plan))


def risks(plan: SolvedPlan) -> Grid:
    return grid(("Figure", "Value", "Meaning"), describe.risks(plan))


def provenance(plan: SolvedPlan) -> Grid:
    software = f"reliplan {VERSION}, family {plan.family.name}"
    return fields([("Plan fingerprint", plan.fingerprint), ("Software", software)])


def says_something(chart: Chart) -> bool:
    """False for the decision chart of a plan that allows no failure, which is one line to one limit."""
    accepting = [y for series in chart.series if series.style == "accept" for _, y in series.points]
    return not (chart.whole_y and accepting and max(accepting) < 1)


def curves(first: SolvedPlan, span: Span, lines: Sequence[Curves], clock: str) -> list[Image]:
    """The OC chart and the expected-time chart of one plan or several, on the first plan's scale.

    A length that never varies gets no chart.
    """
    points = span.grid()
    chances = {line.label: _in_percent(line.oc) for line in lines}
    oc = _chart(first, span, points, chances, "Operating characteristic", f"{describe.chance_title(first)} (%)")
    if span.marks[-1] not in span.measure.domain:
        points = points[:-1]  # Next to a perfect product, the length can grow without limit and flatten the rest.
    lengths = {line.label: line.expected_time for line in lines}
    length = _chart(first, span, points, lengths, "Expected length of the test", f"Expected {clock}")
    is_fixed = len({float(y) for series in length.series for _, y in series.points}) == 1
    return [draw_chart(oc)] if is_fixed else [draw_chart(oc), draw_chart(length)]


def _in_percent(curve: Curve) -> Curve:
    return lambda at: 100 * curve(at)


def _chart(first: SolvedPlan, span: Span, points: Array, lines: Mapping[str, Curve], title: str, y_label: str) -> Chart:
    series = [Series(label, list(zip(points, curve(points), strict=True))) for label, curve in lines.items()]
    for name, at in ((describe.requirement_label(first), first.claim.required), ("Goal", first.claim.goal)):
        if at is not None:
            series.append(Series(name, [(at, curve(floats([at]))[0]) for curve in lines.values()], "marks"))
    measure = span.measure
    if is_a_share(measure):
        series = [attrs.evolve(each, points=[(100 * x, y) for x, y in each.points]) for each in series]
    return Chart(
        title=title, x_label=axis_label(measure), y_label=y_label, series=series, log_x=span.log, whole_x=measure.whole
    )


def is_a_share(measure: Measure) -> bool:
    """Whether the user writes this measure in percent."""
    return isinstance(measure, Restated) and measure.product is None


def axis_label(measure: Measure) -> str:
    return f"{measure.label} (%)" if is_a_share(measure) else measure.label
