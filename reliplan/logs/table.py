"""Finding the table on a sheet: its header, its columns, and a sample of the cells under each."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import islice

import attrs

from ..errors import LogError
from ..wording import brief, closest_match, listed
from .cells import is_blank, is_clock_format, is_empty, is_number, text_of
from .dates import is_date
from .labels import ALWAYS, first_filled, is_wordy, label_kind
from .mapping import LogMap
from .sheets import MOST_COLUMNS, Cell, Row, Sheet, column_index, column_letters
from .sources.text import ONE_SPACE, WIDE_GAP
from .states import state_in_words
from .titles import NAMES, TIMES, Title, read_title
from .vocabulary import is_measure, is_unit, plain, spelling, spellings

_HEADER_WITHIN = 60
_SAMPLE_ROWS = 1000
_RESULT_KINDS = ("state", "failed", "passed", "censored", "failure_time", "failures_so_far", "lower")
_TIME_KINDS = (*TIMES, "some_time", "station_time", "unit_hours", "total", "end", "period")


@attrs.frozen(eq=False)
class Column:
    index: int
    label: str
    """What a map calls it: its title, or "column D" if it has no title of its own."""
    text: str
    title: Title
    sample: Sequence[Cell]
    """Its filled cells among the first rows of results."""
    has_gaps: bool

    @property
    def kind(self) -> str:
        return self.title.kind

    def cell(self, cells: Sequence[Cell]) -> Cell:
        return cells[self.index] if self.index < len(cells) else ""

    def __str__(self) -> str:
        return f'column "{brief(self.text)}"' if self.label == self.text else self.label


@attrs.frozen
class Table:
    sheet: Sheet
    header: Sequence[Row]
    """None, one or two rows."""
    columns: Sequence[Column]

    @property
    def header_row(self) -> int:
        return self.header[0][0] if self.header else 0

    @property
    def last_header_row(self) -> int:
        return self.header[-1][0] if self.header else 0

    def body(self) -> Iterator[Row]:
        last = self.last_header_row
        return (row for row in self.sheet.rows() if row[0] > last)

    def find(self, name: str) -> Column | None:
        """The column that a map calls by this name."""
        for same in (str, str.casefold, spelling):
            found = [column for column in self.columns if same(column.label) == same(name.strip())]
            if len(found) == 1:
                return found[0]
        letters = re.fullmatch(r"column ([a-z]{1,3})", name.strip(), re.IGNORECASE)
        if letters and column_index(letters[1]) < len(self.columns):
            return self.columns[column_index(letters[1])]
        return None

    def no_such_column(self, where: str, name: str) -> LogError:
        labels = {column.label.lower(): column.label for column in self.columns}
        titles = listed((f'"{brief(label)}"' for label in islice(labels.values(), 12)), "and")
        closest = closest_match(name, labels)
        close = f' Did you mean "{labels[closest]}"?' if closest else ""
        return LogError(
            f'{where} names "{brief(name)}", but {self.sheet.name} has no such column.{close} Its columns are {titles}.'
        )


@attrs.frozen(order=True)
class _Score:
    """How like a header a row is. The fields are in order of weight."""

    titles_in_map: int = 0
    usable: bool = False
    """Whether it has results, and times if the plan needs them."""
    is_no_label: bool = False
    above_results: bool = False
    known_titles: int = -1
    width: int = 0


@attrs.frozen
class _Candidate:
    score: _Score
    sheet: Sheet
    header: Sequence[Row] = ()
    titles: Sequence[tuple[str, Title]] = ()

    @property
    def has_rows(self) -> bool:
        return any(number > self.header[-1][0] for number, _ in self.sheet.rows())

    @property
    def names_its_results(self) -> bool:
        return any(title.kind in _RESULT_KINDS for _, title in self.titles)


def find_table(sheets: Sequence[Sheet], given: LogMap, time_unit: str | None) -> Table:
    """The table on the one sheet, with the one separator, that makes sense. `time_unit` is None for pass/fail."""
    file = sheets[0].file
    sheets = _named_sheet(sheets, given.settings.sheet)
    if given.settings.header_row == 0:
        return _without_header(sheets)
    spaced = [sheet for sheet in sheets if sheet.separator in (WIDE_GAP, ONE_SPACE)]
    found = [_best_header(sheet, given, time_unit) for sheet in sheets if sheet not in spaced]
    # Spaces part the words of titles too, so they are the last resort.
    for sheet in spaced:
        if not any(each.score.usable and each.score.width > 1 for each in found):
            candidate = _best_header(sheet, given, time_unit)
            if (candidate.score.usable or candidate.score.titles_in_map) and _fits_its_rows(candidate):
                found.append(candidate)
    best = max(_likeliest_tabs(found, file), key=lambda each: each.score)
    if not best.header:
        if given.settings.header_row:
            raise LogError(f"The map's header_row is {given.settings.header_row}, but {file} has nothing in that row.")
        raise LogError(f"{file} is empty. A log with no events still needs its header, such as: unit,time,state")
    _check_one_table(best)
    return _table(best.sheet, best.header, best.titles)


def _check_one_table(found: _Candidate) -> None:
    """Two tables side by side would be read as one, with two results for each unit."""
    repeated = Counter((text, title.kind) for text, title in found.titles)
    kinds = {kind for (_, kind), times in repeated.items() if times > 1}
    if "state" in kinds and kinds.intersection((*NAMES, "index")):
        raise LogError(
            f"{found.sheet.name}, row {found.header[0][0]}: there are two tables side by side. Put one under the other."
        )


def _named_sheet(sheets: Sequence[Sheet], name: str | None) -> Sequence[Sheet]:
    if name is None:
        return sheets
    tabs = [sheet.tab for sheet in sheets if sheet.tab is not None]
    found = [sheet for sheet in sheets if sheet.tab is not None and sheet.tab.casefold() == name.casefold()]
    if not found:
        cure = f"Its sheets are {listed(map(repr, tabs), 'and')}." if tabs else "It is no workbook: remove that key."
        raise LogError(f'The map names the sheet "{brief(name)}", which {sheets[0].file} does not have. {cure}')
    return found


def _likeliest_tabs(found: list[_Candidate], file: str) -> list[_Candidate]:
    """A visible sheet comes before a hidden one, and one with rows before a blank form."""
    tabs = [each for each in found if each.score.usable and each.sheet.tab is not None]
    tabs = [each for each in tabs if not each.sheet.hidden] or tabs
    filled = [each for each in tabs if each.has_rows]
    filled = [each for each in filled if each.names_its_results] or filled
    if len(filled) > 1:
        names = listed((f'sheet "{each.sheet.tab}"' for each in filled), "and")
        raise LogError(
            f"{file} has a log on {names}. Keep one test's log on one sheet, or name the right one in a map, as "
            f'sheet = "{filled[0].sheet.tab}".'
        )
    return filled or tabs or found


def _fits_its_rows(candidate: _Candidate) -> bool:
    """Split at spaces, a title of two words leaves the header wider than every row."""
    rows = [cells for number, cells in _first_rows(candidate.sheet) if number > candidate.header[-1][0]]
    if not rows:
        return candidate.score.known_titles == len(candidate.titles)
    return any(len(cells) >= len(candidate.titles) for cells in rows)


def _first_rows(sheet: Sheet, start: int = 0) -> list[Row]:
    rows = []
    try:
        for number, cells in islice((row for row in sheet.rows() if row[0] >= start), _HEADER_WITHIN + 10):
            if not is_empty(cells):
                rows.append((number, cells[:MOST_COLUMNS]))
    except LogError:
        if sheet.separator == "," and not rows:
            raise  # Under any other separator, a bad quote is only a sign that it is the wrong one.
    return rows


def _best_header(sheet: Sheet, given: LogMap, time_unit: str | None) -> _Candidate:
    stated = given.settings.header_row
    rows = _first_rows(sheet, stated or 0)
    wanted = {spelling(title) for titles in given.columns.values() for title in titles}
    best = _Candidate(_Score(), sheet)
    for place, row in enumerate(rows[:_HEADER_WITHIN]):
        if stated and row[0] != stated:
            break
        header = [row]
        if place + 1 < len(rows) and _is_second_line(row[1], rows[place + 1][1], time_unit):
            header.append(rows[place + 1])
        titles = _titles(header, time_unit)
        below = [cells for _, cells in rows[place + len(header) :][:10]]
        score = _score(titles, below, wanted, time_unit, has_state=given.settings.every_state is not None)
        if score > best.score:
            best = _Candidate(score, sheet, header, titles)
    return best


def _score(
    titles: Sequence[tuple[str, Title]],
    below: Sequence[Sequence[Cell]],
    wanted: Collection[str],
    time_unit: str | None,
    has_state: bool,
) -> _Score:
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
    is_result_row = _is_result_row([text for text, _ in titles], with_results, time_unit)
    return _Score(
        titles_in_map=len({spelling(text) for text, _ in titles}.intersection(wanted)),
        usable=has_results and has_times and not is_result_row,
        is_no_label=not is_result_row and not any(text.endswith(":") or is_date(text) for text, _ in titles),
        above_results=not below or _plain_titles(below[0], time_unit) < 2,
        known_titles=sum(bool(title.kind or title.check_time) for _, title in titles if not is_result_row),
        width=len(titles),
    )


def _plain_titles(cells: Sequence[Cell], time_unit: str | None) -> int:
    """How many cells are titles that no row of results would hold."""
    texts = (text_of(cell) for cell in cells if not state_in_words(cell) and not re.search(r"\d", str(cell)))
    return sum(read_title(text, time_unit).kind in (*NAMES, *TIMES, "lot", "state", "index", "count") for text in texts)


def _is_result_row(texts: Sequence[str], with_results: Collection[int], time_unit: str | None) -> bool:
    """ "A1,Fail" above "A2,Pass" is a result, although Fail is a title too."""
    results = [index for index, text in enumerate(texts) if state_in_words(text)]
    if results and any(map(is_number, texts)) and _plain_titles(texts, time_unit) < 2:
        return True
    if not results or _plain_titles(texts, time_unit) or any(_names_a_check(text, time_unit) for text in texts):
        return False
    asks = {read_title(texts[index], time_unit).kind for index in results}
    if {"passed", "failed"} <= asks and not any(re.search(r"\d", text) for text in texts):
        return False
    return any(index in with_results for index in results) or any(re.search(r"\d", text) for text in texts)


def _names_a_check(text: str, time_unit: str | None) -> bool:
    return not is_number(text) and bool(read_title(text, time_unit).check_time)


def _is_second_line(top: Sequence[Cell], second: Sequence[Cell], time_unit: str | None) -> bool:
    """Whether a row finishes the titles above it, with their units or with "Planned" and "Actual"."""
    tops = [text_of(cell) for cell in top]
    pairs = [(tops[index] if index < len(tops) else "", text_of(cell)) for index, cell in enumerate(second)]
    own = [(above, text) for above, text in pairs if not is_blank(text) and text != above]
    if not own or sum(map(bool, tops)) < 2:
        return False
    if all(_is_a_unit(text, time_unit) for _, text in own):
        # A lone capital is more likely a unit's name or a state.
        return any(is_unit(plain(text), time_unit) and (len(text) > 1 or text.islower()) for _, text in own)
    spans = any(not above for above, _ in own) and len(own) > 1
    leaves_one = any(above and text in ("", above) for above, text in pairs)
    if not (spans and leaves_one):
        return False
    titles = [read_title(text, time_unit) for _, text in own]
    results = {title.kind for title, (_, text) in zip(titles, own, strict=True) if state_in_words(text)}
    numbers_are_checks = all(
        title.check_time or not re.search(r"\d", text) for title, (_, text) in zip(titles, own, strict=True)
    )
    return numbers_are_checks and results in (set(), {"passed", "failed"})


def _is_a_unit(text: str, time_unit: str | None) -> bool:
    word = plain(text.replace("%", " percent ")).split()[:1]
    return is_clock_format(plain(text)) or is_unit(plain(text), time_unit) or (bool(word) and is_measure(word[0]))


def _titles(header: Sequence[Row], time_unit: str | None) -> list[tuple[str, Title]]:
    tops = [text_of(cell) for cell in header[0][1]]
    if len(header) == 1:
        return [(" ".join(text.split()), read_title(text, time_unit)) for text in tops]
    seconds = [text_of(cell) for cell in header[1][1]]
    width = max(len(tops), len(seconds))
    titles = []
    spanning = ""
    for top, second in zip(tops + [""] * (width - len(tops)), seconds + [""] * (width - len(seconds)), strict=True):
        spanning = top or spanning
        if is_blank(second) or second == top:
            titles.append((" ".join(top.split()), read_title(top, time_unit)))
        else:
            titles.append(_two_line_title(spanning, second, time_unit))
    return titles


def _two_line_title(top: str, second: str, time_unit: str | None) -> tuple[str, Title]:
    if _is_a_unit(second, time_unit) and spelling(second) not in spellings("titles.start"):
        second = f"({second.strip('()[]')})"
    text = " ".join(f"{top} {second}".split())
    joined, alone = read_title(text, time_unit), read_title(second, time_unit)
    only_groups = read_title(top, time_unit).kind in ("state", "loose_state", "inspection", "count", "")
    if not joined.check_time and (alone.check_time or (alone.kind and only_groups and not second.startswith("("))):
        return text, alone
    return text, joined


def _without_header(sheets: Sequence[Sheet]) -> Table:
    def width(sheet: Sheet) -> int:
        return min((len(cells) for _, cells in _first_rows(sheet)), default=0)

    visible = [sheet for sheet in sheets if not sheet.hidden] or sheets
    unspaced = [sheet for sheet in visible if sheet.separator not in (WIDE_GAP, ONE_SPACE) and width(sheet) > 1]
    sheet = max(unspaced or visible, key=width)
    return _table(sheet, (), [("", Title())] * width(sheet))


def _table(sheet: Sheet, header: Sequence[Row], titles: Sequence[tuple[str, Title]]) -> Table:
    rows = _sample_rows(Table(sheet, header, ()), titles)
    if sheet.separator is None:
        titles = [*titles, *[("", Title())] * (max(map(len, rows), default=0) - len(titles))][:MOST_COLUMNS]
    repeats = Counter(text for text, _ in titles)
    columns = []
    for index, (text, title) in enumerate(titles):
        label = text if text and repeats[text] == 1 else f"column {column_letters(index)}"
        sample = [cells[index] for cells in rows if index < len(cells) and not is_blank(cells[index])]
        columns.append(Column(index, label, text, title, sample, has_gaps=len(sample) < len(rows)))
    return Table(sheet, header, columns)


def _is_like(cells: Sequence[Cell], first_row: Sequence[Cell]) -> bool:
    """Whether a row has numbers and results where the first row has them, for the most part."""
    pairs = [
        (cell, model)
        for cell, model in zip(cells, first_row, strict=False)
        if is_number(model) or state_in_words(model)
    ]
    alike = [is_number(cell) if is_number(model) else bool(state_in_words(cell)) for cell, model in pairs]
    return sum(alike) * 2 > len(alike) or not alike


def _is_a_remark(cells: Sequence[Cell], first_row: Sequence[Cell]) -> bool:
    return is_wordy(cells[0]) and cells[0] != "" and not is_wordy(first_row[0]) and not _is_like(cells, first_row)


def _sample_rows(table: Table, titles: Sequence[tuple[str, Title]]) -> list[Sequence[Cell]]:
    """The first rows of results, without the footers and the repeated headers that would spoil a column's look."""
    headers = [list(cells) for _, cells in table.header]
    results: list[Sequence[Cell]] = []
    last_row = table.last_header_row
    in_footer = False
    for number, cells in islice(table.body(), _SAMPLE_ROWS):
        first = first_filled(cells)
        if first < 0 or is_empty(cells) or list(cells) in headers:
            continue
        follows_a_gap, last_row = number > last_row + 1, number
        in_footer = bool(results) and (in_footer or follows_a_gap) and not _is_like(cells, results[0])
        if in_footer or (results and _is_a_remark(cells, results[0])):
            continue
        kind = label_kind(cells[first])
        heads = titles[first][1].kind if first < len(titles) else ""
        is_a_result = state_in_words(cells[first]) and heads not in (*NAMES, "lot", "index", "date", "period")
        is_label = kind in ALWAYS or (kind and heads in (*NAMES, "lot", "index", "date", "period", *TIMES))
        is_alone = len(titles) > 1 and sum(not is_blank(cell) for cell in cells) == 1 and not is_number(cells[first])
        if is_a_result or not (is_label or is_alone):
            results.append(cells)
    return results
