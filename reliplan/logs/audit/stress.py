"""Units that the sheet shows to have been cooler than the spec's acceleration, or their own set point, counts on."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from ...base.wording import format_rounded
from ..cells import text_of
from ..events import Body
from ..kinds import NAMES
from ..proposal import Proposal
from ..sheets import Cell, Row
from ..states import ALIVE
from ..table import Column
from ..vocabulary import finder, plain

# A chamber is held to within a few degrees.
_SLACK = 5
# A column that is never above this is the room's, or that of the bench where units are measured.
WARM_ROOM = 40
_WITH_UNIT = re.compile(r"(?<![\w.,±])([+-]?\d{2,4}(?:[.,]\d+)?) ?(?:± ?\d+ ?)?(?:° ?|deg ?)?C(?![A-Za-z\d])")
_DEGREES = r" ?(?:° ?|deg ?)?C(?![A-Za-z\d])"
_RANGE = re.compile(rf"(?<![\w.,])([+-]?\d{{1,3}})(?:{_DEGREES})? ?(?:to|[/~–↔⇔]|\.\.+) ?([+-]?\d{{1,3}}){_DEGREES}")
_FAHRENHEIT = re.compile(r"°\s?F|deg ?F|fahrenheit", re.IGNORECASE)
_CELSIUS = re.compile(r"°\s?C|deg ?C|[(\[]C[)\]]|celsius", re.IGNORECASE)


def questions(proposal: Proposal, body: Body, titles: Sequence[Row]) -> Iterator[str]:
    """`titles` are the rows above the header. They count if no column gives a temperature."""
    if proposal.needs.test_swing:
        yield from _about_swing(proposal, titles, proposal.needs.test_swing)
    stresses = [column for column in proposal.passed_over if _is_stress(column)]
    set_points = [
        column for column in stresses if finder("parts.set_point", "titles.planned").search(plain(column.text))
    ]
    columns = [column for column in stresses if column not in set_points]
    planned = proposal.needs.test_celsius
    if planned is not None and not stresses:
        yield from _about_titles(titles, planned)
    elif planned is not None or (columns and set_points):
        yield from _about_rows(proposal, body, columns or set_points, set_points)


def _about_rows(
    proposal: Proposal, body: Body, columns: Sequence[Column], set_points: Sequence[Column]
) -> Iterator[str]:
    """Each good row is held to the spec's temperature or, if the spec has none, to the row's own set point."""
    good_rows = {event.row for event in body.events if event.state in ALIVE and event.time}
    in_spec = proposal.needs.test_celsius
    for row, cells in proposal.table.body():
        found = _hottest(columns, cells)
        if row not in good_rows or found is None:
            continue
        celsius, column = found
        if in_spec is not None:
            planned, source = in_spec, "the spec counts on"
        elif set_point := _hottest(set_points, cells):
            planned, source = set_point[0], "its set point is"
        else:
            continue
        if celsius < planned - _SLACK:
            yield (
                f"In row {row}, {column} is {format_rounded(celsius, 10)} °C, but {source} "
                f"{format_rounded(planned, 10)} °C. Judge such units by a spec with their own temperature or, if this "
                f'is not the temperature on test, add --ignore "{column.label}".'
            )
            return


def _hottest(columns: Sequence[Column], cells: Sequence[Cell]) -> tuple[float, Column] | None:
    found = [(celsius, column) for column in columns if (celsius := _celsius(column, column.cell(cells))) is not None]
    return max(found, key=lambda pair: pair[0], default=None)


def _about_titles(titles: Sequence[Row], planned: float) -> Iterator[str]:
    stated = [(celsius, row) for row, cells in titles for cell in cells for celsius in _as_run(text_of(cell))]
    hottest, row = max(stated, default=(planned, 0))
    if WARM_ROOM < hottest < planned - _SLACK:
        yield (
            f"Row {row} gives {format_rounded(hottest, 10)} °C, but the spec counts on "
            f"{format_rounded(planned, 10)} °C. Use a spec with that temperature or, if it is not the temperature on "
            f'test, add --ignore "row {row}".'
        )


def _as_run(text: str) -> list[float]:
    """In "105 °C (required 125 °C)", the brackets give what was asked for, and not what was done."""
    asked = finder("titles.planned", "titles.harmless", "parts.limit")
    return _with_unit(re.sub(r"[(（].*?[)）]", lambda aside: "" if asked.search(plain(aside[0])) else aside[0], text))


def _about_swing(proposal: Proposal, titles: Sequence[Row], planned: float) -> Iterator[str]:
    """Each column that gives a range of temperature is held to the spec's swing, and so is the titles' widest."""
    stated = [(swing, f"row {row}") for row, cells in titles for swing in _swings(" ".join(map(text_of, cells[:50])))]
    stated = sorted(stated)[-1:]
    for column in proposal.passed_over:
        stated += [(swing, column.label) for cell in set(column.sample) for swing in _swings(text_of(cell))]
    stated += _between_columns(proposal)
    swing, place = min(stated, default=(planned, ""))
    if swing < planned - 2 * _SLACK:
        yield (
            f"The sheet gives a swing of {format_rounded(swing, 10)} °C, but the spec counts on "
            f"{format_rounded(planned, 10)} °C. Use a spec with that swing or, if it is not the swing on test, add "
            f'--ignore "{place}".'
        )


def _between_columns(proposal: Proposal) -> Iterator[tuple[float, str]]:
    """The narrowest row under titles such as "Tmin (°C)" and "Tmax (°C)"."""
    cold, hot = (
        [column for column in proposal.passed_over if finder(name).search(plain(column.text)) and _has_celsius(column)]
        for name in ("parts.cold", "parts.hot")
    )
    if cold and hot and len(cold[0].sample) == len(hot[0].sample):
        for low, high in zip(cold[0].sample, hot[0].sample, strict=True):
            ends = _celsius(cold[0], low), _celsius(hot[0], high)
            if ends[0] is not None and ends[1] is not None and ends[1] - ends[0] > WARM_ROOM:
                yield ends[1] - ends[0], hot[0].label


def _has_celsius(column: Column) -> bool:
    return any(_celsius(column, cell) is not None for cell in column.sample)


def _swings(text: str) -> list[float]:
    """As in "-40 / +85 °C". A narrow range is the room's, or a tolerance."""
    text = unicodedata.normalize("NFKC", text[:1000]).replace("−", "-")
    swings = (abs(float(second) - float(first)) for first, second in _RANGE.findall(text))
    return [swing for swing in swings if swing > WARM_ROOM]


def _is_stress(column: Column) -> bool:
    return any((_celsius(column, cell) or 0) > WARM_ROOM for cell in column.sample)


def _celsius(column: Column, cell: Cell) -> float | None:
    """As in "HTOL 125C/3.6V", or the number that a cell starts with if its title gives the unit."""
    if found := _with_unit(text_of(cell)) if column.kind not in (*NAMES, "lot") else []:
        return max(found)
    number = re.match(r"[+-]?\d{1,4}(?:[.,]\d+)?", text_of(cell).replace("−", "-"))
    title = unicodedata.normalize("NFKC", column.text)
    if number and _FAHRENHEIT.search(title):
        return round((float(number[0].replace(",", ".")) - 32) / 1.8, 1)
    return float(number[0].replace(",", ".")) if number and _CELSIUS.search(title) else None


def _with_unit(text: str) -> list[float]:
    return [float(number.replace(",", ".")) for number in _WITH_UNIT.findall(unicodedata.normalize("NFKC", text))]
