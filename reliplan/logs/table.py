"""The table of results: which sheet it is on, its columns, and a sample of the cells under each."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import dropwhile, islice, takewhile, zip_longest

import attrs

from ..base.errors import LogError
from ..base.wording import brief, closest_match, listed
from ..model import procedure
from .blocks import unfolded
from .cells import is_blank, is_empty, is_number
from .continuing import joined
from .dates import is_date
from .dittos import written_out
from .header import (
    Candidate,
    best_header,
    first_rows,
)
from .kinds import NAMES, TIMES, listed_kind, without
from .labels import ALWAYS, first_filled, is_wordy, label_kind
from .mapping import LogMap
from .sheets import MOST_COLUMNS, Cell, Row, Sheet, column_index, column_letters
from .sources.text import ONE_SPACE, WIDE_GAP
from .states import failed_of_tested, state_in_words
from .titles import Title
from .vocabulary import finder, is_unit, plain, spelling

SAMPLE_ROWS = 1000
_MONTH = re.compile(r"20\d\d[-/][01]\d")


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

    @property
    def is_one_unit(self) -> bool:
        """Whether its title is a unit's name, such as "Unit 3" or "PX-1042", and its cells are results."""
        is_numbered = self.kind in (*NAMES, "holder") and re.search(r"\d$", self.text)
        is_serial = not self.kind and re.fullmatch(r"[A-Za-z]+[\w-]*\d{3}", self.text)
        is_named = bool(is_numbered or is_serial) and not self.title.check_time
        return is_named and any(map(state_in_words, self.sample[:20]))

    @property
    def holds_dates(self) -> bool:
        return bool(self.sample) and all(map(is_date, self.sample))

    @property
    def has_repeats(self) -> bool:
        return len(set(self.sample)) < len(self.sample)

    @property
    def is_mostly_numbers(self) -> bool:
        """One word among numbers must not change what the column is taken for. Reading it names that cell."""
        return 2 * sum(not is_number(cell) for cell in self.sample) < max(1, len(self.sample))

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
    warnings: Sequence[str] = ()

    @property
    def header_row(self) -> int:
        return self.header[0][0] if self.header else 0

    @property
    def last_header_row(self) -> int:
        return self.header[-1][0] if self.header else 0

    def title_rows(self) -> list[Row]:
        """The filled rows above the header."""
        above = takewhile(lambda row: row[0] < self.header_row, self.sheet.rows())
        return [(number, cells) for number, cells in above if not is_empty(cells)]

    def body(self) -> Iterator[Row]:
        last = self.last_header_row
        return dropwhile(lambda row: row[0] <= last, self.sheet.rows())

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


def find_table(
    sheets: Sequence[Sheet], given: LogMap, time_unit: str | None, values: Sequence[procedure.Column] = ()
) -> Table:
    """The table on the one sheet, with the one separator, that makes sense.

    `time_unit` is None for pass/fail. `values` are the columns that hold the results, if states do not.
    """
    file = sheets[0].file
    sheets = _named_sheet(sheets, given.settings.sheet)
    if given.settings.header_row == 0:
        return _without_header(sheets)
    spaced = [sheet for sheet in sheets if sheet.separator in (WIDE_GAP, ONE_SPACE)]
    found = [best_header(sheet, given, time_unit, values) for sheet in sheets if sheet not in spaced]
    # Spaces part the words of titles too, so they are the last resort.
    for sheet in spaced:
        if not any(each.score.usable and each.score.width > 1 and each.has_rows for each in found):
            candidate = best_header(sheet, given, time_unit, values)
            if (candidate.score.usable or candidate.score.titles_in_map) and _fits_its_rows(candidate):
                found.append(candidate)
    # Under the wrong separator, a footer can look like the header of an empty log.
    best = max(_likeliest_tabs(found, file), key=lambda each: (each.score.usable and each.has_rows, each.score))
    if not best.header:
        if given.settings.header_row:
            raise LogError(f"The map's header_row is {given.settings.header_row}, but {file} has nothing in that row.")
        raise LogError(f"{file} is empty. A log with no events still needs its header, such as: unit,time,state")
    if in_one := unfolded(best) or joined(best, time_unit):
        sheet, warning = in_one
        same_header = attrs.evolve(given, settings=attrs.evolve(given.settings, header_row=best.header[0][0]))
        table = find_table([sheet], same_header, time_unit, values)
        return attrs.evolve(table, warnings=[warning, *table.warnings])
    _check_one_table(best)
    return _table(written_out(best), best.header, best.titles)


def _check_one_table(found: Candidate) -> None:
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


def _likeliest_tabs(found: list[Candidate], file: str) -> list[Candidate]:
    """A visible sheet comes before a hidden one, and one with rows before a blank form."""
    tabs = [each for each in found if each.score.usable and each.sheet.tab is not None]
    tabs = [each for each in tabs if not each.sheet.hidden] or tabs
    filled = [each for each in tabs if each.has_rows]
    filled = [each for each in filled if each.names_its_results] or filled
    if len(filled) > 1:
        names = listed((f'sheet "{each.sheet.tab}"' for each in filled), "and")
        raise LogError(
            f"{file} has a log on {names}. If they are one test, copy all its rows onto one sheet. If not, name the "
            f'right one in a map, as sheet = "{filled[0].sheet.tab}".'
        )
    return filled or tabs or found


def _fits_its_rows(candidate: Candidate) -> bool:
    """Split at spaces, a title of two words leaves the header wider than every row."""
    rows = [cells for number, cells in first_rows(candidate.sheet) if number > candidate.header[-1][0]]
    if not rows:
        return candidate.score.known_titles == len(candidate.titles)
    return any(len(cells) >= len(candidate.titles) for cells in rows)


def _without_header(sheets: Sequence[Sheet]) -> Table:
    def width(sheet: Sheet) -> int:
        return min((len(cells) for _, cells in first_rows(sheet)), default=0)

    visible = [sheet for sheet in sheets if not sheet.hidden] or sheets
    unspaced = [sheet for sheet in visible if sheet.separator not in (WIDE_GAP, ONE_SPACE) and width(sheet) > 1]
    sheet = max(unspaced or visible, key=width)
    return _table(sheet, (), [("", Title())] * width(sheet))


def _table(sheet: Sheet, header: Sequence[Row], titles: Sequence[tuple[str, Title]]) -> Table:
    rows = _sample_rows(Table(sheet, header, ()), titles)
    if sheet.separator is None:
        titles = [*titles, *[("", Title())] * (max(map(len, rows), default=0) - len(titles))][:MOST_COLUMNS]
    titles = _with_numbered_stations(titles)
    repeats = Counter(text for text, _ in titles)
    columns = []
    for index, (text, title) in enumerate(titles):
        label = text if text and repeats[text] == 1 else f"column {column_letters(index)}"
        sample = [cells[index] for cells in rows if index < len(cells) and not is_blank(cells[index])]
        meaning = _in_view_of_cells(text, title, sample)
        columns.append(Column(index, label, text, meaning, sample, has_gaps=len(sample) < len(rows)))
    return Table(sheet, header, columns)


def _with_numbered_stations(titles: Sequence[tuple[str, Title]]) -> Sequence[tuple[str, Title]]:
    """ "Radio 1 hours" beside "Radio 2 hours" is a station's time, whatever the noun, and no check at 1 hour."""
    series = [(text, title) for text, title in titles if not title.kind and " " in title.check_time]
    is_counted = [title.check_time.split()[0] for _, title in series] == [str(n + 1) for n in range(len(series))]
    nouns = {re.split(r"\d", text)[0].strip() for text, _ in series}
    if len(series) < 2 or not is_counted or len(nouns) > 1 or series[0][1].measured:
        return titles
    noun = plain(nouns.pop())
    if len(noun) < 3 or is_unit(noun) or finder("parts.neutral").search(noun):  # As in "Week 1" and "After 1 h".
        return titles
    station = Title("station_time", series[0][1].check_time.split()[1])
    return [(text, station if (text, title) in series else title) for text, title in titles]


def _in_view_of_cells(text: str, title: Title, sample: Sequence[Cell]) -> Title:
    """Over dates, "Time on", "Into oven" and "Off test" are a start and an end, and "Tested" is no count."""
    if title.kind == "time" and sample and all(_MONTH.fullmatch(str(cell)) for cell in sample):
        return attrs.evolve(title, kind="period")
    if title.kind not in ("tested", "time", "downtime", "harmless") or not sample or not all(map(is_date, sample)):
        return title
    if title.kind == "tested":
        return attrs.evolve(title, kind="date")
    place = without(plain(text), "parts.neutral", "parts.equipment", "titles.station")
    for kind in ("start", "end"):
        ends_in_it = title.kind != "harmless" and finder(f"titles.{kind}", after="$").search(place)
        if ends_in_it or listed_kind(place) == kind:
            return attrs.evolve(title, kind=kind)
    return title


def _is_like(cells: Sequence[Cell], first_row: Sequence[Cell]) -> bool:
    """Whether a row has numbers and results where the first row has them, for the most part."""
    pairs = [
        (cell, model)
        for cell, model in zip_longest(cells, first_row, fillvalue="")
        if is_number(model) or _is_a_result(model)
    ]
    alike = [is_number(cell) if is_number(model) else _is_a_result(cell) for cell, model in pairs]
    return sum(alike) * 2 > len(alike) or not alike


def _is_a_result(cell: Cell) -> bool:
    return bool(state_in_words(cell) or failed_of_tested(cell))


def _is_a_remark(cells: Sequence[Cell], first_row: Sequence[Cell]) -> bool:
    return is_wordy(cells[0]) and cells[0] != "" and not is_wordy(first_row[0]) and not _is_like(cells, first_row)


def _sample_rows(table: Table, titles: Sequence[tuple[str, Title]]) -> list[Sequence[Cell]]:
    """The first rows of results, without the footers and the repeated headers that would spoil a column's look."""
    headers = [list(cells) for _, cells in table.header]
    results: list[Sequence[Cell]] = []
    last_row = table.last_header_row
    in_footer = False
    for number, cells in islice(table.body(), SAMPLE_ROWS):
        first = first_filled(cells)
        if first < 0 or is_empty(cells) or list(cells) in headers:
            continue
        follows_a_gap, last_row = number > last_row + 1, number
        in_footer = bool(results) and (in_footer or follows_a_gap) and not _is_like(cells, results[0])
        if in_footer or (results and _is_a_remark(cells, results[0])):
            continue
        kind = label_kind(cells[first])
        heads = titles[first][1].kind if first < len(titles) else ""
        is_a_state = state_in_words(cells[first]) and not str(cells[first]).endswith(":")
        is_a_result = is_a_state and heads not in (*NAMES, "lot", "index", "date", "period")
        is_unlike = bool(results) and (not _is_like(cells, results[0]) or len(titles) <= 2)
        is_label = kind in ALWAYS or (
            kind and is_unlike and heads in (*NAMES, "lot", "index", "date", "period", *TIMES)
        )
        is_alone = len(titles) > 1 and sum(not is_blank(cell) for cell in cells) == 1 and not is_number(cells[first])
        if is_a_result or not (is_label or is_alone):
            results.append(cells)
    return results
