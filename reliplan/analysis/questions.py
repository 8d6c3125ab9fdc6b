"""The arguments of `claim`, checked one by one and against each other. Errors name each by its flag."""

from collections.abc import Mapping
from typing import Any

import attrs

from ..base.errors import SpecError
from ..base.wording import brief, format_rounded, listed, number, suggestion
from ..engine.finding import MEASURES, Basis, Target
from ..maths.distributions import floats
from ..maths.evidence import Evidence, Exposure, Tally
from ..spec.acceleration import Acceleration
from ..spec.keys import POSITIVE, PROBABILITY, Range
from ..spec.structure import read_number

_SYNONYMS = {"mtbf": "mean_life", "mttf": "mean_life"}


def _checked(flag: str, value: object, allowed: Range, kind: type = float) -> Any:
    if value is None:
        return None
    try:
        return read_number(value, kind, allowed)
    except SpecError as error:
        raise SpecError(flag, error.problems[0].message) from None


def refuse_any(arguments: Mapping[str, object], problem: str) -> None:
    """Refuse the first of these that was given."""
    for name, value in arguments.items():
        if value is not None and not (isinstance(value, tuple | list) and not value):
            flag = "--map" if name == "mapping" else f"--{name.replace('_', '-')}"
            raise SpecError(flag, problem)


def evidence_from(units: object, failures: object, time: object, total_time: object) -> Evidence:
    tested = _checked("--units", units, Range(1, 10**15), int)
    failed = _checked("--failures", failures, Range(0, 10**15), int) or 0
    each = _checked("--time", time, POSITIVE)
    total = _checked("--total-time", total_time, POSITIVE)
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
    *, time_unit: object, shape: object, factor: object, mission_time: object, confidence: object, requirement: object
) -> Basis:
    if time_unit is not None and not (
        isinstance(time_unit, str) and time_unit.isprintable() and 0 < len(time_unit.strip()) <= 40
    ):
        raise SpecError("--time-unit", 'must be a short name on one line, such as "hours" or "cycles".')
    speed = _checked("--factor", factor, Range(1e-12, 1e12))
    return Basis(
        time_unit=time_unit,
        shape=_checked("--shape", shape, Range(0.1, 50)),
        acceleration=Acceleration(factor=speed) if speed else None,
        mission_time=_checked("--mission-time", mission_time, POSITIVE),
        confidence=_checked("--confidence", confidence, PROBABILITY),
        requirement=None if requirement is None else _target(requirement),
    )


def _target(given: object) -> Target:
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
    names = [*MEASURES, *_SYNONYMS]
    if name not in names:
        cure = suggestion(name, names) or f" The measures are {listed(names, 'and')}."
        raise SpecError("--requirement", f'names "{brief(name)}", which is no measure.{cure}')
    allowed = PROBABILITY if name == "reliability" else POSITIVE
    return Target(_SYNONYMS.get(name, name), _checked(f"--requirement {name}", "" if value is None else value, allowed))


def _said(basis: Basis) -> dict[str, str]:
    """What a basis states of the test, by flag. Equal text is no contradiction."""
    target = basis.requirement
    said = {
        "--time-unit": basis.time_unit,
        "--shape": basis.shape and number(basis.shape),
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
        shape=of_spec.shape or of_flags.shape,
        acceleration=of_spec.acceleration or of_flags.acceleration,
        mission_time=of_spec.mission_time or of_flags.mission_time,
        confidence=of_flags.confidence or of_spec.confidence,
        requirement=of_spec.requirement or of_flags.requirement,
    )


def flag_that_needs_times(basis: Basis) -> str | None:
    """The first thing in this basis that means nothing for pass/fail results."""
    flags = list(_said(basis))
    if basis.requirement and basis.requirement.measure == "reliability":
        flags.remove("--requirement")
    return flags[0] if flags else None
