"""The arguments of `claim`, checked one by one and against each other. Errors name each by its flag."""

import re
from collections.abc import Mapping
from typing import Any

import attrs

from ..base.errors import SpecError
from ..base.wording import brief, format_rounded, listed, number, slip_for
from ..engine.finding import MEASURES, Basis, Target
from ..maths.distributions import floats
from ..maths.evidence import Evidence, Exposure, Tally
from ..maths.laws import Weibull
from ..spec.acceleration import Acceleration
from ..spec.keys import POSITIVE, PROBABILITY, Range
from ..spec.measures import B_LIFE, SYNONYMS
from ..spec.units import Written, converted, has_unit
from ..spec.values import read_number


def _checked(flag: str, value: object, allowed: Range, kind: type = float) -> Any:
    if value is None:
        return None
    try:
        return read_number(value, kind, allowed)
    except SpecError as error:
        raise SpecError(flag, error.problems[0].message) from None


def _time(flag: str, value: object, unit: str) -> Any:
    """A time, which may be written with its unit."""
    if isinstance(value, str) and has_unit(value):
        try:
            value = converted(value, unit, "--time-unit")
        except SpecError as error:
            value = error
    return _checked(flag, value, POSITIVE)


def refuse_any(arguments: Mapping[str, object], problem: str) -> None:
    """Refuse the first of these that was given."""
    for name, value in arguments.items():
        if value is not None and not (isinstance(value, tuple | list) and not value):
            flag = "--map" if name == "mapping" else f"--{name.replace('_', '-')}"
            raise SpecError(flag, problem)


def evidence_from(units: object, failures: object, time: object, total_time: object, unit: str) -> Evidence:
    tested = _checked("--units", units, Range(1, 10**15), int)
    failed = _checked("--failures", failures, Range(0, 10**15), int) or 0
    each = _time("--time", time, unit)
    total = _time("--total-time", total_time, unit)
    if each and total:
        raise SpecError("--total-time", "contradicts --time. Give each unit's time, or that of all of them together.")
    if each and not tested:
        raise SpecError("--time", "needs --units, the number that ran for that long. Or give --total-time.")
    if not (tested or total):
        raise SpecError("--units", "is missing, and there is no claim without data. Give it, --total-time or a log.")
    if tested and failed > tested:
        cure = "If failed units were repaired or replaced, give only --total-time and --failures."
        raise SpecError("--failures", f"is {failed}, more than --units, {tested}. {cure}")
    if total:
        return Exposure(floats([total]), floats([1]), failed, tested, is_total=True)
    return Tally(tested, failed, each or 1.0)


def basis_from(
    of_spec: Basis,
    *,
    time_unit: object,
    shape: object,
    factor: object,
    mission_time: object,
    confidence: object,
    requirement: object,
) -> Basis:
    if time_unit is not None and not (
        isinstance(time_unit, str) and time_unit.isprintable() and 0 < len(time_unit.strip()) <= 40
    ):
        raise SpecError("--time-unit", 'must be a short name on one line, such as "hours" or "cycles".')
    use_unit = (of_spec.acceleration and of_spec.acceleration.use_unit) or time_unit or of_spec.time_unit or "hours"
    target = None if requirement is None else _target(requirement, use_unit)
    times = (_time("--mission-time", mission_time, use_unit), target and target.value)
    if any(isinstance(time, Written) for time in times) and not of_spec.time_unit:
        time_unit = use_unit  # A log in another unit must be converted to the one that this time was.
    known_shape = _checked("--shape", shape, Range(0.1, 50))
    speed = _checked("--factor", factor, Range(1e-12, 1e12))
    return Basis(
        time_unit=time_unit,
        law=Weibull(known_shape) if known_shape else None,
        acceleration=Acceleration(factor=speed) if speed else None,
        mission_time=times[0],
        confidence=_checked("--confidence", confidence, PROBABILITY),
        requirement=target,
    )


def _target(given: object, unit: str) -> Target:
    """From "reliability=0.9", or {"reliability": 0.9}."""
    value: object
    if isinstance(given, Mapping) and len(given) == 1:
        ((name, value),) = given.items()
    elif isinstance(given, str) and "=" in given:
        name, text = (part.strip() for part in given.split("=", 1))
        try:
            value = float(text)
        except ValueError:
            value = text
    else:
        raise SpecError("--requirement", "must be one measure with its value, such as reliability=0.95 or mtbf=5000.")
    name = str(name).lower().replace("-", "_")
    names = [*MEASURES, *SYNONYMS, "afr", "ltpd"]
    if name not in names and not re.fullmatch(B_LIFE, name):
        meant = slip_for(name, names)
        cure = f'Did you mean "{meant}"?' if meant else f"The measures are {listed(names, 'and')}, and any B-life."
        raise SpecError("--requirement", f'names "{brief(name)}", which is no measure. {cure}')
    flag, measure = f"--requirement {name}", SYNONYMS.get(name, name)
    value = "" if value is None else value
    if name == "ltpd" and not str(value).strip().endswith("%"):
        raise SpecError(flag, "has no percent sign, and could be misread. Write it as 2% or 0.65%.")
    if measure.endswith("_life"):
        return Target(measure, _time(flag, value, unit), name)
    return Target(measure, _checked(flag, value, POSITIVE if name in ("failure_rate", "fit") else PROBABILITY))


def _said(basis: Basis) -> dict[str, str]:
    """What a basis states of the test, by flag. Equal text is no contradiction."""
    target = basis.requirement
    said = {
        "--time-unit": basis.time_unit,
        "--shape": basis.law and (number(basis.law.shape) if isinstance(basis.law, Weibull) else str(basis.law)),
        "--factor": basis.acceleration and format_rounded(basis.acceleration.value, 10),
        "--mission-time": basis.mission_time and number(basis.mission_time),
        "--requirement": target and f"{target.measure}={number(target.value)}",
    }
    return {flag: text for flag, text in said.items() if text}


def merged(of_spec: Basis, of_flags: Basis) -> Basis:
    """A spec's basis, with what the flags add. Only the confidence may differ: it asks, and assumes nothing."""
    in_spec = _said(of_spec)
    for flag, text in _said(of_flags).items():
        if in_spec.get(flag, text) != text:
            raise SpecError(flag, f"is {text}, but the spec has {in_spec[flag]}. Leave it out, or change the spec.")
    return attrs.evolve(
        of_spec,
        time_unit=of_spec.time_unit or of_flags.time_unit,
        law=of_spec.law or of_flags.law,
        acceleration=of_spec.acceleration or of_flags.acceleration,
        mission_time=of_spec.mission_time or of_flags.mission_time,
        confidence=of_flags.confidence or of_spec.confidence,
        requirement=of_spec.requirement or of_flags.requirement,
    )


def flag_that_needs_times(basis: Basis) -> str | None:
    """The first thing in this basis that means nothing for pass/fail results."""
    flags = list(_said(basis))
    if basis.requirement and basis.requirement.measure in ("reliability", "ltpd"):
        flags.remove("--requirement")
    return flags[0] if flags else None
