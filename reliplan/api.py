"""A solved plan, and what can be asked of it."""

from __future__ import annotations

import copy
import json
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

import attrs
import numpy as np
from numpy.typing import ArrayLike

from .base import files
from .base.errors import LogError, OutputError, SpecError
from .engine import holds, risks, saved
from .engine.evaluator import Evaluator
from .engine.family import Family
from .maths.distributions import Array, floats
from .model.results import Assessment, Decision, NoTest
from .spec.base import Spec
from .spec.source import Source
from .spec.structure import read_number, unstructure

if TYPE_CHECKING:
    from .model.log import Log


class Plan:
    """A spec and its solution. Get one from `reliplan.design` or `reliplan.load`.

    The plan that is printed is the plan that is evaluated and the plan that decides.
    """

    def __init__(self, family: Family, spec: Spec, result: Any, given: dict[str, Any], source: Source) -> None:
        self._family, self._given, self._source = family, given, source
        self._no_test = result if isinstance(result, NoTest) else None
        self._evaluator = Evaluator(family, spec, result)
        self.family = family.name
        self.spec = spec
        self.test_needed = self._no_test is None
        self.parameters: Any = result if self.test_needed else None
        self._assessment = self._evaluator.assess() if self.test_needed else Assessment()
        self.achieved: dict[str, Any] = (
            {"risk_basis": "posterior", "consumer_risk": float(result.consumer_risk), "producer_risk": None}
            if self._no_test
            else risks.achieved(self._evaluator, self._assessment)
        )
        self._warnings = [
            *risks.missed(spec.claim, self.achieved),
            *risks.flattered(spec.claim, self.achieved),
            *self._assessment.warnings,
            *family.guarded("cautions", lambda: list(spec.cautions())),
        ]
        self.warnings = [*self._warnings, *source.warnings]

    def __repr__(self) -> str:
        return f"<reliplan.Plan {self.family} {self.fingerprint}>"

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the family, the spec without [document], and the parameters."""
        return saved.fingerprint(self.spec, unstructure(self.parameters))

    @property
    def clock(self) -> str:
        """What `expected_time` counts, such as "hours", "total hours" or "units tested"."""
        if self.test_needed and self._evaluator.layout:
            return self._evaluator.layout.clock
        return self.spec.time_unit if self.spec.claim.measure.timed else "units tested"

    def _qualities(self, at: ArrayLike) -> Array:
        measure = self.spec.claim.measure
        try:
            values = np.asarray(at if isinstance(at, np.ndarray) else np.array(at, dtype=object))
            points = [read_number(x, int if measure.whole else float, measure.domain) for x in values.ravel().tolist()]
        except SpecError as error:
            raise SpecError("at", f"{error.problems[0].message} Its measure is {measure.name}.") from None
        except ValueError:
            raise SpecError("at", "must be a number or an array of numbers.") from None
        return floats(points).reshape(values.shape)

    def _curve(self, hook: str, untested: float, at: ArrayLike) -> float | Array:
        points = self._qualities(at)
        values = np.full(points.size, untested)
        for start in range(0, points.size if self.test_needed else 0, 128):  # In blocks, to bound the memory.
            values[start : start + 128] = getattr(self._evaluator, hook)(points.ravel()[start : start + 128])
        return values.reshape(points.shape) if points.ndim else float(values[0])

    @overload
    def oc(self, at: float) -> float: ...
    @overload
    def oc(self, at: ArrayLike) -> Array: ...
    def oc(self, at: ArrayLike) -> float | Array:
        """The probability of acceptance at each true quality, in the requirement's measure."""
        return self._curve("oc", 1.0, at)

    @overload
    def expected_time(self, at: float) -> float: ...
    @overload
    def expected_time(self, at: ArrayLike) -> Array: ...
    def expected_time(self, at: ArrayLike) -> float | Array:
        """The expected reading of `clock` at the verdict, at each true quality."""
        return self._curve("expected_time", 0.0, at)

    def decide(
        self,
        log: object,
        *,
        elapsed: float | None = None,
        failed_code: str | int | None = None,
        mapping: files.StrPath | Mapping[str, Any] | None = None,
        ignore: Iterable[str] = (),
    ) -> Decision:
        """The outcome of a log: a path, rows, or a data frame.

        `elapsed` is the reading of the plan's clock now. `failed_code` says which state code means failed. `mapping` is
        all or part of the sheet's map, and `ignore` names columns, rows, cells or sheets to pass over.
        """
        return self._judge(self._read(log, elapsed, failed_code, mapping, ignore))

    def _read(
        self, log: object, elapsed: object, failed_code: object, mapping: object = None, ignore: Iterable[str] = ()
    ) -> Log:
        from .logs.proposal import Needs
        from .logs.reader import read_log

        unit = self.spec.time_unit if self.spec.claim.measure.timed else None
        layout = self._evaluator.layout if self.test_needed else None
        columns = self._evaluator.procedure.columns if self.test_needed and self._evaluator.can("procedure") else ()
        total_time = "total_time" in columns or bool(layout and layout.reads_total_time)
        needs = Needs(unit, total_time, columns, self._evaluator.effort().stations if layout else 1)
        return read_log(log, needs, elapsed=elapsed, failed_code=failed_code, mapping=mapping, ignore=ignore)

    def _judge(self, log: Log) -> Decision:
        if self._no_test:
            if log.events:
                cure = "To judge results, design a plan that needs a test: use a weaker prior, or none."
                raise LogError(
                    f"{log.name} holds results, but this plan needs no test and has no rule for them. {cure}"
                )
            doubts = [doubt.message for doubt in log.doubts]
            return Decision("accept", self._no_test.reason, reading=0, log_summary=log.summary(), holds=doubts)
        decide = self._evaluator.decide
        decision = decide(log)
        step, reason = decision.step, decision.reason
        if self._evaluator.can("procedure"):
            procedure = self._evaluator.procedure
            step, reason = procedure.number_of(decision.step) or "", procedure.resolve(reason)
            if not (step and decision.step):
                raise self._family.fault(f"decide cites the step {decision.step!r}, which its procedure lacks")
        claim, accepted = self.spec.claim, decision.verdict == "accept"
        doubts = holds.open_doubts(log, decision, decide)
        warnings, reasons = [], list(decision.holds)
        if not claim.meets_consumer_risk(self.achieved["consumer_risk"]):
            warnings.append(risks.missed(claim, self.achieved)[0])
            if accepted:
                reasons.append(risks.not_demonstrated(claim, self.achieved))
        if accepted and claim.measure.timed:
            reasons += holds.failure_time_holds(log, decision, decide)
            if holds.rests_on_exact_times(log, decide):
                warnings.append(
                    "The verdict rests on each failure's time being exact. If one was only found at an "
                    "inspection, give its unit's previous reading as last_ok: the lot is then not accepted."
                )
        if not decision.assumptions_ok:
            reasons.insert(0, reason)
        # A doubt holds only an accept. With any other verdict it is a warning, so that it is mended in time.
        return attrs.evolve(
            decision,
            step=step,
            reason=reason,
            demonstrated=self._evaluator.demonstrate(log, decision),
            warnings=[*warnings, *decision.warnings, *log.warnings, *([] if accepted else doubts)],
            log_summary=log.summary(),
            holds=[*reasons, *(doubts if accepted else [])],
        )

    def render(
        self, path: files.StrPath, *, templates: files.StrPath | None = None, font: str | None = None
    ) -> list[str]:
        """Write the procedure (.html, .md, .pdf, .docx) or the blank log (.csv, .xlsx). Returns any warnings."""
        from .documents.output import Style, write_procedure

        with self._source.located():
            return write_procedure(self, Path(path), Style(Path(templates) if templates else None, font))

    def save(self, path: files.StrPath) -> None:
        """Write `to_dict` as JSON, which works wherever a spec does and is never designed again."""
        if Path(path).suffix.lower() in (".toml", ".html", ".md", ".pdf", ".docx", ".csv", ".xlsx"):
            files.check_not_input(Path(path), self._inputs())
            raise OutputError(f"{path}: a saved plan is JSON, so end its name in .json. For a document, use render.")
        if self.test_needed:
            self._evaluator.check_savable()
        files.write(Path(path), json.dumps(self.to_dict(), indent=2, ensure_ascii=False) + "\n", self._inputs())

    def _inputs(self) -> Iterable[Path]:
        return [self._source.path] if self._source.path else []

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `reliplan design`."""
        data = {
            "format": saved.FORMAT,
            "family": self.family,
            "time_unit": self.spec.time_unit,
            "test_needed": self.test_needed,
            **({"reason": self._no_test.reason} if self._no_test else {}),
            "spec": copy.deepcopy(self._given),
            "plan": unstructure(self.parameters),
            "achieved": dict(self.achieved),
            "fingerprint": self.fingerprint,
        }
        return {**data, "checksum": saved.checksum(data), "warnings": list(self.warnings)}
