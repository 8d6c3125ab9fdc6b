"""From frozen attrs values back to plain data."""

from collections.abc import Mapping
from typing import Any

import attrs

from .classes import key_for, keys_of
from .units import Written


def unstructure(value: Any) -> Any:
    """Plain data, without the keys that are not set."""
    if isinstance(value, list | tuple):
        return [unstructure(item) for item in value]
    if attrs.has(type(value)):
        items = ((name, getattr(value, name)) for name in keys_of(type(value)))
        return {name: unstructure(item) for name, item in items if item is not None}
    if hasattr(value, "tolist"):  # A numpy array or number.
        return value.tolist()
    return float(value) if isinstance(value, float) else value


def as_given(value: Any, given: Any) -> Any:
    """Plain data with just the keys that the user gave, under the user's names and with the user's units."""
    if isinstance(value, Written):
        return value.text
    if type(value) in (float, int, str):
        return value
    if attrs.has(type(value)) and isinstance(given, list | tuple):
        return as_given(value.parts or [value], given)
    if attrs.has(type(value)) and isinstance(given, Mapping):
        keys = {name: key_for(name, type(value)) for name, item in given.items() if item is not None}
        order = list(keys_of(type(value)))
        known = sorted((order.index(key), name) for name, key in keys.items() if key)
        return {name: as_given(getattr(value, order[place]), given[name]) for place, name in known}
    if isinstance(value, list | tuple) and isinstance(given, list | tuple) and len(value) == len(given):
        return [as_given(item, given_item) for item, given_item in zip(value, given, strict=True)]
    return unstructure(value)
