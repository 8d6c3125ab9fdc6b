"""The rows that hold no result: titles, footers, totals, and units that have not been tested."""

import re
from collections import Counter

from ...base.errors import LogError
from ...base.wording import brief
from ...model.event import name_key
from ...model.log import Log
from ..cells import is_blank, is_error, is_number, text_of
from ..dates import is_date
from ..events import Body
from ..events.values import COUNT_ROLES, Cells
from ..kinds import NAMES
from ..labels import TALLIES, first_filled, is_wordy, label_kind
from ..proposal import Proposal
from ..remarks import (
    gives_a_first_reading,
    is_a_failure,
    is_ditto,
    says_a_meter_reads_high,
    sounds_routine,
    tells_of_trouble,
    tells_of_upset,
)
from ..sheets import Row
from ..states import ALIVE, code_of, state_in_words
from ..titles import read_title
from ..vocabulary import finder, plain, spellings
from .fields import fields_of, line_of, states_a_rule
from .stated_units import StatedUnits


class Lines:
    def __init__(self, proposal: Proposal, body: Body, log: Log) -> None:
        self._proposal = proposal
        self._body = body
        self._log = log
        summary = log.summary()
        self.states: Counter[str] = Counter(summary["states"])
        self.units: int | None = summary["units"]
        self.total_time = max((event.time for event in log.events), default=0.0) if log.total_time else None
        self.failures = self.states["failed"] + self.states["non-relevant"]

    def problem(self, row: Row) -> str:
        """What is wrong with passing over this row, and the first half of the cure; or nothing."""
        number, cells = row
        self._refuse_lost_failure(number, cells)
        if self._is_part_of_header(number, cells):
            return ""
        if any(map(is_error, cells)):
            return "holds an error, or a formula that was never worked out. Mend it"
        if self._looks_like_result(number, cells):
            return "was not read as a result. Complete it if it is about a unit on test, delete it if not"
        if self._starts_another_table(number, cells):
            return "is a header that differs from the first. Put the results under one header"
        if self._speaks_of_one_unit(number, cells):
            return "is about a unit that the results lack, or show as good. See that they allow for it"
        if self._puts_off_a_check(number, cells):
            return "shows that a check is only planned. Delete any result that was filled in ahead"
        if self._gives_shorter_checks(cells):
            return "gives a check less time than its heading does. Head each column with the time that was reached"
        if self._gives_a_first_reading(line_of(cells)):
            return "tells of a meter that did not start at 0, or reads too high. Correct each time"
        if line_of(cells).startswith("*"):
            return "is a footnote, which may bear on a result. See that the results allow for it"
        for label, value in fields_of(self._with_counts_added(cells)):
            if not states_a_rule(label, value) and (problem := self.problem_of_field(number, label, value)):
                return problem
        return ""

    def _gives_a_first_reading(self, line: str) -> bool:
        """As "The meters all read 200 h at the start" does."""
        if self._proposal.has("start") or not self._proposal.needs.timed:
            return False
        return gives_a_first_reading(line) or says_a_meter_reads_high(line)

    def _is_part_of_header(self, number: int, cells: Cells) -> bool:
        """A header in a second language, or the same one twice."""
        unit = self._proposal.needs.time_unit
        filled = [(column, text_of(column.cell(cells))) for column in self._proposal.table.columns]
        same = [read_title(text, unit).kind == column.kind for column, text in filled if text and column.kind]
        return number < self._proposal.table.header_row and len(same) > 1 and all(same)

    def _gives_shorter_checks(self, cells: Cells) -> bool:
        """As "Actual hours, 168, 501, 952" does, under checks at 168, 500 and 1000 hours."""
        values = self._body.values
        filled = [column for column in self._proposal.checks if is_number(column.cell(cells))]
        shares = [values.amount(text_of(each.cell(cells))) / (values.check_time(each) or 1) for each in filled]
        return len(shares) > 1 and all(0.5 < share < 1.5 for share in shares) and shares[-1] < 1

    def _puts_off_a_check(self, number: int, cells: Cells) -> bool:
        """Whether a row of dates under a grid's titles calls some of them planned, and not all."""
        texts = [text_of(column.cell(cells)) for column in self._proposal.checks if column.sample]
        planned = [bool(finder("titles.planned").search(plain(text))) for text in texts if text]
        return number > self._proposal.table.header_row and any(planned) and not all(planned)

    def _starts_another_table(self, number: int, cells: Cells) -> bool:
        unit = self._proposal.needs.time_unit
        texts = [text for text in map(text_of, cells) if text and ":" not in text]
        meanings = [read_title(text, unit) for text in texts]
        titles = [title.kind or " " in title.check_time for title in meanings]  # A bare number is no check's time.
        is_among_results = number > self._proposal.table.header_row and any(e.row > number for e in self._body.events)
        return is_among_results and len(titles) > 1 and all(titles)

    def _speaks_of_one_unit(self, number: int, cells: Cells) -> bool:
        """A footer that singles out some units has something to say of them, in whatever language."""
        line = line_of(cells)
        if number < self._proposal.table.header_row or not re.search(r"\d", line) or sounds_routine(line):
            return False
        if line.isdecimal() and cells[0] != "" and self._proposal.table.columns[0].kind == "index":
            return False  # A numbered row that was left empty.
        words = {name_key(word) for word in re.findall(r"[A-Za-z\d_-]+", line) if not word.isdigit()}
        named = [event for event in self._log.events if name_key(event.unit) in words]
        ends = {event.unit for event in [*self._log.events[:1], *self._log.events[-1:]]}
        is_of_all = len(ends) > 1 and ends <= {event.unit for event in named}  # As "A1 to A59" is.
        is_of_a_good_one = bool(named) and not is_of_all and all(event.state in ALIVE for event in named)
        return is_of_a_good_one or self._cites_a_missing_unit(line)

    def _cites_a_missing_unit(self, line: str) -> bool:
        """As "Sample 27 made up with no. 60" does, under a list that goes from 26 to 28."""
        ends = (re.search(r"\d{1,9}$", event.unit) for event in self._log.events)
        listed = {int(end[0]) for end in ends if end}
        cited = map(int, re.findall(r"(?<![\d.,:/])(?<!\d-)\d{1,9}(?![\d.,:/-]\d|\d)", line))
        return any(each not in listed and {each - 1, each + 1} <= listed for each in cited)

    def _with_counts_added(self, cells: Cells) -> Cells:
        """Under a grid, "Failures,0,1,0" gives the number at each check."""
        label, *counts = [text_of(cell) for cell in cells if text_of(cell)]
        if len(counts) < 2 or not all(count.isdecimal() for count in counts):
            return cells
        return [label, str(sum(map(int, counts))) if label_kind(label) == "failed" else counts[-1]]

    def filled(self, cells: Cells, *roles: str) -> list[str]:
        columns = [column for role in roles for column in self._proposal.roles.get(role, ())]
        return [text_of(column.cell(cells)) for column in columns if not is_blank(column.cell(cells))]

    def _refuse_lost_failure(self, number: int, cells: Cells) -> None:
        """A failure that is in the wrong place must not leave the verdict at accept."""
        table, line = self._proposal.table, line_of(cells)
        place = f"{table.sheet.name}, row {number}"
        is_failed = any(state_in_words(text) == "failed" for text in self.filled(cells, "state"))
        is_timed = any(map(is_number, self.filled(cells, "time", "total_time")))
        is_whole = is_timed if self._proposal.needs.timed else len(cells) == len(table.columns)
        if number < table.header_row and is_failed and is_whole and not self._is_labelled(cells):
            raise LogError(
                f"{place}: there is a failure above the header in row {table.header_row}. Move the header up."
            )
        if len(self.filled(cells, "state")) > 1 and label_kind(cells[0]) == "state" and not self._log.events:
            raise LogError(f"{place}: the results run across the sheet. Turn it round, so that each unit has a row.")
        is_alone = sum(not is_blank(cell) for cell in cells) == 1
        if number > table.header_row and is_alone and re.search(r"[;\t|]\s*\d", line):
            raise LogError(f'{place}: "{brief(line)}" has other separators than the header. Type the row again.')
        names_failure = any(state_in_words(word) == "failed" for word in line.split()) and tells_of_trouble(line)
        is_plain = not self._is_labelled(cells) and not states_a_rule("", line)
        if number > table.header_row and is_alone and names_failure and is_plain and not self.failures:
            raise LogError(
                f'{place}: "{brief(line)}" tells of a failure that no row has. '
                f'Give it one, or add --ignore "row {number}".'
            )

    def _is_labelled(self, cells: Cells) -> bool:
        first = cells[first_filled(cells)]
        return bool(label_kind(first)) or str(first).startswith("#")

    def _looks_like_result(self, number: int, cells: Cells) -> bool:
        first = text_of(cells[first_filled(cells)])
        has_state = any(map(state_in_words, self.filled(cells, "state")))
        first_column = [cell for cell in self._proposal.table.columns[0].sample if text_of(cell).casefold() != "n"]
        is_unlike_results = is_wordy(first) and bool(first_column) and not any(map(is_wordy, first_column))
        if (is_a_failure(first) and has_state) or any(map(is_ditto, self.filled(cells, "state"))):
            return True
        if label_kind(first) or (is_unlike_results and not has_state):
            return False
        if number < self._proposal.table.header_row:
            return has_state and len(self.filled(cells, "state", "unit", "time", "total_time", *COUNT_ROLES)) > 1
        names = self.filled(cells, "unit", "lot", "station")
        # A name is a word or two with a digit in it. "Signed by the operator" and "Page 1 of 2" are none.
        has_name = any((len(name.split()) == 1 and name.isascii()) or _is_short_with_digit(name) for name in names)
        return has_state or has_name or any(map(is_number, self.filled(cells, "time", "total_time", *COUNT_ROLES)))

    def problem_of_field(self, number: int, label: str, value: str) -> str:
        """`number` is the field's row, or 0 if it is on another sheet."""
        title = read_title(label, self._proposal.needs.time_unit)
        whole_number = re.fullmatch(r"(\d{1,7})(?: ?[^\W\d]+)?", value)
        tally = "failed" if title.kind == "failures_so_far" else title.kind
        if tally in TALLIES and whole_number:
            return self.problem_of_tally(tally, int(whole_number[1]))
        if problem := StatedUnits(self._proposal).problem(number, label, value):
            return problem
        if label_kind(label) == "statistic" and is_number(value):
            return ""
        if self._is_behind_the_rows(label, value):
            return "shows a test that has not got as far as its rows. Delete any result that was filled in ahead"
        if self._gives_fewer_units(label, value):
            return "gives fewer units than the rows. See that each row is another unit"
        if title.kind in NAMES and re.fullmatch(r"\S*\d\S*", value) and self._may_be_one_unit(title.kind, value):
            return "names one unit, so the rows may all be about it. Give each row its unit's name"
        part = re.search(r"(\d+) (?:out )?of (\d+) \w", value)
        if part and int(part[1]) < int(part[2]) and not self.failures:
            return "tells of units that the results may lack. See that they show each"
        return self._problem_of_words(title.kind, label, value)

    def _problem_of_words(self, kind: str, label: str, value: str) -> str:
        """`kind` is that of the label, read as a title."""
        text = self._less_what_is_known(f"{label} {value}")
        if kind == "step":  # In "Test: luer leak", a leak is what was looked for.
            text = finder("remarks.sought").sub("", text)
        lists_failures = (
            is_a_failure(label) and not is_blank(value) and code_of(value) not in spellings("cells.nothing")
        )
        is_a_no = code_of(value) in spellings("cells.no") | spellings("cells.cross")
        if is_a_no and kind in ("state", "loose_state"):
            return "may give a failed result for the whole test. See that the results show it"
        if (value or kind != "failed") and (lists_failures or tells_of_trouble(text) or is_a_failure(value)):
            return "tells of a failure. See that the results show it"
        if kind == "cause" and re.search(r"[1-9]", value) and not self.failures:
            return "may tell of a failure. See that the results show it"
        is_a_reading = is_number(value) and not is_date(value) and value != str(self.units)  # Unlike "Loaded: 100".
        is_a_start_reading = kind == "start" and is_a_reading and not self._proposal.has("start")
        is_lost_time = (kind == "downtime" or is_a_start_reading) and re.search(r"[1-9]", value)
        is_an_upset = kind != "downtime" and tells_of_upset(text, self._proposal.needs.timed)
        if is_lost_time or (is_an_upset and not self.failures):
            return "may bear on the results. See that they allow for it"
        if label and not kind and re.fullmatch(r"[1-9]\d?", value) and label_kind(label) != "statistic":
            return "has a number that was not read. If it counts failures, log them"
        return ""

    def _gives_fewer_units(self, label: str, value: str) -> bool:
        """As "Sample: 10 pouches, three strips from each" does above 30 rows."""
        counted = re.match(r"(\d{1,5}) ([^\W\d]{4,})\W+\w", value)
        is_of_units = read_title(label, None).kind in (*NAMES, "tested", "count")
        is_a_part = finder("parts.each").search(plain(value))
        if not (counted and is_of_units and is_a_part and self.units) or finder("titles.lot").search(plain(value)):
            return False
        return int(counted[1]) < self.units

    def _less_what_is_known(self, text: str) -> str:
        """Without the test's own name, and without a number of failures that the rows have."""
        name = f" {plain(self._proposal.needs.title)} "
        if len(name.split()) > 2:
            text = re.sub(rf"^\s*{re.escape(self._proposal.needs.title)}", " ", text, flags=re.IGNORECASE)
        last_words = text.split()[-3:]
        if len(last_words) == 3 and f" {plain(' '.join(last_words))} " in name and not re.search(r"\d", text):
            text = " ".join(text.split()[:-3])
        tally = finder("titles.failed", before=rf"(?<![\d.,/]){self.failures} ?")
        return tally.sub(" ", text) if self.failures else text

    def _is_behind_the_rows(self, label: str, value: str) -> bool:
        """As "Status: in progress" is above units that passed, and "Chamber clock: 640" above 1000 hours."""
        if label and code_of(re.sub(r"[(（].*", "", value)) in spellings("cells.unfinished"):
            return self.states["passed"] > 0 and not self.states["running"]
        if self._log.total_time or not self._proposal.needs.timed or not re.fullmatch(r"\d[\d.,]* ?[^\W\d]*", value):
            return False
        name = plain(re.sub(r"\(.*", "", label))
        is_of_trouble = finder("titles.failed", "titles.downtime").search(name)
        is_a_clock = finder("titles.meter", "parts.so_far", after="$").search(name) and not is_of_trouble
        longest = max((event.time for event in self._log.events), default=0)
        return bool(is_a_clock) and 0 < self._body.values.amount(value) < longest and not self._proposal.has("start")

    def problem_of_tally(self, kind: str, stated: int) -> str:
        states = self.states
        if kind == "failed":
            shown = [states["failed"], self.failures]
        elif self.units is None or self._log.elapsed is not None:
            return ""  # The log need not list every unit.
        elif kind == "passed":
            shown = [states["passed"], states["passed"] + states["running"] + states["suspended"]]
        else:
            shown = [self.units, self.units - states["removed"] - states["non-relevant"]]
        return "" if stated in shown else f"says {stated}, but the results add up to {shown[0]}. Mend one of them"

    def _may_be_one_unit(self, kind: str, name: str) -> bool:
        is_one_name = kind in ("serial", "unit") and not re.search(r"\d\D*[-–~,]\D*\d", name)
        return is_one_name and not self._proposal.has("unit", "count", "tested") and (self.units or 0) > 1


def _is_short_with_digit(name: str) -> bool:
    return len(name.split()) <= 2 and bool(re.search(r"\d", name))
