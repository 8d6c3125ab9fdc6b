"""Finding a log's header, and what each of its columns means."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

import attrs

from ..errors import LogError
from ..wording import brief, listed
from . import vocabulary as words
from .log import State
from .sheets import Cell, Sheet
from .vocabulary import is_unit, plain

_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_IDENTIFIER = re.compile(r"\w+ (id|serial( number| no)?|sn|s n)")
_NOT_TIME_ON_TEST = re.compile(
    r"\b(start|last|down\w*|repair|planned|target|required|remaining|interval|dwell|per|rate|speed)\b"
)
_RANKS = {
    name: (role, rank) for role, levels in words.COLUMNS.items() for rank, names in enumerate(levels) for name in names
}


@attrs.frozen
class Column:
    index: int
    title: str
    name: str
    """The title as plain words, without its unit."""
    role: str
    rank: int = 0
    unit: str = ""


def at(cells: Sequence[Cell], column: Column | None) -> Cell:
    return cells[column.index] if column and column.index < len(cells) else ""


@attrs.frozen
class Part:
    """Where one event of a row is. A sheet with a column for each state has several parts."""

    time: Column | None
    count: Column | None
    state: Column | State
    less: Column | None = None
    """A count to take off `count`, for a sheet that has the units tested and the failures among them."""


@attrs.frozen
class Header:
    sheet: Sheet
    row: int
    cells: Sequence[Cell]
    parts: list[Part]
    columns: dict[str, Column]
    unread: list[Column]

    def body(self) -> Iterator[tuple[int, Sequence[Cell]]]:
        return ((row, cells) for row, cells in self.sheet.rows() if row > self.row)

    def numeric(self) -> list[Column]:
        found = [self.columns.get("last_ok"), *(column for part in self.parts for column in (part.time, part.count))]
        return [column for column in found if column]

    def place(self, row: int, column: Column) -> str:
        role = f" ({column.role})" if column.role and column.role != column.title else ""
        return f'{self.sheet.name}, row {row}, column "{brief(column.title)}"{role}'


def _column(index: int, title: str, time_unit: str | None) -> Column:
    whole = plain(title)
    if whole in _RANKS:
        return Column(index, title, whole, *_RANKS[whole])
    aside = " ".join(map(plain, _BRACKETS.findall(title))).removeprefix("in ")
    name = plain(_BRACKETS.sub(" ", title))
    unit = aside
    if name not in _RANKS:
        own = re.escape(plain(time_unit or "") or "hours")
        found = [word for word in re.findall(rf"\b{own}\b|\w+", name) if is_unit(word, time_unit)]
        if len(found) == 1 and not (name == found[0] and len(name) == 1 and name != "h"):
            name = " ".join(re.sub(rf"\b(in |number of |no of )?{re.escape(found[0])}\b", " ", name).split()) or "time"
            if _RANKS.get(name, ("time",))[0] not in words.TIMED_ROLES:
                return Column(index, title, whole, "")
            unit = found[0] if not aside or same_unit(aside, found[0]) else f"{found[0]} {aside}"
    role, rank = _RANKS.get(name, ("", 0))
    if not role and is_unit(unit, time_unit) and not _NOT_TIME_ON_TEST.search(name):
        role, rank = "total_time" if re.search("total|cumul|accum", name) else "time", 2  # Its unit gives it away.
    elif not role and _IDENTIFIER.fullmatch(name) and name.split()[0] not in words.GROUPINGS:
        role, rank = "unit", 3
    return Column(index, title, name, role, rank, unit)


def same_unit(first: str, second: str) -> bool:
    return words.SECONDS.get(first, first) == words.SECONDS.get(second, second) or "mm" in first.split()


def _columns(cells: Sequence[Cell], time_unit: str | None) -> list[Column]:
    titled = (
        (i, cell.strip()) for i, cell in enumerate(cells) if isinstance(cell, str) and 0 < len(cell.strip()) < 100
    )
    return [_column(index, title, time_unit) for index, title in islice(titled, 2000)]


def _lists(columns: list[Column], timed: bool) -> list[Part]:
    """The parts of a sheet that has a column for each state in place of a state column."""

    def named(names: Sequence[str]) -> Column | None:
        return next((column for column in columns if column.name in names), None)

    if any(column.role == "state" and (timed or column.rank < 2) for column in columns):
        return []
    if not timed:
        parts = [Part(None, named(names), state) for state, names in words.COUNT_LISTS]
        if not parts[0].count and named(words.TESTED):
            parts[0] = Part(None, named(words.TESTED), "passed", less=parts[1].count)
        return parts if all(part.count for part in parts) else []
    parts = [Part(named(names), named(counts), state) for state, names, counts in words.TIME_LISTS]
    parts = [part for part in parts if part.time]
    # Any other column might hold the states, or show that the one found holds counts.
    plain_roles = all(c.role in ("unit", "note", "count", "last_ok") or c in (p.time for p in parts) for c in columns)
    if len(parts) == 1 and parts[0].state == "failed" and plain_roles and not named(["failures"]):
        return [attrs.evolve(parts[0], count=next((c for c in columns if c.role == "count"), None))]
    return parts if len(parts) == 2 else []


def _score(columns: list[Column], timed: bool) -> tuple[bool, int]:
    roles = {column.role for column in columns} - {""}
    usable = "state" in roles and (not timed or bool(roles & {"time", "total_time"}))
    return usable or bool(_lists(columns, timed)), len(roles)


def _best_row(sheet: Sheet, time_unit: str | None) -> tuple[tuple[bool, int], int, Sequence[Cell]]:
    best: tuple[tuple[bool, int], int, Sequence[Cell]] = ((False, -1), 0, ())
    try:
        for row, cells in islice(sheet.rows(), 60):
            score = _score(_columns(cells, time_unit), time_unit is not None)
            if score > best[0] and any(str(cell).strip() for cell in cells):
                best = (score, row, cells)
    except LogError:
        if sheet.separator == "," and best[0][1] < 0:
            raise
    return best


def find(sheets: list[Sheet], name: str, time_unit: str | None, total_time: bool) -> Header:
    """The header of the one sheet, and the one separator, that make sense."""
    found = [(*_best_row(sheet, time_unit), sheet) for sheet in sheets if sheet.separator != " "]
    if not any(score[0] for score, *_ in found):  # Spaces part the words of titles too, so they are the last resort.
        spaced = [(*_best_row(sheet, time_unit), sheet) for sheet in sheets if sheet.separator == " "]
        found += [entry for entry in spaced if entry[0][0] and entry[0][1] == len([c for c in entry[2] if c])]
    tabs = [entry for entry in found if entry[0][0] and entry[3].separator is None]
    filled = [entry for entry in tabs if any(row > entry[1] for row, _ in entry[3].rows())]
    if len(filled) > 1:
        names = listed((sheet.name.removeprefix(f"{name}, ") for *_, sheet in filled), "and")
        raise LogError(f"{name} has a log on {names}. Keep one test's log on one sheet, in a file of its own.")
    if not found or max(entry[0][1] for entry in found) < 0:
        raise LogError(f"{name} is empty. A log with no events still needs its header, such as: unit,time,state")
    _, row, cells, sheet = max(filled or found, key=lambda entry: (entry[0], len(entry[2])))
    return _header(sheet, row, cells, time_unit, total_time)


def _choose(place: str, role: str, columns: list[Column]) -> Column | None:
    rivals = [column for column in columns if column.role == role]
    best = [column for column in rivals if column.rank == min(rival.rank for rival in rivals)]
    if len(best) > 1 and role != "note":
        titles = listed((f'"{column.title}"' for column in best), "and")
        raise LogError(f"{place}: {titles} could each be the {role} column. Rename all but the right one.")
    return best[0] if best else None


def _on_the_plans_clock(columns: list[Column], time_unit: str) -> list[Column]:
    """Of a column of hours and one of cycles, only the one that the plan can use is a time."""
    own = plain(time_unit)

    def foreign(column: Column) -> bool:
        other = words.OTHER_UNITS.get(column.unit, "time" if column.unit in words.SECONDS else None)
        return column.role == "time" and other not in (
            None,
            words.OTHER_UNITS.get(own, "time" if own in words.SECONDS else own),
        )

    if not any(column.role == "time" and column.rank == 0 and not foreign(column) for column in columns):
        return columns
    return [attrs.evolve(column, role="") if foreign(column) else column for column in columns]


def _header(sheet: Sheet, row: int, cells: Sequence[Cell], time_unit: str | None, total_time: bool) -> Header:
    place, timed = f"{sheet.name}, row {row}", time_unit is not None
    columns = _columns(cells, time_unit)
    parts = _lists(columns, timed)
    skipped = {"time_unit", *words.TIMED_ROLES} if not timed else {"time"} if parts else set()
    skipped |= {"state", "count"} if parts else set()
    if timed:
        columns = _on_the_plans_clock(columns, time_unit or "")
        surest = {role: min((c.rank for c in columns if c.role == role), default=9) for role in ("time", "total_time")}
        skipped.add("time" if total_time and surest["total_time"] <= min(2, surest["time"]) else "total_time")
    chosen = {role: c for role in words.COLUMNS if role not in skipped and (c := _choose(place, role, columns))}
    if not parts:
        time = chosen.get("total_time") or chosen.get("time")
        if "state" not in chosen or (timed and not time):
            raise _lacking(place, "time" if "state" in chosen else "state", columns, timed, total_time)
        parts = [Part(time, chosen.get("count"), chosen["state"])]
    used = [*chosen.values(), *(column for part in parts for column in (part.time, part.count))]
    return _with_units(Header(sheet, row, cells, parts, chosen, [c for c in columns if c not in used]), time_unit)


def _with_units(header: Header, time_unit: str | None) -> Header:
    """Apply a unit that stands in a row under the header, or in a column beside the times."""
    time, columns = header.parts[0].time, dict(header.columns)
    if time is None:
        return header
    row, cells = next(((row, cells) for row, cells in header.body() if any(map(str, cells))), (0, ()))
    for role, column in header.columns.items():
        text = str(at(cells, column)).strip()
        # A lone letter is more likely a unit's name, unless it is small and follows the time.
        spelt_out = len(text) > 1 or (text.islower() and column.index == time.index + 1)
        if column.name in ("unit", "units") and spelt_out and is_unit(plain(text), time_unit):
            columns["time_unit"] = columns.pop(role)
    stated = {column: plain(str(at(cells, column))) for column in header.numeric() if column.role != "count"}
    result = re.search(r"\d", str(cells)) or plain(str(at(cells, columns.get("state")))) in words.STATES
    unit_row = is_unit(stated[time], time_unit) and not result
    swaps = {c: attrs.evolve(c, unit=unit) for c, unit in stated.items() if unit_row and unit and not c.unit}
    columns = {role: swaps.get(column, column) for role, column in columns.items()}
    parts = [
        Part(p.time and swaps.get(p.time, p.time), None if p.count == columns.get("time_unit") else p.count, p.state)
        for p in header.parts
    ]
    return attrs.evolve(header, row=row if unit_row else header.row, columns=columns, parts=parts)


def _lacking(place: str, role: str, columns: list[Column], timed: bool, total_time: bool) -> LogError:
    titles = listed((f'"{brief(column.title)}"' for column in columns[:12]), "and") or "no names"
    wanted = "total_time, state" if total_time else "unit, time, state" if timed else "unit, state"
    own = (
        " This plan needs each unit's own time, not a total."
        * any(c.role == "total_time" for c in columns)
        * (role == "time")
    )
    return LogError(f"{place}: there is no {role} column; the header has {titles}.{own} Use a header such as: {wanted}")
