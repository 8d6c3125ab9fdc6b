"""The sections that procedures and reports share."""

from collections.abc import Callable, Mapping, Sequence

import attrs

from ..analysis.curves import Span
from ..base.version import VERSION
from ..engine.solved import SolvedPlan
from ..maths.distributions import Array, floats
from ..model.procedure import Chart, Series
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


def document(plan: SolvedPlan, kind: str, sections: Sequence[Section]) -> Document:
    about = plan.spec.document
    return Document(
        kind=kind,
        title=about.title or BLANK,
        reference=f"{about.number or BLANK[:12]}, revision {about.revision or BLANK[:4]}",
        fingerprint=plan.fingerprint,
        paper=about.paper,
        sections=sections,
    )


def control(plan: SolvedPlan, date_label: str = "Date") -> Grid:
    about = plan.spec.document
    rows = {"Number": about.number, "Revision": about.revision, date_label: about.date, "Product": about.product}
    return fields([(label, value or BLANK) for label, value in rows.items()])


def signatures(people: Mapping[str, str | None]) -> Grid:
    """A line for each role, with the name if it is known."""
    rows = [(role, name or "") for role, name in people.items()]
    return form(("Role", "Name", "Signature", "Date"), rows, (1, 1.4, 1.4, 0.8))


def requirement(plan: SolvedPlan) -> Section:
    assumptions = plan.family.guarded("assumptions", lambda: list(plan.spec.assumptions()))
    blocks: list[Block] = [Paragraph(describe.requirement(plan)), heading("Assumptions"), Bullets(assumptions)]
    return Section("requirement", "Requirement", blocks)


def warnings(sentences: Sequence[str]) -> list[Block]:
    return [Paragraph(f"Warning: {sentence}", "warning") for sentence in sentences]


def parameters(plan: SolvedPlan) -> Grid:
    return grid(("Parameter", "Value", "Origin"), describe.parameters(plan))


def risks(plan: SolvedPlan) -> Grid:
    return grid(("Figure", "Value", "Meaning"), describe.risks(plan))


def provenance(plan: SolvedPlan) -> Grid:
    software = f"reliplan {VERSION}, family {plan.family.name}"
    return fields([("Plan fingerprint", plan.fingerprint), ("Software", software)])


def curves(first: SolvedPlan, span: Span, lines: Sequence[Curves], clock: str) -> list[Image]:
    """The OC chart and the expected-time chart of one plan or several, on the first plan's scale."""
    points = span.grid()
    chances = {line.label: _in_percent(line.oc) for line in lines}
    oc = _chart(first, span, points, chances, "Operating characteristic", f"{describe.chance_title(first)} (%)")
    if span.marks[-1] not in span.measure.domain:
        points = points[:-1]  # Next to a perfect product, the length can grow without limit and flatten the rest.
    lengths = {line.label: line.expected_time for line in lines}
    length = _chart(first, span, points, lengths, "Expected length of the test", f"Expected {clock}")
    return [draw_chart(oc), draw_chart(length)]


def _in_percent(curve: Curve) -> Curve:
    return lambda at: 100 * curve(at)


def _chart(first: SolvedPlan, span: Span, points: Array, lines: Mapping[str, Curve], title: str, y_label: str) -> Chart:
    series = [Series(label, list(zip(points, curve(points), strict=True))) for label, curve in lines.items()]
    for name, at in ((describe.requirement_label(first), first.claim.required), ("Goal", first.claim.goal)):
        if at is not None:
            series.append(Series(name, [(at, curve(floats([at]))[0]) for curve in lines.values()], "marks"))
    measure = span.measure
    return Chart(
        title=title, x_label=measure.label, y_label=y_label, series=series, log_x=span.log, whole_x=measure.whole
    )
