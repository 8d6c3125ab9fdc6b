"""Designing a plan at each point of a grid of spec values."""

import copy
import itertools
import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

import attrs
import tomli

from ..base import limits
from ..base.errors import PluginError, SpecError
from ..base.wording import brief, suggestion
from ..engine import registry
from ..engine.risks import missed
from ..engine.solving import design, plan_from
from ..spec.source import Source
from ..spec.structure import keys_of, table_class

_NUMBER = r"\s*(-?\d{1,30}\.?\d{0,30}(?:[eE]-?\d{1,2})?)\s*"
_TOO_MANY = f"makes more than {limits.SWEEP_POINTS} points, which is the limit. Use fewer values."


@attrs.frozen
class Axis:
    """Keys that move together, and their values."""

    keys: Sequence[str]
    values: Sequence[Any]


def _value(text: str) -> Any:
    try:
        value = tomli.loads(f"value = {text}")["value"]
        json.dumps(value, allow_nan=False)
    except (ValueError, TypeError, RecursionError):
        return text.strip()
    return value


def _values(option: str, text: str) -> list[Any]:
    if steps := re.fullmatch(f"{_NUMBER}:{_NUMBER}:{_NUMBER}", text):
        start, stop, step = map(Decimal, steps.groups())
        if not step > 0 or stop < start:
            raise SpecError(option, "needs START:STOP:STEP with a step above 0, and a stop not below the start.")
        if (stop - start) / step >= limits.SWEEP_POINTS:
            raise SpecError(option, _TOO_MANY)
        return [_value(format(start + index * step, "f")) for index in range(int((stop - start) / step) + 1)]
    return [_value(item) for item in re.findall(r"\[[^\]]*\]|[^,\[]+", text) if item.strip()]


def _known_keys(names: Sequence[object]) -> set[str]:
    known = set()
    for name in names:
        for key, (_, hint) in keys_of(registry.find(name).spec_class).items():
            inner = table_class(hint)
            known |= {f"{key}.{each}" for each in keys_of(inner)} if inner else {key}
    return known


@attrs.frozen
class Sweep:
    base: Mapping[str, Any]
    axes: Sequence[Axis]

    @classmethod
    def of(cls, source: Source, options: Sequence[str]) -> "Sweep":
        base, axes = plan_from(source)._given if source.saved else source.data, []
        for option in options:
            keys, _, text = option.partition("=")
            label = f"--vary {brief(option)}"
            axes.append(Axis([key.strip() for key in keys.split("+")], _values(label, text)))
            if not axes[-1].values:
                raise SpecError(label, "has no values. Write it like --vary prior.scale=1000,2000.")
        families = next((axis.values for axis in axes if "family" in axis.keys), [base.get("family")])
        with source.located():
            known = _known_keys(families)
        varied = [key for axis in axes for key in axis.keys]
        for key in varied:
            if key not in known:
                cure = suggestion(key, known) or suggestion(key, [k for k in known if k.endswith(f".{key}")])
                raise SpecError(
                    f"--vary {brief(key)}", f"is not a key of this family's spec, such as requirement.confidence.{cure}"
                )
            if varied.count(key) > 1:
                raise SpecError(f"--vary {key}", "is given twice. List all its values in one option.")
        sweep = cls(base, axes)
        if sweep.size > limits.SWEEP_POINTS:
            raise SpecError("--vary", _TOO_MANY)
        return sweep

    @property
    def size(self) -> int:
        return math.prod(len(axis.values) for axis in self.axes)

    def rows(self) -> Iterator[dict[str, Any]]:
        for values in itertools.product(*(axis.values for axis in self.axes)):
            point = {key: value for axis, value in zip(self.axes, values, strict=True) for key in axis.keys}
            spec = {name: copy.copy(table) for name, table in self.base.items()}
            for key, value in point.items():
                table, _, name = key.rpartition(".")
                if isinstance(target := spec.setdefault(table, {}) if table else spec, dict):
                    target[name] = value
            yield {**point, **_results(spec)}


def _results(spec: Mapping[str, Any]) -> dict[str, Any]:
    try:
        plan = design(spec)
    except (SpecError, PluginError) as error:
        return {"reason": " ".join(str(error).splitlines())}
    data, claim = plan.to_dict(), plan.spec.claim
    points = {"requirement": claim.required, "goal": claim.goal}
    return {
        "test_needed": plan.test_needed,
        **(data["plan"] or {}),
        **{name: value for name, value in plan.achieved.items() if value is not None and name != "risk_basis"},
        **{f"expected_time_at_{name}": plan.expected_time(at) for name, at in points.items() if at is not None},
        "reason": data.get("reason") or " ".join(missed(claim, plan.achieved)),
    }
