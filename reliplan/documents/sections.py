"""The sections that procedures and reports share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from .. import __version__
from ..analysis.curves import Span
from ..maths.distributions import Array, floats
from ..model.procedure import Chart, Series
from ..spec.measures import Claim
from . import describe
from .charts import draw_chart
from .model import BLANK, Block, Bullets, Document, Grid, Image, Paragraph, Section, fields, form, grid, heading

if TYPE_CHECKING:
    from ..api import Plan

CONTROL_FIELDS = ("title", "number", "revision", "date", "product")
Curve = Callable[[Array], Array]


def document(plan: Plan, kind: str, sections: Sequence[Section]) -> Document:
    about = plan.spec.document
    return Document(
        kind=kind,
        title=about.title or BLANK,
        reference=f"{about.number or BLANK[:12]}, revision {about.revision or BLANK[:4]}",
        fingerprint=plan.fingerprint,
        paper=about.paper,
        sections=sections,
    )


def control(plan: Plan, date_label: str = "Date") -> Grid:
    about = plan.spec.document
    rows = [
        ("Number", about.number),
        ("Revision", about.revision),
        (date_label, about.date),
        ("Product", about.product),
    ]
    return fields([(label, value or BLANK) for label, value in rows])


def signatures(people: Sequence[tuple[str, str | None]]) -> Grid:
    return form(
        ("Role", "Name", "Signature", "Date"), [(role, name or "") for role, name in people], (1, 1.4, 1.4, 0.8)
    )


def requirement(plan: Plan) -> Section:
    assumptions = plan._family.guarded("assumptions", lambda: list(plan.spec.assumptions()))
    blocks = [Paragraph(describe.requirement(plan)), heading("Assumptions"), Bullets(assumptions)]
    return Section("requirement", "Requirement", blocks)  # type: ignore[arg-type]


def warnings(sentences: Sequence[str]) -> list[Block]:
    return [Paragraph(f"Warning: {sentence}", "warning") for sentence in sentences]


def risks(plan: Plan) -> Grid:
    return grid(("Figure", "Value", "Meaning"), describe.risks(plan))


def provenance(plan: Plan) -> Grid:
    return fields(
        [("Plan fingerprint", plan.fingerprint), ("Software", f"reliplan {__version__}, family {plan.family}")]
    )


def curves(claim: Claim, span: Span, lines: Sequence[tuple[str, Curve, Curve]], clock: str) -> list[Image]:
    """The OC chart and the expected-time chart of one plan or several."""
    points, outcome = span.grid(), claim.measure.outcome
    stated = {
        "Assumed" if outcome else "Bad lot" if claim.measure.whole else "Requirement": claim.required,
        "Goal": claim.goal,
    }
    titles = (
        ("Operating characteristic", f"Chance that {outcome} (%)" if outcome else "Chance of acceptance (%)", 100),
        ("Expected length of the test", f"Expected {clock}", 1),
    )
    figures = []
    for index, (title, y_label, scale) in enumerate(titles):
        if index and span.marks[-1] not in claim.measure.domain:
            points = points[:-1]  # Next to a perfect product, the length can grow without limit and flatten the rest.
        series = [Series(label, list(zip(points, scale * pair[index](points), strict=True))) for label, *pair in lines]
        for name, at in stated.items():
            if at is not None:
                series.append(Series(name, [(at, scale * pair[index](floats([at]))[0]) for _, *pair in lines], "marks"))
        chart = Chart(
            title=title,
            x_label=claim.measure.label,
            y_label=y_label,
            series=series,
            log_x=span.log,
            whole_x=claim.measure.whole,
        )
        figures.append(draw_chart(chart))
    return figures
