"""Settings on the sheet that fall short of those in the procedure's text: 15 s, where it says 30 seconds."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ...base.wording import brief
from ..amounts import Amount, amounts_in, number_in, unit_in_title
from ..cells import text_of
from ..events import Body
from ..events.findings import about_cells
from ..events.values import Cells
from ..proposal import Proposal
from ..sheets import Row
from ..table import Column
from ..vocabulary import finder, plain
from .bounds import bounds_in
from .fields import fields_of
from .odd_rows import good_rows
from .stress import WARM_ROOM

_ENOUGH = 0.9
# A value that is smaller than this share is of something else in the same unit.
_OTHER_QUANTITY = 0.05
# A percentage, a length or a weight on the sheet is the one in the procedure only if most rows have that very value.
_OF_ANYTHING = ("percent", "m", "g")
_CURE = "Mark such units removed, and test fresh ones as written"

Series = Mapping[int, Amount]
"""By row: a column's highest amount in one unit."""


def questions(proposal: Proposal, body: Body, titles: Sequence[Row]) -> Iterator[str]:
    """`titles` are the rows above the header. They count if no column shows the setting."""
    written = _Written(proposal)
    columns = [column for column in [*proposal.passed_over, *proposal.roles.get("note", ())] if column.sample]
    good = good_rows(proposal, body) if columns and written.settings else {}
    for base, setting in written.settings.items():
        series = {column: found for column in columns if 2 * len(found := _series(column, good, base)) > len(good)}
        reached = {row for found in series.values() for row, each in found.items() if written.is_reached(each)}
        for column, found in series.items():
            short = [row for row in found if row not in reached and written.is_short(found[row])]
            short = [row for row in short if (row, column.index) not in proposal.ignored.cells]
            if short and _is_set(found) and (base not in _OF_ANYTHING or _is_mostly(found, setting)):
                problem = f'but the procedure has "{setting.text}". {_CURE}'
                problems = {row: f'says "{brief(found[row].text)}", {problem}' for row in short}
                yield about_cells(column, problems, or_column=True)
        if not reached:
            yield from _about_titles(written, setting, titles)


def falls_short(proposal: Proposal, lines: Sequence[Row]) -> bool:
    """Whether these lines of text give a setting below the procedure's."""
    written = _Written(proposal)
    return any(any(_about_titles(written, setting, lines)) for setting in written.settings.values())


class _Written:
    """The amounts in the procedure's conditions and in its definition of a failure."""

    def __init__(self, proposal: Proposal) -> None:
        needs = proposal.needs
        lines = [*needs.conditions, *needs.failure_definition]
        self._bounds = _bounds(lines)
        limits = {(each.base, each.value) for each in _bounds(needs.failure_definition)}
        amounts = (amount for line in lines for amount in amounts_in(line))
        # A time in the definition, as in "leaks within 30 s", is how long the test must last.
        self._amounts = [each for each in amounts if each.base == "s" or (each.base, each.value) not in limits]
        has_own_check = needs.test_celsius is not None or needs.test_swing is not None
        settings = [
            each for each in self._amounts if each.base != "c" or (each.value > WARM_ROOM and not has_own_check)
        ]
        self.settings = {each.base: each for each in sorted(settings, key=lambda each: each.value)}
        """The highest in each unit."""

    def is_reached(self, amount: Amount) -> bool:
        return amount.value >= _ENOUGH * self.settings[amount.base].value

    def is_short(self, amount: Amount) -> bool:
        """Whether it is below the setting, and nothing else in the procedure accounts for it."""
        least = WARM_ROOM if amount.base == "c" else _OTHER_QUANTITY * self.settings[amount.base].value
        others = [each.value for each in self._amounts if each.base == amount.base]
        bounds = [each.value for each in self._bounds if each.base == amount.base]
        is_near_another = any(_ENOUGH * other <= amount.value <= other / _ENOUGH for other in others)
        is_in_a_range = len(bounds) > 1 and min(bounds) <= amount.value <= max(bounds)
        return amount.value > least and not (self.is_reached(amount) or is_near_another or is_in_a_range)


def _bounds(lines: Sequence[str]) -> list[Amount]:
    return [bound.amount for line in lines for bound in bounds_in(line) if bound.amount]


def _series(column: Column, rows: Mapping[int, Cells], base: str) -> Series:
    unit = unit_in_title(column.text)
    by_text: dict[str, list[Amount]] = {}
    for text in {text_of(column.cell(cells)) for cells in rows.values()}:
        if unit and (value := number_in(text)) is not None:
            by_text[text] = [Amount(unit.base, value * unit.size, text)]
        elif column.kind not in ("serial", "unit", "id", "lot", "date"):
            by_text[text] = list(amounts_in(text))
    in_unit = {text: [each for each in amounts if each.base == base] for text, amounts in by_text.items()}
    highest = {text: max(amounts, key=lambda each: each.value) for text, amounts in in_unit.items() if amounts}
    return {row: highest[text] for row, cells in rows.items() if (text := text_of(column.cell(cells))) in highest}


def _is_set(series: Series) -> bool:
    """A setting is the same in most rows, or all but the same in all. What a unit does under it varies more."""
    values = [amount.value for amount in series.values()]
    is_steady = min(values) > 0.97 * max(values)
    return is_steady or 2 * Counter(values).most_common(1)[0][1] > len(values)


def _is_mostly(series: Series, setting: Amount) -> bool:
    return 2 * sum(math.isclose(amount.value, setting.value) for amount in series.values()) > len(series)


def _about_titles(written: _Written, setting: Amount, titles: Sequence[Row]) -> Iterator[str]:
    fields = [(row, " ".join(field)) for row, cells in titles for field in fields_of(cells)]
    of_the_test = [(row, text) for row, text in fields if not finder("parts.surroundings").search(plain(text))]
    stated = [(row, each) for row, text in of_the_test for each in amounts_in(text) if each.base == setting.base]
    short = [(row, amount) for row, amount in stated if written.is_short(amount)]
    if short and setting.base not in _OF_ANYTHING and not any(written.is_reached(amount) for _, amount in stated):
        row, amount = short[0]
        yield (
            f'Row {row} gives "{amount.text}", but the procedure has "{setting.text}". {_CURE} or, if that is '
            f'something else, add --ignore "row {row}".'
        )
