"""What a program calls. Each function and method here is a thin face over the packages below.

Documents and analyses are imported where they are used, so that a design does not wait for them.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

import attrs
from numpy.typing import ArrayLike

from .base.errors import SpecError
from .base.files import StrPath
from .engine import deciding, solving
from .engine.solved import SolvedPlan
from .maths.distributions import Array
from .model.results import Decision

if TYPE_CHECKING:
    from .analysis import comparison
    from .analysis.verification import Verification
    from .engine import finding

SpecLike = StrPath | Mapping[str, Any]


def design(spec: SpecLike) -> Plan:
    """Solve a spec, given as the path of a TOML file or as a mapping. A saved plan is opened, not solved again.

    Raises:
        SpecError: The spec is wrong, or no plan can meet it.
    """
    return Plan(solving.solve(spec))


def load(path: StrPath) -> Plan:
    """Open a saved plan.

    Raises:
        SpecError: The file is no saved plan, or was edited after it was saved.
    """
    return Plan(solving.open_saved(path))


def compare(plans: Plan | Mapping[str, Plan], *, at: Iterable[float | str] = ()) -> Comparison:
    """Put plans side by side, on the scale of the first one's requirement.

    Args:
        plans: Plans by their labels; or one plan, to try every installed family on its requirement.
        at: Further true qualities at which to compare them.
    """
    from .analysis import alternatives, comparison

    if isinstance(plans, Plan):
        return Comparison(alternatives.alternatives(plans.solved, list(at)))
    if not plans:
        raise SpecError("plans", "is empty. Give a plan, or several by their labels.")
    return Comparison(comparison.compare({label: plan.solved for label, plan in plans.items()}, list(at)))


def sweep(spec: SpecLike, vary: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    """Design a plan at each point of a grid of spec values.

    Args:
        spec: As for `design`.
        vary: The values of each key, such as `{"test.units": [4, 6, 8]}`. "KEY+KEY" moves two keys together.

    Returns:
        A row for each point: its values, the plan's fields and its risks; or the `reason` why there is no plan.
    """
    from .analysis.sweeping import Axis, Sweep
    from .spec.source import read

    return list(Sweep.of(read(spec), [Axis.of(keys, list(values)) for keys, values in vary.items()]).rows())


def claim(
    log: object = None,
    *,
    units: int | None = None,
    failures: int | None = None,
    time: float | str | None = None,
    total_time: float | str | None = None,
    shape: float | None = None,
    factor: float | None = None,
    mission_time: float | str | None = None,
    confidence: float | str | None = None,
    requirement: str | Mapping[str, float | str] | None = None,
    time_unit: str | None = None,
    spec: SpecLike | None = None,
    elapsed: float | None = None,
    failed_code: str | int | None = None,
    mapping: SpecLike | None = None,
    ignore: Iterable[str] = (),
    encoding: str | None = None,
) -> Finding:
    """Say what a test showed, with no plan. Give its log, or its numbers.

    Args:
        log: As for `Plan.decide`, like `elapsed`, `failed_code`, `mapping`, `ignore` and `encoding`.
        units: How many units were tested.
        failures: How many failed. Default: 0.
        time: For how long each unit ran, on the test clock. With no time, the results are pass/fail.
        total_time: The time of all units together, for a constant failure rate.
        shape: The known Weibull shape. Without one, a constant failure rate is assumed.
        factor: The acceleration factor: use time per unit of test time.
        mission_time: The time, in use, at which to state the reliability.
        confidence: Default: the spec's, or 0.9.
        requirement: A measure and its value, such as `{"reliability": 0.95}` or "mtbf=5000".
        time_unit: Default: the spec's, the log's, or hours.
        spec: A spec or a saved plan, for the life law, the acceleration, the requirement and the document.

    Raises:
        SpecError: An argument is wrong, or contradicts another. The message names it by its flag.
        LogError: The log is unreadable, or holds no result.
    """
    from .analysis import claims

    asked = {
        "time_unit": time_unit,
        "shape": shape,
        "factor": factor,
        "mission_time": mission_time,
        "confidence": confidence,
        "requirement": requirement,
    }
    setting = claims.Setting.of(asked, spec)
    numbers = {"units": units, "failures": failures, "time": time, "total_time": total_time}
    reading = {
        "elapsed": elapsed,
        "failed_code": failed_code,
        "mapping": mapping,
        "ignore": ignore,
        "encoding": encoding,
    }
    return Finding(claims.find(setting, log, numbers, reading), setting.files)


class Plan:
    """A spec and its solution. Get one from `reliplan.design` or `reliplan.load`.

    The plan that is printed is the plan that is evaluated and the plan that decides.

    Attributes:
        family: The family's name.
        spec: The spec, with its tables as attributes.
        test_needed: False if the prior alone meets the requirement.
        parameters: The plan's fields as attributes, or None if no test is needed.
        achieved: The risks, as in the JSON of `reliplan design`.
        warnings: Sentences to show to the engineer.
        solved: The core's own view of the plan, which may change from one release to the next.
    """

    def __init__(self, solved: SolvedPlan) -> None:
        self.solved = solved
        self.family = solved.family.name
        self.spec = solved.spec
        self.test_needed = solved.test_needed
        self.parameters = solved.parameters
        self.achieved = solved.risks.to_dict()
        self.warnings = solved.all_warnings

    def __repr__(self) -> str:
        return f"<reliplan.Plan {self.family} {self.fingerprint}>"

    def _repr_html_(self) -> str | None:
        from .documents import notebook, procedure

        if self.test_needed and self.solved.procedure is None:
            return None
        return notebook.as_html(procedure.build(self.solved), list(self.warnings))

    @property
    def fingerprint(self) -> str:
        """A hash of the family, the spec without [document], and the parameters."""
        return self.solved.fingerprint

    @property
    def clock(self) -> str:
        """What `expected_time` counts, such as "hours", "total hours" or "units tested"."""
        return self.solved.clock

    @overload
    def oc(self, at: float) -> float: ...
    @overload
    def oc(self, at: ArrayLike) -> Array: ...
    def oc(self, at: ArrayLike) -> float | Array:
        """The probability of acceptance at each true quality, in the requirement's measure."""
        return _unwrapped(self.solved.oc(at))

    @overload
    def expected_time(self, at: float) -> float: ...
    @overload
    def expected_time(self, at: ArrayLike) -> Array: ...
    def expected_time(self, at: ArrayLike) -> float | Array:
        """The expected reading of `clock` at the verdict, at each true quality."""
        return _unwrapped(self.solved.expected_time(at))

    def decide(
        self,
        log: object,
        *,
        elapsed: float | None = None,
        failed_code: str | int | None = None,
        mapping: SpecLike | None = None,
        ignore: Iterable[str] = (),
        encoding: str | None = None,
    ) -> Decision:
        """Judge a log. Act on the decision's `outcome`.

        Args:
            log: A path, a data frame, mappings, or lists under a header.
            elapsed: The reading of the plan's clock now.
            failed_code: The state code that means failed, in a log whose states are codes.
            mapping: All or part of the sheet's map, as the path of a TOML file or as a mapping.
            ignore: Columns to pass over, or such as "row 7", "cell C3" and "sheet Notes".
            encoding: That of a text file, such as "gbk", if the guess is wrong.

        Raises:
            LogError: The log is unreadable, ambiguous or contradicts itself.
        """
        events = deciding.read(
            self.solved,
            log,
            elapsed=elapsed,
            failed_code=failed_code,
            mapping=mapping,
            ignore=ignore,
            encoding=encoding,
        )
        return attrs.evolve(deciding.decide(self.solved, events), display=_ReportDisplay(self.solved))

    def render(self, path: StrPath, *, templates: StrPath | None = None, font: str | None = None) -> list[str]:
        """Write the procedure (.html, .md, .pdf, .docx) or the blank log (.csv, .xlsx), and return any warnings.

        Args:
            path: The file to write. Its suffix gives the format.
            templates: A folder with your logo, header or blocks.
            font: A font's name or file.
        """
        from .documents.output import Style, write_procedure

        with self.solved.source.located():
            return write_procedure(self.solved, Path(path), Style.of(templates, font))

    def report(
        self, decision: Decision, path: StrPath, *, templates: StrPath | None = None, font: str | None = None
    ) -> list[str]:
        """Write the test report on a decision of this plan, and return any warnings. The rest is as for `render`."""
        from .documents.output import Style, write_report

        return write_report(self.solved, decision, Path(path), Style.of(templates, font))

    def verify(self, *, runs: int | None = None, seed: int = 0) -> Verification:
        """Check `oc` and `expected_time` against simulated tests that `decide` judges. See the result's `agrees`.

        Args:
            runs: The tests to simulate at each of three qualities. Default: 12000, or fewer if they are long.
            seed: The same seed gives the same result.
        """
        from .analysis import verification

        return verification.verify(self.solved, runs, seed)

    def save(self, path: StrPath) -> None:
        """Write `to_dict` as JSON, which works wherever a spec does and is never designed again."""
        self.solved.save(Path(path))

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `reliplan design`."""
        return self.solved.to_dict()


class Comparison:
    """Plans side by side. Get one from `reliplan.compare`."""

    def __init__(self, result: comparison.Comparison) -> None:
        self.result = result

    def _repr_html_(self) -> str:
        from .documents import comparison, notebook

        return notebook.as_html(comparison.build(self.result), [])

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `reliplan compare`."""
        return self.result.to_dict()

    def render(self, path: StrPath, *, templates: StrPath | None = None, font: str | None = None) -> list[str]:
        """Write the comparison with its curves, and return any warnings. The arguments are as for `Plan.render`."""
        from .documents.output import Style, write_comparison

        return write_comparison(self.result, Path(path), Style.of(templates, font))


class Finding:
    """What a test showed. Get one from `reliplan.claim`.

    Attributes:
        reliability: Its `bound` and its `estimate`, or None if the measure does not apply. Likewise `mean_life`,
            `b10_life`, `characteristic_life`, `failure_rate` and `fit`. All are in use time.
        confidence_reached: The confidence with which the results show the requirement, if there is one.
        holds: Each doubt about the log that could make the bounds too good. Rely on them only if there is none.
        result: The core's own view, which may change from one release to the next.
    """

    def __init__(self, result: finding.Finding, spec_files: Sequence[Path] = ()) -> None:
        self.result = result
        self._spec_files = spec_files
        self.units = result.evidence.units
        self.failures = result.evidence.failures
        self.confidence = result.confidence
        self.confidence_reached = result.confidence_reached
        self.method = result.method
        self.approximate = result.approximate
        self.holds = list(result.holds)
        estimates = result.estimates()
        self.reliability = estimates["reliability"]
        self.mean_life = estimates["mean_life"]
        self.b10_life = estimates["b10_life"]
        self.characteristic_life = estimates["characteristic_life"]
        self.failure_rate = estimates["failure_rate"]
        self.fit = estimates["fit"]

    @property
    def warnings(self) -> list[str]:
        """Sentences to show to the engineer."""
        from .documents import describe_finding

        return describe_finding.warnings(self.result)

    def __repr__(self) -> str:
        from .documents import describe_finding

        return f"<reliplan.Finding: {describe_finding.bound_shown(self.result)}>"

    def _repr_html_(self) -> str:
        from .documents import claim_report, notebook

        return notebook.as_html(claim_report.build(self.result), [])

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `reliplan claim`."""
        from .documents import describe_finding

        log = self.result.log
        return {
            **self.result.to_dict(),
            "assumptions": describe_finding.assumptions(self.result),
            "holds": self.holds,
            "warnings": self.warnings,
            "log_summary": log.summary() if log else None,
        }

    def render(self, path: StrPath, *, templates: StrPath | None = None, font: str | None = None) -> list[str]:
        """Write the report, and return any warnings. The arguments are as for `Plan.render`."""
        from .documents.output import Style, write_finding

        return write_finding(self.result, self._spec_files, Path(path), Style.of(templates, font))


@attrs.frozen(eq=False)
class _ReportDisplay:
    """Shows a decision in a notebook. A decision must still pickle, which its plan would not, so this is left out."""

    plan: SolvedPlan

    def __call__(self, decision: Decision) -> str | None:
        from .documents import notebook, report

        if decision.log is None:
            return None
        return notebook.as_html(report.build(self.plan, decision.log, decision), [])

    def __reduce__(self) -> tuple[Any, ...]:
        return type(None), ()


def _unwrapped(values: Array) -> float | Array:
    """A float for a single quality, and an array for an array."""
    return values if values.ndim else float(values)
