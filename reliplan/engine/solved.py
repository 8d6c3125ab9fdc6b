"""A spec with its solution: what the documents, the analyses and the verdict are all made from."""

import copy
import json
import math
import re
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..base import files
from ..base.errors import OutputError, SpecError
from ..base.wording import listed
from ..layouts.base import Effort, Layout
from ..maths.distributions import Array, floats
from ..model.checklist import Checklist
from ..model.procedure import Procedure
from ..model.results import Assessment, NoTest
from ..model.risks import Risks
from ..spec.base import Spec
from ..spec.measures import Claim, Lifetime
from ..spec.source import Source
from ..spec.subject import about
from ..spec.units import converted, has_unit, with_unit
from ..spec.unstructure import unstructure
from ..spec.values import read_number
from . import risk_warnings, saved
from .costing import Demand, budget_of
from .evaluator import Evaluator
from .family import Family
from .risks import achieved

_POINTS_AT_ONCE = 128  # A family's arrays may grow with the square of its table for each point.
_NOT_JSON = (".toml", ".html", ".md", ".pdf", ".docx", ".csv", ".xlsx")


@attrs.frozen(eq=False)
class SolvedPlan:
    evaluator: Evaluator
    """The family's hooks, bound to this spec and plan."""
    given: dict[str, Any]
    """The keys that the user wrote."""
    source: Source
    assessment: Assessment
    risks: Risks
    warnings: Sequence[str]
    """About the plan itself. Those about its file are the source's."""
    chosen: Sequence[str] = ()
    """The keys of [test] in `given` that the budget chose."""

    @classmethod
    def of(cls, family: Family, spec: Spec, result: Any, given: dict[str, Any], source: Source) -> "SolvedPlan":
        """`result` is what the family's `design` returned, or what a saved plan holds."""
        evaluator = Evaluator(family, spec, result)
        if isinstance(result, NoTest):
            assessment = Assessment()
            risks = Risks(basis="posterior", consumer_risk=float(result.consumer_risk))
        else:
            assessment = evaluator.assess()
            risks = achieved(evaluator, assessment)
        warnings = [
            *risk_warnings.missed(spec.stated_claim, risks),
            *(about(spec.document.subject, text) for text in risk_warnings.flattered(spec.stated_claim, risks)),
            *assessment.warnings,
            *risk_warnings.split_counts(spec, result, given),
            *family.guarded("cautions", lambda: list(spec.cautions())),
        ]
        plan = cls(evaluator, given, source, assessment, risks, warnings)
        budget = budget_of(spec)
        if budget is None:
            return plan
        cost = plan.demand.cost(budget)
        if excess := plan.demand.excess(budget, spec.time_unit):
            warnings.append(f"This plan does not fit the budget: it takes {listed(excess, 'and')}.")
        if cost == math.inf:
            warnings.append("This plan has no cost, as nothing limits its length or its units.")
        return attrs.evolve(plan, risks=attrs.evolve(risks, cost=cost if cost < math.inf else None))

    @property
    def family(self) -> Family:
        return self.evaluator.family

    @property
    def spec(self) -> Spec:
        return self.evaluator.spec

    @property
    def claim(self) -> Claim:
        """In the user's terms, like every quality that this class takes."""
        return self.spec.stated_claim

    @property
    def timed(self) -> bool:
        return self.claim.measure.timed

    def worded(self, text: str) -> str:
        """A sentence about "the lot", about whatever this plan judges, and with "1 hour" for "1 hours"."""
        unit = self.spec.time_unit
        text = re.sub(rf"(?<![\d.,])1 {re.escape(unit)}\b", lambda _: with_unit(1, unit), text)
        return about(self.spec.document.subject, text)

    @property
    def assumptions(self) -> list[str]:
        return self.family.guarded("assumptions", lambda: [self.worded(text) for text in self.spec.assumptions()])

    @property
    def no_test(self) -> NoTest | None:
        result = self.evaluator.plan
        return result if isinstance(result, NoTest) else None

    @property
    def test_needed(self) -> bool:
        return self.no_test is None

    @property
    def parameters(self) -> Any:
        """The family's `plan_class`, or None if no test is needed."""
        return self.evaluator.plan if self.test_needed else None

    @property
    def layout(self) -> Layout | None:
        return self.evaluator.layout if self.test_needed else None

    @property
    def procedure(self) -> Procedure | None:
        """None if no test is needed, or the family writes none."""
        if self.test_needed and self.evaluator.can("procedure"):
            return self.evaluator.procedure
        return None

    @property
    def reads_total_time(self) -> bool:
        columns = self.procedure.column_names if self.procedure else []
        return "total_time" in columns or (self.layout is not None and self.layout.reads_total_time)

    @property
    def uses_states(self) -> bool:
        """False if the family judges values of its own, and not failures."""
        return not (self.procedure and self.procedure.typed_columns and "state" not in self.procedure.column_names)

    @cached_property
    def checks(self) -> Sequence[float]:
        layout = self.layout
        return self.family.guarded("check_times", lambda: list(layout.check_times)) if layout else []

    @cached_property
    def checklist(self) -> Checklist | None:
        """The data sheet, if failures are found at checks."""
        if not (self.checks and self.procedure):
            return None
        return Checklist(
            times=self.checks,
            time_unit=self.spec.time_unit,
            rows=self.procedure.sheet_rows,
            by_station=self.reads_total_time,
            has_stage="stage" in self.procedure.column_names,
        )

    def calendar_time(self, at: ArrayLike) -> Array:
        """The expected time on the wall, or the expected units tested."""
        if self.layout:
            qualities = self.evaluator.in_base_terms(self.qualities(at))
            own = self.family.guarded("calendar_time", self.layout.calendar_time, qualities)
            if own is not None:
                return own
        return self.expected_time(at) / self.effort.stations

    @property
    def effort(self) -> Effort:
        if not self.test_needed:
            return Effort(units=0, longest=0, unit_time=0)
        return self.evaluator.effort()

    @property
    def as_asked(self) -> dict[str, Any]:
        """`given`, without what the budget chose."""
        test = {name: value for name, value in self.given.get("test", {}).items() if name not in self.chosen}
        others = {name: table for name, table in self.given.items() if name != "test"}
        return {**others, "test": test} if test else others

    @property
    def demand(self) -> Demand:
        return Demand.of(self.effort, self.risks, timed=self.timed)

    @property
    def clock(self) -> str:
        if self.layout:
            return self.layout.clock
        return self.spec.time_unit if self.timed else "units tested"

    @property
    def shows_requirement(self) -> bool:
        return self.claim.meets_consumer_risk(self.risks.consumer_risk)

    @property
    def missed_risks(self) -> list[str]:
        return risk_warnings.missed(self.claim, self.risks)

    @property
    def all_warnings(self) -> list[str]:
        return [*self.warnings, *self.source.warnings]

    @property
    def input_files(self) -> list[Path]:
        return [self.source.path] if self.source.path else []

    @cached_property
    def fingerprint(self) -> str:
        return saved.fingerprint(self.spec, unstructure(self.parameters))

    def qualities(self, at: ArrayLike) -> Array:
        """A user's true qualities, checked against the measure, in the shape that they came in."""
        measure = self.claim.measure
        kind = int if measure.whole else float
        try:
            values = at if isinstance(at, np.ndarray) else np.array(at, dtype=object)
            given = np.asarray(values).ravel().tolist()
            if isinstance(measure, Lifetime) and measure.name != "reliability":
                given = [
                    converted(each, measure.unit, "its unit") if isinstance(each, str) and has_unit(each) else each
                    for each in given
                ]
            points = [read_number(value, kind, measure.domain) for value in given]
        except SpecError as error:
            raise SpecError("at", f"{error.problems[0].message} Its measure is {measure.name}.") from None
        except ValueError:
            raise SpecError("at", "must be a number or an array of numbers.") from None
        return floats(points).reshape(values.shape)

    def oc(self, at: ArrayLike) -> Array:
        return self._curve(self.evaluator.oc, at, with_no_test=1.0)

    def expected_time(self, at: ArrayLike) -> Array:
        return self._curve(self.evaluator.expected_time, at, with_no_test=0.0)

    def _curve(self, hook: Callable[[Array], Array], at: ArrayLike, with_no_test: float) -> Array:
        points = self.qualities(at)
        values = np.full(points.size, with_no_test)
        if self.test_needed:
            for start in range(0, points.size, _POINTS_AT_ONCE):
                block = slice(start, start + _POINTS_AT_ONCE)
                values[block] = hook(points.ravel()[block])
        return values.reshape(points.shape)

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `reliplan design`, which is also the saved plan."""
        data: dict[str, Any] = {
            "format": saved.FORMAT,
            "family": self.family.name,
            "time_unit": self.spec.time_unit,
            "test_needed": self.test_needed,
        }
        if self.no_test:
            data["reason"] = self.no_test.reason
        data["spec"] = copy.deepcopy(self.given)
        data["plan"] = unstructure(self.parameters)
        if self.checks:
            data["checks"] = list(self.checks)
        data["achieved"] = self.risks.to_dict()
        data["fingerprint"] = self.fingerprint
        return {**data, "checksum": saved.checksum(data), "warnings": self.all_warnings}

    def save(self, path: Path) -> None:
        if path.suffix.lower() in _NOT_JSON:
            files.check_not_input(path, self.input_files)
            raise OutputError(f"{path}: a saved plan is JSON, so end its name in .json. For a document, use render.")
        if self.test_needed:
            self.evaluator.check_savable()
        files.write(path, json.dumps(self.to_dict(), indent=2, ensure_ascii=False) + "\n", self.input_files)
