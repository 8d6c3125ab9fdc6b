"""What a remark means beside its row and the rest of the log. logs/remarks.py judges the words alone."""

import re
from collections import Counter, defaultdict
from functools import cached_property
from itertools import pairwise

from ...model.event import Event, name_key
from ..cells import text_of
from ..events import Body
from ..proposal import Proposal
from ..remarks import (
    gives_a_first_reading,
    gives_a_time_in_words,
    is_a_failure,
    is_ditto,
    says_a_meter_ran_on,
    says_a_meter_reads_high,
    sounds_routine,
    stated_times,
    tells_of_inability,
    tells_of_more_failures,
    tells_of_trouble,
    tells_of_upset,
    times_in,
)
from ..table import SAMPLE_ROWS
from ..vocabulary import finder, plain, stems, unit_name

_WORDS_OF_A_STORY = 8


class RowRemarks:
    def __init__(self, proposal: Proposal, body: Body) -> None:
        self._proposal = proposal
        self._body = body
        ended = [event for event in body.events if event.state in ("failed", "removed")]
        failures = [event for event in ended if event.state == "failed" or event.non_relevant]
        self.failed_rows = {event.row for event in failures}
        self.failures = sum(event.count for event in failures)
        self._failures_by_row: Counter[int] = Counter()
        for event in failures:
            self._failures_by_row[event.row] += event.count
        self._ended_names = {name_key(event.unit) for event in ended if event.unit}
        self.removed_rows = {event.row for event in ended if event.state == "removed"}
        self._has_ended = bool(ended)

    def hints_at_downtime(self, text: str) -> bool:
        has_a_length = stated_times(text) or self._proposal.has("downtime") or self._ignores_a_time
        tells_of_a_wait = says_a_meter_ran_on(text) or finder("remarks.waits").search(plain(text))
        is_vague = gives_a_time_in_words(text) or bool(tells_of_a_wait and not has_a_length)
        return self._proposal.needs.total_time and is_vague

    @cached_property
    def _ignores_a_time(self) -> bool:
        """The user has then said that the meters stood still."""
        return any(column.title.unit or column.holds_dates for column in self._proposal.ignored.columns)

    def tells_of_more(self, row: int, text: str) -> bool:
        is_one = self._events_by_row[row].count == 1
        said = plain(text.replace("#", " no "))
        numbered = finder("titles.failed", after=r" (?:no|nr|number) (\d{1,2})\b").search(said)
        if numbered and int(numbered[1]) > self.failures:  # As in "Failure no. 7", where the log has two.
            return True
        if len(_names_of_one_shape(text)) > self._failures_by_row[row] > 0 and not tells_of_upset(text):
            return True
        return (is_one and tells_of_more_failures(text)) or (
            self._names_another(row, text) and not tells_of_upset(text)
        )

    def is_worrying(self, row: int, text: str, why: str) -> bool:
        if why in ("setting", "read"):  # A step may be called "Leak", and a class "F".
            return is_a_failure(text)
        if why == "note" and self._proposal.needs.timed and self._doubts_the_time(text):
            return True
        if self._ended_names and _words_in(text) & self._ended_names:
            return False
        if self.blames_something_else(row, text):
            return False
        if tells_of_trouble(text) or tells_of_inability(text):
            return True
        if why == "note" and row not in self.removed_rows and self._tells_a_story(text):
            return True
        if why == "note" and (self._cuts_the_run(row, text) or (row - 1 in self.failed_rows and is_ditto(text))):
            return True
        is_expected = self._has_ended and not self._proposal.needs.total_time
        return not is_expected and row not in self._after_failures and tells_of_upset(text, self._proposal.needs.timed)

    def blames_something_else(self, row: int, text: str) -> bool:
        """As "socket broke" and "cracked in handling" do, for a unit that was removed."""
        causes = finder("titles.station", "parts.equipment", "remarks.outside_causes", "remarks.rig_parts")
        said = plain(text)
        return row in self.removed_rows and bool(causes.search(said) or self._equipment.intersection(said.split()))

    @cached_property
    def _equipment(self) -> set[str]:
        """The noun of each piece in the spec, such as "manifold", unless the product is called that too."""
        needs = self._proposal.needs
        pieces = (re.split(r" (?:with|for) ", plain(piece))[0] for piece in needs.equipment)
        nouns = {piece.rpartition(" ")[2] for piece in pieces}
        return {noun for noun in nouns if not stems(noun) & stems(needs.product) and len(noun) > 3}

    def _tells_a_story(self, text: str) -> bool:
        """A long remark about something in the procedure. Everyday remarks are short, or say that all is well."""
        words = plain(text).split()
        if len(words) < _WORDS_OF_A_STORY or self._procedure_words.isdisjoint(words):
            return False
        return not (sounds_routine(text) or finder("remarks.denied_by_word_before").search(" ".join(words)))

    @cached_property
    def _procedure_words(self) -> set[str]:
        needs = self._proposal.needs
        said = finder("parts.neutral", "parts.function_words").sub(
            "", plain(" ".join([*needs.failure_definition, *needs.conditions]))
        )
        return {word for word in said.split() if len(word) > 2 and word.isalpha()}

    def _doubts_the_time(self, text: str) -> bool:
        """As "silent for a few seconds" does, or "the meter read 310 at the start"."""
        if gives_a_time_in_words(text) and not sounds_routine(text):
            return True
        return (gives_a_first_reading(text) or says_a_meter_reads_high(text)) and self._has_one_row_for_each_meter

    @cached_property
    def _has_one_row_for_each_meter(self) -> bool:
        """Then no row is itself the first reading."""
        places = {event.row: self._body.place_of(event) or event.row for event in self._body.events}
        return not self._proposal.has("start") and len(set(places.values())) == len(places)

    @cached_property
    def _after_failures(self) -> set[int]:
        """In total time, a removal and a station's row after its failure are where a repair is expected."""
        events = self._body.events
        tracks: dict[str, list[int]] = defaultdict(list)
        for event in events:
            tracks[self._body.groups.get(event.row, ("", ""))[1]].append(event.row)
        repairs = {second for rows in tracks.values() for first, second in pairwise(rows) if first in self.failed_rows}
        return repairs | {event.row for event in events if event.state == "removed"}

    def _cuts_the_run(self, row: int, text: str) -> bool:
        """Whether a remark tells of something at a time before the end of its row's run."""
        times = [time for time in times_in(text) if _in_one_spelling(time) not in self._procedure_times]
        if not self._proposal.needs.timed:  # There is no run to compare with, but few good rows have cause to give one.
            return bool(times) and self._few_notes_give_times
        event = self._events_by_row.get(row) if times else None
        if event is None or event.state == "removed":
            return False
        return any(0 < self._body.values.amount(time) < event.time for time in times)

    @cached_property
    def _procedure_times(self) -> set[tuple[str, str]]:
        """Such as the 24 hours for which the units are to be conditioned."""
        return {_in_one_spelling(time) for line in self._proposal.needs.conditions for time in stated_times(line)}

    @cached_property
    def _few_notes_give_times(self) -> bool:
        notes = (text_of(cell) for column in self._proposal.roles["note"] for cell in column.sample)
        return 4 * sum(bool(times_in(note)) for note in notes) <= min(len(self._body.events), SAMPLE_ROWS)

    @cached_property
    def _events_by_row(self) -> dict[int, Event]:
        return {event.row: event for event in self._body.events}

    @cached_property
    def _working_names(self) -> set[str]:
        names = {name_key(event.unit) for event in self._body.events if re.search(r"\D\d|\d\D", event.unit)}
        return names - self._ended_names

    @cached_property
    def _working_by_number(self) -> dict[str, str]:
        """The good units by the number that their names end in, as "#12" cites SN-012."""
        names = {name_key(event.unit) for event in self._body.events} - self._ended_names
        return {found[1]: name for name in names if (found := re.search(r"([1-9]\d*)$", name))}

    def _names_another(self, row: int, text: str) -> bool:
        """Whether a remark speaks of a unit, other than its row's, that the log shows as good."""
        named = _words_in(text) & self._working_names if re.search(r"\d", text) else set()
        by_number = finder("titles.unit", "titles.id", "titles.serial", "titles.index", after=r" ?0*(\d+)\b")
        numbers = {found[1] for found in by_number.finditer(plain(text.replace("#", " no ")))}
        named |= {name for number in numbers if (name := self._working_by_number.get(number))}
        return bool(named) and row in self._events_by_row and named != {name_key(self._events_by_row[row].unit)}


def _names_of_one_shape(text: str) -> set[str]:
    """The units that start the items of a list, as in "U-15 (no output), U-02 (no output)"."""
    found = re.findall(r"(?:^|[,;&] ?| and )([A-Za-z]+-?)(\d+)(?= ?\(|:| [a-z])", text[:1000])
    return {stem + number for stem, number in found if stem == found[0][0]}


def _in_one_spelling(time: str) -> tuple[str, str]:
    amount, unit = time.split(" ", 1)
    return amount, unit_name(unit)


def _words_in(text: str) -> set[str]:
    return {name_key(word) for word in re.findall(r"[A-Za-z\d_-]+", text)}
