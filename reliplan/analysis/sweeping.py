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
from ..base.wording import brief, slip_for
from ..engine import registry
from ..engine.solving import plan_from, solve
from ..spec.classes import keys_of, table_class
from ..spec.measures import B_LIFE
from ..spec.source import Source
from ..spec.unstructure import unstructure

_NUMBER = r"\s*(-?\d{1,30}\.?\d{0,30}(?:[eE]-?\d{1,2})?)\s*"
_TOO_MANY = f"makes more than {limits.SWEEP_POINTS} points, which is the limit. Use fewer values."
_NO_VALUES = "has no values. Write it like --vary prior.scale=1000,2000."


@attrs.frozen
class Axis:
    """Keys that move together, and their values."""

    keys: Sequence[str]
    values: Sequence[Any]

    @classmethod
    def of(cls, keys: str, values: Sequence[Any]) -> "Axis":
        """`keys` is one key, or several with + between them."""
        if not values:
            raise SpecError(f"--vary {brief(keys)}", _NO_VALUES)
        return cls([key.strip() for key in keys.split("+")], values)

    @classmethod
    def parse(cls, option: str) -> "Axis":
        """From "KEY=1,2,3" or "KEY=START:STOP:STEP"."""
        keys, _, text = option.partition("=")
        label = f"--vary {brief(option)}"
        values = _values(label, text)
        if not values:
            raise SpecError(label, _NO_VALUES)
        return cls.of(keys, values)


def _values(label: str, text: str) -> list[Any]:
    steps = re.fullmatch(f"{_NUMBER}:{_NUMBER}:{_NUMBER}", text)
    if steps is None:
        return [_value(item) for item in re.findall(r"\[[^\]]*\]|[^,\[]+", text) if item.strip()]
    start, stop, step = map(Decimal, steps.groups())
    if not step > 0 or stop < start:
        raise SpecError(label, "needs START:STOP:STEP with a step above 0, and a stop not below the start.")
    if (stop - start) / step >= limits.SWEEP_POINTS:
        raise SpecError(label, _TOO_MANY)
    return [_value(format(start + index * step, "f")) for index in range(int((stop - start) / step) + 1)]


def _value(text: str) -> Any:
    """A TOML value if the text is one, and else the text itself."""
    try:
        value = tomli.loads(f"value = {text}")["value"]
        json.dumps(value, allow_nan=False)
    except (ValueError, TypeError, RecursionError):
        return text.strip()
    return value


@attrs.frozen
class Sweep:
    base: Mapping[str, Any]
    axes: Sequence[Axis]

    @classmethod
    def of(cls, source: Source, axes: Sequence[Axis]) -> "Sweep":
        base = plan_from(source).given if source.saved else source.data
        families = next((axis.values for axis in axes if "family" in axis.keys), [base.get("family")])
        with source.located():
            known = _known_keys(families)
        _check_keys([key for axis in axes for key in axis.keys], known)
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
            yield {**point, **_results(self._spec_at(point))}

    def _spec_at(self, point: Mapping[str, Any]) -> dict[str, Any]:
        spec = {name: copy.copy(table) for name, table in self.base.items()}
        for key, value in point.items():
            table_name, _, name = key.rpartition(".")
            table = spec.setdefault(table_name, {}) if table_name else spec
            if isinstance(table, list):
                raise SpecError(f"--vary {key}", f"is in a list of tables. Vary {table_name} in separate specs.")
            if isinstance(table, dict):  # If it is not, the design will say so.
                table[name] = value
        return spec


def columns_of(rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """Every name in the rows, in the order of the fullest row, with the reason last."""
    fullest_first = sorted(dict.fromkeys(tuple(row) for row in rows), key=len, reverse=True)
    names = dict.fromkeys(name for row in fullest_first for name in row)
    return [*(name for name in names if name != "reason"), "reason"]


def _known_keys(family_names: Sequence[object]) -> set[str]:
    known: set[str] = set()
    for name in family_names:
        for key, (_, hint) in keys_of(registry.find(name).spec_class).items():
            if table := table_class(hint):
                known.update(f"{key}.{inner}" for inner in keys_of(table))
            else:
                known.add(key)
    return known


def _check_keys(varied: Sequence[str], known: set[str]) -> None:
    for key in varied:
        if key not in known and re.sub(rf"\.{B_LIFE}$", ".bx_life", key) not in known:
            in_some_table = [each for each in known if each.endswith(f".{key}")]
            meant = slip_for(key, known) or next(iter(sorted(in_some_table)), None)
            cure = f' Did you mean "{meant}"?' if meant else ""
            message = f"is not a key of this family's spec, such as requirement.confidence.{cure}"
            raise SpecError(f"--vary {brief(key)}", message)
        if varied.count(key) > 1:
            raise SpecError(f"--vary {key}", "is given twice. List all its values in one option.")


def _results(spec: Mapping[str, Any]) -> dict[str, Any]:
    try:
        plan = solve(spec)
    except (SpecError, PluginError) as error:
        return {"reason": " ".join(str(error).splitlines())}
    row = {"test_needed": plan.test_needed, **(unstructure(plan.parameters) or {})}
    row.update((name, value) for name, value in plan.risks.to_dict().items() if value is not None)
    del row["risk_basis"]
    for name, at in (("requirement", plan.claim.required), ("goal", plan.claim.goal)):
        if at is not None:
            row[f"expected_time_at_{name}"] = float(plan.expected_time(at))
    row["reason"] = plan.no_test.reason if plan.no_test else " ".join(plan.missed_risks)
    return row
