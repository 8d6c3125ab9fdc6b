"""A sheet's map as it is put together: from what the user gave, and then from what the sheet itself suggests."""

import re
from collections.abc import Iterable, Sequence

import attrs

from ..base.errors import LogError
from ..base.wording import brief, listed
from ..model import procedure
from ..model.checklist import Checklist
from ..model.excerpt import PassedOver
from .cells import text_of
from .mapping import ROLES, LogMap
from .sheets import Sheet, cell_place
from .table import Column, Table


@attrs.frozen
class Needs:
    """What a plan wants of its log."""

    time_unit: str | None
    """None for a pass/fail plan."""
    total_time: bool = False
    columns: Sequence[str] = ()
    """The procedure's columns. Any that the reader does not know are passed on in `Event.extra`."""
    stations: int = 1
    checklist: Checklist | None = None
    """Our own data sheet, if failures are found at checks."""
    typed: Sequence[procedure.Column] = ()
    """Those of the procedure's own columns whose cells are parsed."""
    uses_states: bool = True
    test_celsius: float | None = None
    """The temperature that the spec's acceleration counts on."""
    test_swing: float | None = None
    """The range of temperature in a cycle that it counts on."""
    lot_size: int | None = None
    """For a plan that judges one lot of a known size."""
    units: int | None = None
    """The most that the plan tests."""
    longest: float | None = None
    """The latest reading of its clock at a verdict."""
    limits: tuple[float | None, float | None] = (None, None)
    """The lower and the upper limit of the values that the plan judges."""
    product: str = ""
    title: str = ""
    equipment: Sequence[str] = ()
    conditions: Sequence[str] = ()
    failure_definition: Sequence[str] = ()
    """The procedure's own words, which may state a setting or a limit."""

    @property
    def timed(self) -> bool:
        return self.time_unit is not None

    @property
    def own_roles(self) -> list[str]:
        return [name for name in self.columns if name == "value" or name not in _CORE_COLUMNS]


_CORE_COLUMNS = ("unit", "time", "total_time", "time_unit", "state", "count", "last_ok", "stage", "note")
MARGINS = "page header and footer"


@attrs.define
class Ignored:
    """What the user has looked at, and wants no hold for."""

    columns: list[Column] = attrs.field(factory=list)
    rows: set[int] = attrs.field(factory=set)
    cells: set[tuple[int, int]] = attrs.field(factory=set)
    sheets: set[str] = attrs.field(factory=set)
    margins: bool = False
    """The header and the footer of the printed page."""

    @classmethod
    def named(cls, names: Iterable[str], table: Table, sheets: Sequence[Sheet]) -> "Ignored":
        ignored = cls()
        tabs = {sheet.tab.casefold(): sheet.tab for sheet in sheets if sheet.tab is not None}
        for name in names:
            text = name.strip().casefold()
            if column := table.find(name):
                ignored.columns.append(column)
            elif rows := re.fullmatch(r"rows? (\d{1,7})(?:(?: to |-)(\d{1,7}))?", text):
                ignored.rows.update(range(int(rows[1]), int(rows[2] or rows[1]) + 1))
            elif cell := re.fullmatch(r"cell ([a-z]{1,3}\d{1,7})", text):
                ignored.cells.add(cell_place(cell[1]))
            elif tab := tabs.get(text) or tabs.get(text.removeprefix("sheet ")):
                ignored.sheets.add(tab)
            elif text == MARGINS:
                ignored.margins = True
            else:
                raise table.no_such_column("--ignore", name)
        return ignored


@attrs.define
class Proposal:
    """Only the code that fills this in may guess. Nothing changes it once `propose` has returned it."""

    table: Table
    needs: Needs
    given: LogMap
    ignored: Ignored
    roles: dict[str, list[Column]] = attrs.field(factory=dict)
    guesses: dict[str, str] = attrs.field(factory=dict)
    """For each role that the sheet does not settle, what was assumed."""
    codes: dict[Column, dict[str, str]] = attrs.field(factory=dict)
    """For a state column, what its marks and codes mean."""
    passed_over: dict[Column, PassedOver] = attrs.field(factory=dict)

    def one(self, role: str) -> Column | None:
        columns = self.roles.get(role)
        return columns[0] if columns else None

    def has(self, *roles: str) -> bool:
        return any(self.roles.get(role) for role in roles)

    @property
    def checks(self) -> list[Column]:
        """The columns of an inspection grid: results, counts or measured values, each under its check's time."""
        if not self.needs.timed:
            return []
        return self._at_checks("state", "failures", "value") or self._at_checks("passed")

    def _at_checks(self, *roles: str) -> list[Column]:
        return [column for role in roles for column in self.roles.get(role, ()) if column.title.check_time]

    @property
    def date_columns(self) -> list[Column]:
        """The columns that give each row's own date."""
        columns = [*self.passed_over, *self.roles.get("downtime", ())]
        return [column for column in columns if column.kind == "date" and column.sample]

    @property
    def has_a_meter(self) -> bool:
        """Whether the time column's title says that it holds readings, of which a later one includes the earlier."""
        time = self.one("time")
        return time is not None and time.kind == "meter"

    @property
    def rows_are_apart(self) -> bool:
        """Whether the map says, by unit = [], that no row repeats the units or the hours of another."""
        return "unit" in self.given.columns and not self.has("unit")

    @property
    def is_our_grid(self) -> bool:
        """Whether the sheet starts as the procedure's own data sheet does, in a plan with checks."""
        checklist = self.needs.checklist
        titles = [column.text for column in self.table.columns]
        return checklist is not None and titles[: len(checklist.lead_titles)] == checklist.lead_titles

    @property
    def is_station_grid(self) -> bool:
        """Whether each row is a station that goes on after a cross, with nothing but marks to show its time."""
        is_only_marks = not self.has(
            "count", "tested", "time", "total_time", "end", "failures", "value", "failure_time"
        )
        is_grid = bool(self.checks) and len(self.checks) == len(self.roles.get("state", ()))
        return self.needs.total_time and self.needs.checklist is not None and is_only_marks and is_grid

    @property
    def unit_columns(self) -> list[Column]:
        """The columns of a grid that has a row for each check, and a column for each unit."""
        columns = self.roles.get("state", [])
        is_timed_by_row = self.has("time") and not self.needs.total_time
        says_no_more = not self.has("unit", "lot", "count", "tested", "passed", "failures", "end", "failure_time")
        if not (is_timed_by_row and says_no_more and len(columns) > 1):
            return []
        return columns if all(column.is_one_unit for column in columns) or self._numbers_one_noun(columns) else []

    def _numbers_one_noun(self, columns: Sequence[Column]) -> bool:
        """As "Cable 1" to "Cable 8" do, beside times that only rise."""
        noun = columns[0].text.removesuffix("1")
        is_a_series = [column.text for column in columns] == [f"{noun}{place + 1}" for place in range(len(columns))]
        digits = [re.sub(r"\D", "", text_of(cell)) for cell in self.roles["time"][0].sample]
        times = [int(each) for each in digits if each]
        return is_a_series and columns[0].kind in ("", "harmless") and len(times) > 1 and times == sorted(set(times))

    @property
    def has_intervals(self) -> bool:
        """Whether the last_ok and time columns are the two ends of an interval."""
        time = self.one("time")
        return time is not None and time.kind in ("upper", "end") and self.has("last_ok")

    def is_open(self, role: str) -> bool:
        """Whether neither the map nor an earlier step has settled this role."""
        return role not in self.roles

    def free(self, *kinds: str) -> list[Column]:
        """The columns that are not yet spoken for, of these kinds in this order, or else all of them."""
        taken = {column for columns in self.roles.values() for column in columns}
        taken.update(self.ignored.columns, self.passed_over)
        free = [column for column in self.table.columns if column not in taken]
        return [column for kind in kinds for column in free if column.kind == kind] if kinds else free

    def assign(self, role: str, columns: Sequence[Column], guess: str = "") -> None:
        if columns and self.is_open(role):
            self.roles[role] = list(columns)
            if guess:
                self.guesses[role] = guess

    def assign_only(self, role: str, rivals: Sequence[Column], guess: str = "") -> None:
        """Give the role to the one column that claims it. An empty column gives way to a filled one."""
        rivals = [column for column in rivals if column.sample] or rivals[:1]
        if len(rivals) > 1 and self.is_open(role):
            titles = listed((f'"{brief(column.label)}"' for column in rivals), "and")
            cure = "Pass all but the right one with --ignore."
            if role == "failures" or (role in ("time", "total_time") and self.needs.total_time):
                cure += f" If they add up, list them all as {role} under [columns] in a map."
            elif role == "time":
                cure += " If they are a meter's first and last readings, name them as start and end in a map."
            raise self.refusal(f"{titles} could each be the {role} column. {cure}")
        self.assign(role, rivals, guess)

    def pass_over(self, columns: Iterable[Column], why: PassedOver) -> None:
        self.passed_over.update(dict.fromkeys(columns, why))

    def refusal(self, message: str) -> LogError:
        return LogError(f"{self.table.sheet.name}, row {self.table.header_row}: {message}")

    def to_toml(self) -> str:
        """The whole map, ready to save and correct."""
        sheet = self.table.sheet
        # A hidden sheet is a guess too, and rows from a program have no numbers of their own.
        tab = self.given.settings.sheet if sheet.hidden else sheet.tab
        header_row = self.table.header_row or self.given.settings.header_row
        order = [*ROLES, *self.needs.own_roles]
        roles = sorted(self.roles, key=order.index)
        whole = attrs.evolve(
            self.given,
            settings=attrs.evolve(self.given.settings, sheet=tab, header_row=header_row),
            columns={role: [column.label for column in self.roles[role]] for role in roles},
        )
        unknown = [column for column, why in self.passed_over.items() if why == "unknown"]
        unread = [column.label for column in [*unknown, *self.free()] if column.sample]
        return whole.to_toml(self.guesses, unread, may_have_downtime=self.needs.total_time or self.has("downtime"))
