"""Fingerprints, and the checks that a saved plan must pass before it is trusted."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

import attrs

from ..base.errors import SpecError
from ..spec.base import Spec
from ..spec.unstructure import unstructure
from ..spec.values import shown

FORMAT = 1
_SEALED = ("format", "family", "time_unit", "test_needed", "reason", "achieved", "fingerprint")
_EDITED = "does not match what the file holds: it was edited after it was saved. Design the plan again from its spec."


def _whole(value: Any) -> Any:
    """506.0 as 506, because JSON tools rewrite one as the other."""
    if isinstance(value, Mapping):
        return {name: _whole(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_whole(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _hash(value: object) -> str:
    text = json.dumps(_whole(value), sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _canonical(table: Any) -> Any:
    """A table without its defaults, so that a later release can add keys and keep old fingerprints."""
    if not attrs.has(type(table)):
        return unstructure(table)
    values = ((field, getattr(table, field.name)) for field in attrs.fields(type(table)) if field.name != "as_stated")
    keys = {field.name: _canonical(value) for field, value in values if value != field.default}
    return table.canonical(keys) if hasattr(table, "canonical") else keys


def fingerprint(spec: Spec, plan: object) -> str:
    tables = _canonical(spec)
    tables.pop("document", None)
    return _hash([spec.family, tables, plan])


def checksum(data: Mapping[str, Any]) -> str:
    """A hash of the results that the fingerprint does not cover."""
    return _hash([data.get(name) for name in _SEALED])


def check_format(data: Mapping[str, Any]) -> None:
    version = data.get("format")
    if version != FORMAT:
        newer = isinstance(version, int) and version > FORMAT
        cure = "Upgrade reliplan to open it." if newer else "Save the plan again with `reliplan design SPEC -o FILE`."
        found = "is missing" if version is None else f"is {shown(version)}"
        raise SpecError("format", f"{found}; this release reads saved plans of format {FORMAT}. {cure}")
    if not isinstance(data.get("spec"), Mapping):
        raise SpecError("spec", "is missing from the saved plan. Save the plan again from its spec.")


def check_unedited(data: Mapping[str, Any], spec: Spec) -> None:
    try:
        if data.get("fingerprint") != fingerprint(spec, data.get("plan")):
            raise SpecError("fingerprint", _EDITED)
        if data.get("checksum") != checksum(data):
            raise SpecError("checksum", _EDITED)
    except (TypeError, ValueError, RecursionError):
        raise SpecError("fingerprint", _EDITED) from None
