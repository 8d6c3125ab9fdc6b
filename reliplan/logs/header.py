"""Finding the row of a sheet that is most like a header."""

import re
from collections.abc import Collection, Sequence
from itertools import islice

import attrs

from ..base.errors import LogError
from ..model.procedure import Column
from .cells import is_empty, is_number, text_of
from .dates import is_date
from .header_lines import is_second_line, titles_of
from .kinds import NAMES, TIMES
from .labels import TALLIES
from .mapping import LogMap
from .sheets import MOST_COLUMNS, Cell, Row, Sheet
from .states import state_in_words
from .titles import Title, read_title
from .typed import unit_in_title
from .vocabulary import is_measure, plain, spelling

_HEADER_WITHIN = 60


_RESULT_KINDS = ("state", "failed", "passed", "censored", "failure_time", "failures_so_far", "lower")


_TIME_KINDS = (*TIMES, "some_time", "station_time", "unit_hours", "total", "end", "period")


@attrs.frozen(order=True)
class Score:
    """How like a header a row is. The fields are in order of weight."""

    titles_in_map: int = 0
    usable: bool = False
    """Whether it has results, and times if the plan needs them."""
    is_no_label: bool = False
    above_results: bool = False
    known_titles: int = -1
    width: int = 0
    fits_its_rows: bool = True


@attrs.frozen
class Candidate:
    score: Score
    sheet: Sheet
    header: Sequence[Row] = ()
    titles: Sequence[tuple[str, Title]] = ()

    @property
    def has_rows(self) -> bool:
        return any(number > self.header[-1][0] for number, _ in self.sheet.rows())

    @property
    def names_its_results(self) -> bool:
        return any(title.kind in _RESULT_KINDS for _, title in self.titles)


def first_rows(sheet: Sheet, start: int = 0) -> list[Row]:
    rows = []
    try:
        for number, cells in islice((row for row in sheet.rows() if row[0] >= start), _HEADER_WITHIN + 10):
            if not is_empty(cells):
                rows.append((number, cells[:MOST_COLUMNS]))
    except LogError:
        if sheet.separator == "," and not rows:
            raise  # Under any other separator, a bad quote is only a sign that it is the wrong one.
    return rows


def best_header(sheet: Sheet, given: LogMap, time_unit: str | None, values: Sequence[Column]) -> Candidate:
    stated = given.settings.header_row
    rows = first_rows(sheet, stated or 0)
    wanted = {spelling(title) for titles in given.columns.values() for title in titles}
    best = Candidate(Score(), sheet)
    for place, row in enumerate(rows[:_HEADER_WITHIN]):
        if stated and row[0] != stated:
            break
        header = [row]
        if place + 1 < len(rows) and is_second_line(row[1], rows[place + 1][1], time_unit):
            header.append(rows[place + 1])
        titles = titles_of(header, time_unit)
        below = [cells for _, cells in rows[place + len(header) :][:10]]
        score = _score(titles, below, wanted, time_unit, has_state=given.settings.every_state is not None)
        if own := sum(unit_in_title(text, column) is not None for text, _ in titles for column in values):
            # In a lone column, a decimal comma would pass for a separator.
            fits = all(len(cells) <= len(titles) for cells in below)
            score = attrs.evolve(score, titles_in_map=score.titles_in_map + own, usable=True, fits_its_rows=fits)
        if score > best.score:
            best = Candidate(score, sheet, header, titles)
    return best


def _score(
    titles: Sequence[tuple[str, Title]],
    below: Sequence[Sequence[Cell]],
    wanted: Collection[str],
    time_unit: str | None,
    has_state: bool,
) -> Score:
    kinds = {title.kind for _, title in titles}
    has_checks = any(title.check_time for _, title in titles)
    with_results = {index for cells in below for index, cell in enumerate(cells) if state_in_words(cell)}
    has_results = (
        has_state
        or bool(with_results or kinds.intersection(_RESULT_KINDS))
        or bool(kinds & {"loose_state", "sort"} and kinds.intersection(_TIME_KINDS))
        or {"start", "end"} <= kinds
        or (has_checks and bool(kinds.intersection((*NAMES, "lot"))))
    )
    has_times = time_unit is None or has_checks or bool(kinds.intersection(_TIME_KINDS)) or "suspension_time" in kinds
    is_result_row = _is_result_row([text for text, _ in titles], with_results, time_unit) or _is_a_tally(titles)
    return Score(
        titles_in_map=len({spelling(text) for text, _ in titles}.intersection(wanted)),
        usable=has_results and has_times and not is_result_row,
        is_no_label=not is_result_row and not _is_a_field([text for text, _ in titles if text]),
        above_results=not below or _plain_titles(below[0], time_unit) < 2,
        known_titles=0 if is_result_row else _known_titles(titles),
        width=len(titles),
    )


def _known_titles(titles: Sequence[tuple[str, Title]]) -> int:
    """A lone number is more likely a result than the time of a check."""
    numbers = sum(is_number(text) for text, _ in titles)
    return sum(bool(title.kind or title.check_time) for _, title in titles) - (numbers == 1)


def _is_a_tally(titles: Sequence[tuple[str, Title]]) -> bool:
    """As the footer "22 tested, 22 passed, 0 failed" is."""
    filled = [(text, title) for text, title in titles if text]
    return all(re.match(r"\d+ ", text) and title.kind in TALLIES and not title.check_time for text, title in filled)


def _is_a_field(texts: Sequence[str]) -> bool:
    """As "Operator:,JK", "Date,2026-01-05", "Quantity tested,24" and "Lot: 7,By: JK" are."""
    if sum(": " in text for text in texts) * 2 > max(2, len(texts)):
        return True
    has_an_amount = len(texts) == 2 and (is_number(texts[1]) or _is_an_amount(texts[1]))
    return has_an_amount or any(text.endswith(":") or is_date(text) for text in texts)


def _is_an_amount(text: str) -> bool:
    """As "300 kPa" is. "500 h" may head the column of a check."""
    found = re.fullmatch(r"\d[\d.,]* ?(\D+)", text)
    return found is not None and is_measure(plain(found[1]))


def _plain_titles(cells: Sequence[Cell], time_unit: str | None) -> int:
    """How many titles there are that no row of results would hold. An x is one, but several are crosses."""
    words = (cell for cell in cells if not state_in_words(cell) and not re.search(r"\d", str(cell)))
    texts = {text_of(cell).casefold() for cell in words}
    return sum(read_title(text, time_unit).kind in (*NAMES, *TIMES, "lot", "state", "index", "count") for text in texts)


def _is_result_row(texts: Sequence[str], with_results: Collection[int], time_unit: str | None) -> bool:
    """ "A1,Fail" above "A2,Pass" is a result, although Fail is a title too."""
    results = [index for index, text in enumerate(texts) if state_in_words(text)]
    if results and any(map(is_number, texts)) and _plain_titles(texts, time_unit) < 2:
        return True
    if not results or any(_names_a_check(text, time_unit) for text in texts):
        return False
    if plain_titles := _plain_titles(texts, time_unit):
        # Initials can spell a title. A name with a number, beside results that recur, outweighs one.
        has_a_name = any(re.search(r"\d", text) and not read_title(text, time_unit).kind for text in texts)
        repeats_a_result = len({texts[index] for index in results}) < len(results)
        return plain_titles == 1 and has_a_name and (repeats_a_result or set(results) <= set(with_results))
    asks = {read_title(texts[index], time_unit).kind for index in results}
    if {"passed", "failed"} <= asks and not any(re.search(r"\d", text) for text in texts):
        return False
    return any(index in with_results for index in results) or any(re.search(r"\d", text) for text in texts)


def _names_a_check(text: str, time_unit: str | None) -> bool:
    return not is_number(text) and bool(read_title(text, time_unit).check_time)
