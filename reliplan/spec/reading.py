"""From a user's mapping to a checked spec: first the amounts that carry units, then the keys."""

from collections.abc import Mapping
from typing import Any, TypeVar

from ..base.errors import SpecError
from . import units
from .classes import is_marked, item_class, key_for, keys_of, table_class
from .structure import structure

T = TypeVar("T")
IN_USE = ("requirement", "goal", "life", "prior")
"""The tables whose times are in use. Those of any other are on the test clock."""


def read_spec(data: Mapping[str, Any], cls: type[T]) -> T:
    """Raises one `SpecError` with every problem."""
    on_test = (str(data.get("time_unit") or "hours"), "time_unit")
    in_use = (use_unit, "acceleration.use_unit") if (use_unit := _use_unit(data.get("acceleration"))) else on_test
    prepared = dict(data)
    for name, (_, hint) in keys_of(cls).items():
        if name in data and _has_text(data[name]):
            prepared[name] = _converted(data[name], hint, in_use if name in IN_USE else on_test)
    if "life" in prepared and "life" in keys_of(cls):
        prepared["life"] = _without_a_needless_law(prepared["life"], table_class(keys_of(cls)["life"][1]))
    return structure(prepared, cls)


def _has_text(value: object) -> bool:
    """Only text can hold a unit."""
    if isinstance(value, Mapping):
        return any(not isinstance(item, int | float) for item in value.values())
    return True


def _use_unit(acceleration: object) -> str | None:
    parts = acceleration if isinstance(acceleration, list | tuple) else [acceleration]
    return next((str(part["use_unit"]) for part in parts if isinstance(part, Mapping) and part.get("use_unit")), None)


def _converted(value: object, hint: Any, unit: tuple[str, str]) -> object:
    """The value with each time in it that has a unit converted, or else replaced by the error to report there."""
    cls = table_class(hint) or item_class(hint)
    if isinstance(value, Mapping) and cls:
        hints = {name: keys_of(cls)[key][1] for name in value if (key := key_for(name, cls))}
        return {name: _converted(item, hints[name], unit) if name in hints else item for name, item in value.items()}
    if isinstance(value, list | tuple) and (cls or is_marked(hint, "time")):
        return [item if isinstance(item, list | tuple) else _converted(item, hint, unit) for item in value]
    if isinstance(value, str) and is_marked(hint, "time") and units.has_unit(value):
        try:
            return units.converted(value, *unit)
        except SpecError as error:
            return error
    return value


def _without_a_needless_law(life: object, cls: type | None) -> object:
    """A family that takes only the Weibull law has no key for it, but naming it is no error."""
    if isinstance(life, Mapping) and cls and "distribution" not in keys_of(cls):
        return {
            name: value for name, value in life.items() if (name, str(value).lower()) != ("distribution", "weibull")
        }
    return life
