"""A title or a footer that gives the times, or the values, another unit than the one in which they were read."""

import re

from ...base.errors import LogError
from ...model import procedure
from .. import typed
from ..amounts import unit_in_title, unit_of
from ..proposal import Proposal
from ..table import Column
from ..titles import read_title
from ..vocabulary import finder, is_measure, is_unit, on_one_clock, plain, unit_name


class StatedUnits:
    def __init__(self, proposal: Proposal) -> None:
        self._proposal = proposal

    def problem(self, number: int, label: str, value: str) -> str:
        """Times with no unit of their own are refused. Ones whose header names a unit are only in doubt."""
        for own in self._proposal.needs.typed:
            if self._gives_values_other_unit(own, label, value):
                return (
                    f"may give the values another unit than {own.unit}. Convert them, and put {own.unit} in their title"
                )
        if not self._names_other_unit(label, value):
            return ""
        if number and not self._times_have_a_unit():
            raise LogError(self._other_unit(number, f"{label} {value}"))
        return "speaks of another unit of time than the one that was read. Mend one of them"

    def _gives_values_other_unit(self, own: procedure.Column, label: str, value: str) -> bool:
        """As "Force units: ozf", "Results in lbf" and "Limit: 2 lbf" do, over a title that names none."""
        text = f"{label} {value}"[:500]
        words = re.findall(r"[^\s\d()\[\]:,.][^\s()\[\]:,.]*", text)
        column = self._proposal.roles[own.name][0]
        if not (own.unit and words) or typed.unit_in_title(column.text, own) or unit_in_title(column.text):
            return False
        if any(typed.is_same_unit(word, own.unit) for word in words):
            return False
        own_unit, bare_words = unit_of(own.unit), re.findall(r"(?<![\d.] )(?<![\w/])[^\W\d]{2,}", text)
        if own_unit and any(unit and unit.base == own_unit.base for unit in map(unit_of, bare_words)):
            return True
        last = plain(words[-1]).partition(" ")[0]
        if re.search(r"\d", value):
            is_a_limit = finder("parts.limit", "parts.lowest", "parts.highest").search(plain(text.replace("/min", "")))
            return is_measure(last) and bool(is_a_limit or plain(own.title or own.name) in plain(text))
        asks_for_the_unit = finder("remarks.unit_labels", after="$").search(plain(label))
        return (is_measure(last) and len(last) > 1) or bool(asks_for_the_unit and 0 < len(value) < 8)

    def _foreign_units(self, text: str) -> list[str]:
        """The units in a line that stand with no amount, and are not the one in which the times were read."""
        read_as = {column.title.unit for column in self._time_columns()} - {""}
        own = read_as.pop() if read_as else plain(self._proposal.needs.time_unit or "")
        words = plain(text[:500]).split()
        bare = [word for before, word in zip(["", *words], words, strict=False) if not re.search(r"\d", before)]
        return [
            word
            for word in bare
            if (len(word) > 1 or not word.isascii()) and is_unit(word) and unit_name(word) != unit_name(own)
        ]

    def _time_columns(self) -> list[Column]:
        roles = self._proposal.roles
        return [*roles.get("time", ()), *roles.get("total_time", ()), *self._proposal.checks]

    def _times_have_a_unit(self) -> bool:
        return any(column.title.unit or " " in column.title.check_time for column in self._time_columns())

    def _names_other_unit(self, label: str, value: str) -> bool:
        proposal = self._proposal
        if proposal.given.settings.time_unit or proposal.has("time_unit") or not self._time_columns():
            return False
        text = f"{label} {value}"
        units = self._foreign_units(text)
        own = plain(proposal.needs.time_unit or "")
        is_whole_value = bool(units) and plain(value) == units[-1] and on_one_clock(units[-1], own)
        is_about_times = finder("titles.time", "titles.time_unit", "remarks.values").search(plain(text))
        is_a_period = bool(units) and read_title(units[-1], None).kind == "period"  # As in "hours for each week".
        says_so = any(finder("titles.time", after=f" in {unit}").search(plain(text)) for unit in units)
        return (
            is_whole_value
            or says_so
            or (bool(units and is_about_times) and not is_a_period and not re.search(r"\d", text))
        )

    def _other_unit(self, number: int, text: str) -> str:
        unit = self._foreign_units(text)[-1]
        return (
            f"{self._proposal.table.sheet.name}, row {number}: this line speaks of {unit}, but the plan is in "
            f"{self._proposal.needs.time_unit}. "
            f'Put the unit in the title of the times, or time_unit = "{unit}" in a map.'
        )
