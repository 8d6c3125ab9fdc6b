"""What a test showed, with no plan: from a few numbers or from a log, and from flags or from a spec."""

import contextlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs

from ..base.errors import LogError, SpecError
from ..base.files import StrPath
from ..base.wording import number
from ..engine import deciding, observing, solving
from ..engine.finding import Basis, Finding, Target
from ..engine.solved import SolvedPlan
from ..layouts.base import times_in_rows
from ..maths.evidence import Exposure
from ..maths.exact import complement
from ..maths.laws import EXPONENTIAL
from ..model.log import Log, RepairedUnitError
from ..spec.any_law import LAWS, AnyLife, law_of, range_of
from ..spec.base import TimedSpec
from ..spec.keys import key
from ..spec.reading import read_spec
from ..spec.source import Source, read
from ..spec.tables import LifeRequirement
from . import questions

_TAKEN_AS_REPAIRED = (
    "A unit runs on after a failure, so each was taken for a system that is repaired. "
    "If two units share a name, give each its own."
)
_REPAIRS_NEED_A_CONSTANT_RATE = "A log of repairs gives a claim only for a constant failure rate: leave the shape out."


@attrs.frozen
class _Assumptions(TimedSpec):
    """A spec that names no family, and so plans no test."""

    family: str = key("No family.", "")
    life: AnyLife | None = key("The life distribution.", None)
    requirement: LifeRequirement | None = key("What is to be shown.", None)


@attrs.frozen
class Setting:
    """All that is known apart from the results."""

    basis: Basis
    source: Source | None = None
    plan: SolvedPlan | None = None
    """The spec's plan, if it has one. It says how a log is kept."""

    @classmethod
    def of(cls, flags: Mapping[str, Any], spec: StrPath | Mapping[str, Any] | None) -> "Setting":
        """`flags` are the arguments of `questions.basis_from`."""
        if spec is None:
            return cls(questions.basis_from(Basis(), **flags))
        source = read(spec)
        with source.located():
            has_family = source.saved or "family" in source.data
            basis, plan = _of_family(source) if has_family else (_of_assumptions(source), None)
        return cls(questions.merged(basis, questions.basis_from(basis, **flags)), source, plan)

    @property
    def files(self) -> list[Path]:
        return [self.source.path] if self.source and self.source.path else []


def _of_family(source: Source) -> tuple[Basis, SolvedPlan | None]:
    plan: SolvedPlan | None
    if source.saved:
        plan = solving.plan_from(source)
        spec = plan.spec
    else:
        spec = solving.spec_from(source)
        try:
            plan = solving.plan_from(source)
        except SpecError:  # Results can be weighed against a requirement for which there is no plan.
            plan = None
    basis = observing.basis_of(spec)
    if basis is None:
        raise SpecError("family", f'is "{spec.family}", whose requirement is no life or reliability. Leave --spec out.')
    return basis, plan if plan and plan.test_needed else None


def _of_assumptions(source: Source) -> Basis:
    spec = read_spec(source.data, _Assumptions)
    basis = Basis(
        time_unit=spec.time_unit if "time_unit" in source.data else None,
        law=law_of(spec.life, LAWS) if spec.life else None,
        shape_range=range_of(spec.life) if spec.life else None,
        acceleration=spec.acceleration,
        document=spec.document,
    )
    if stated := spec.requirement:
        target = Target(stated.measure, stated.value, stated.stated)
        confidence = complement(stated.risk)
        return attrs.evolve(basis, requirement=target, mission_time=stated.mission_time, confidence=confidence)
    return basis


def find(setting: Setting, log: object, numbers: Mapping[str, Any], reading: Mapping[str, Any]) -> Finding:
    """`numbers` are the results if there is no log, and `reading` the arguments of `Plan.decide` if there is one."""
    if log is None:
        questions.refuse_any(reading, "is for reading a log, and none is given. Give the log, or leave it out.")
        return _from_numbers(setting, **numbers)
    questions.refuse_any(numbers, "contradicts the log, which holds the results. Give the log or the numbers.")
    return _from_log(setting, log, **reading)


def _from_numbers(setting: Setting, units: object, failures: object, time: object, total_time: object) -> Finding:
    basis = setting.basis
    evidence = questions.evidence_from(units, failures, time, total_time, basis.time_unit or "hours")
    if time is not None or total_time is not None:
        return _checked(Finding(attrs.evolve(basis, time_unit=basis.time_unit or "hours"), evidence))
    if flag := questions.flag_that_needs_times(basis):
        cure = "Give --time, for how long each unit ran, or --total-time."
        if setting.source:
            raise SpecError("--time", f"is missing, and the question is about a life. {cure}")
        problem = (
            "is a life or a rate, which pass/fail results cannot show" if flag == "--requirement" else "needs times"
        )
        raise SpecError(flag, f"{problem}. {cure}")
    return Finding(basis, evidence)


def _from_log(setting: Setting, given: object, **reading: Any) -> Finding:
    basis, plan = setting.basis, setting.plan
    needs_times = bool(questions.flag_that_needs_times(basis)) or reading["elapsed"] is not None
    if plan and not plan.uses_states:
        raise SpecError(
            "--spec",
            "is for measured values, which claim does not take. Give it and the log to `reliplan decide`: "
            "that says what the values show.",
        )
    if plan and plan.timed == needs_times:
        log = deciding.read(plan, given, **reading)
        log = attrs.evolve(log, warnings=[*_about_the_plan(plan, log), *log.warnings])
        times_shown = observing.times_shown_by(plan)
    else:
        plan = None
        log = _read_with_no_plan(given, basis, needs_times, reading)
        times_shown = times_in_rows if log.source["time_unit"] else None
    evidence = observing.evidence_in(log, times_shown, is_total=observing.is_one_total(plan, log))
    if evidence is None:
        raise LogError(f"{log.name} holds no result, and there is no claim without data. Add a row for each unit.")
    finding = _checked(Finding(attrs.evolve(basis, time_unit=log.source["time_unit"]), evidence, log))
    return attrs.evolve(finding, holds=_open_doubts(finding, log, times_shown))


def _about_the_plan(plan: SolvedPlan, log: Log) -> Iterator[str]:
    """What a reader of the claim must know of the plan that the spec also holds."""
    with contextlib.suppress(LogError):  # The log need not be of that plan's test.
        if plan.evaluator.decide(log).verdict == "reject":
            yield "By the rule of the spec's own plan, these results are a REJECT. This claim does not undo that."
    if plan.checks and not log.total_time:
        last = max(plan.checks)
        if any(event.state == "failed" and event.time > last for event in log.events):
            yield (
                f"The spec's checks end at {number(last)} {plan.spec.time_unit}, so a later failure with no last_ok is "
                "credited only up to the check before that. For a longer test, give each failure's last_ok."
            )


def _read_with_no_plan(given: object, basis: Basis, needs_times: bool, reading: Mapping[str, Any]) -> Log:
    from ..logs.reader import read_log
    from ..logs.sniffing import Hints

    hints = Hints(
        basis.time_unit,
        needs_times,
        needs_own_times=basis.law not in (None, EXPONENTIAL),
        test_celsius=basis.acceleration.steady_celsius if basis.acceleration else None,
    )
    if isinstance(given, Iterator):
        given = list(given)  # It may have to be read twice.
    try:
        log = read_log(given, hints, **reading)
        log.summary()  # Which puts each unit's rows together.
    except RepairedUnitError as error:
        if hints.needs_own_times:
            raise LogError(f"{error} {_REPAIRS_NEED_A_CONSTANT_RATE}") from None
        log = read_log(given, attrs.evolve(hints, has_repairs=True), **reading)
        return attrs.evolve(log, warnings=[_TAKEN_AS_REPAIRED, *log.warnings])
    return log


def _open_doubts(finding: Finding, log: Log, times_shown: observing.TimesShown | None) -> list[str]:
    """The doubts about a log, but for those whose other reading would claim no less."""
    messages = []
    for doubt in log.doubts:
        if doubt.other is None or _claims_less(doubt.other, finding, times_shown):
            if doubt.refuses:
                raise LogError(doubt.message)
            messages.append(doubt.message)
    return list(dict.fromkeys(messages))


def _claims_less(log: Log, finding: Finding, times_shown: observing.TimesShown | None) -> bool:
    try:
        evidence = observing.evidence_in(log, times_shown)
    except LogError:
        return True
    if evidence is None:
        return True
    life_or_reliability = next(iter(finding.scales.values()))
    other = Finding(finding.basis, evidence)
    return other.bound(life_or_reliability) < finding.bound(life_or_reliability) * (1 - 1e-12)


def _checked(finding: Finding) -> Finding:
    """Refuse a question that these results cannot answer."""
    evidence, target = finding.evidence, finding.basis.requirement
    if isinstance(evidence, Exposure) and evidence.is_total and not finding.has_constant_rate:
        raise SpecError(
            "--shape",
            f"or [life] makes life {finding.law}, but a total time holds only for a constant failure rate, of shape 1. "
            "Give --units and --time, or a log with each unit's own time and no repairs.",
        )
    if target is None or target.measure in finding.scales:
        return finding
    if target.measure in ("reliability", "ltpd"):
        raise SpecError("--mission-time", "is missing; give the time at which the reliability must hold.")
    if target.measure == "mean_life":
        raise SpecError(
            "--requirement", f"is a mean life, which does not exist when life is {finding.law}. Ask for a B-life."
        )
    if not finding.has_constant_rate and target.measure != "afr":
        cure = "Ask for a life or a reliability, or leave --shape out."
        raise SpecError("--requirement", f"is a failure rate, which is constant only for a shape of 1. {cure}")
    problem = f"is {target.measure}, which counts time and not {finding.use_unit}."
    raise SpecError("--requirement", f"{problem} Ask for failure_rate or reliability.")
