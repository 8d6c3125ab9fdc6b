"""The kind of column that a title names, once it has lost its unit."""

import re

from .remarks import tells_of_trouble, tells_of_upset
from .vocabulary import WORDS, finder, spelling, spellings

NAMES = ("serial", "unit", "thing", "id")
"""The kinds that name a unit, from the surest to the loosest."""
TIMES = (
    "time", "loose_time", "meter", "reading", "total_time", "failure_time", "suspension_time", "last_ok",
    "lower", "upper",
)  # fmt: skip
OTHER_KINDS = {
    "total": "a total of anything",
    "failures_so_far": "a running total of failures",
    "station_time": "the time of one numbered station",
    "some_time": "anything else in a unit of time",
    "number_of": "the number or the code of something that is not known",
    "names": "the names of several units",
    "lowest": "a lower limit",
    "highest": "an upper limit",
    "limit": "a limit on either side",
}
HARMLESS = ("index", "date", "harmless", "measurement", "planned", "period")
# A longer title is of one of these kinds if its last word is: "Chamber temperature", "Leak test result".
_BY_LAST_WORD = ("cause", "state", "date", "note", "measurement", "harmless", "lot", "holder", "station", "step")


def without(name: str, *lists: str) -> str:
    """The name without digits, and without the words of these lists."""
    return " ".join(finder(*lists).sub(" ", re.sub(r"\d+", " ", name)).split())


def listed_kind(name: str) -> str:
    """The kind of a name that a language file has word for word."""
    return WORDS.titles.get(spelling(name), "") if name else ""


def kind_of(name: str) -> str:
    """`name` is in plain words. The kind is empty if it is not known."""
    if not name or listed_kind(name):
        return listed_kind(name)
    unplanned = without(name, "titles.planned")
    if finder("titles.planned").search(name) and not _as_name(name) and (not unplanned or kind_of(unplanned)):
        return "planned"
    core = without(name, "parts.neutral")
    if spelling(core) in spellings("parts.total"):
        return "total"
    return (
        _as_count(name)
        or _as_name(name)
        or _as_clock(name, core)
        or listed_kind(re.sub(r"\d+", "", name))
        or listed_kind(core)
        or _as_plural(core)
        or _as_sighting(name)
        or _as_measurement(core)
        or _by_last_word(name, core)
        or _as_sort(name)
        or _as_lettered(name)
        or _as_sound_part(name)
        or _as_station_meter(name)
    )


def _as_measurement(core: str) -> str:
    """ "RPM initial", "Torque at start"."""
    return "measurement" if listed_kind(without(core, "titles.start", "titles.end")) == "measurement" else ""


def _as_plural(core: str) -> str:
    """ "Repairs" and "Deviations" are causes. "Serial numbers" and "Sample nos." are names."""
    kind = listed_kind(core.removesuffix("s"))
    if kind in ("serial", "unit", "id") or listed_kind(core.removesuffix(" range")) in NAMES:
        return "names"
    return kind if kind == "cause" else ""


def _as_sighting(name: str) -> str:
    """ "Drop observed" and "Loose parts found" ask whether something went wrong."""
    return "cause" if finder("parts.sighted", before=r"\w ?", after="$").search(name) else ""


def _as_sort(name: str) -> str:
    """ "Separation type" is harmless only if every unit has the same."""
    return "sort" if name.endswith(" type") else ""


def _as_lettered(name: str) -> str:
    """ "Chamber C" is harmless, whether C is its name or its unit."""
    return "harmless" if listed_kind(re.sub(r" [a-z]$", "", name)) == "harmless" else ""


def _as_station_meter(name: str) -> str:
    """ "Rig 1 meter" or "Rig 1 run time"."""
    clocks = ("titles.meter", "titles.time")
    is_a_meter = re.search(r"\d", name) and finder(*clocks).search(name)
    return "station_time" if is_a_meter and listed_kind(without(name, *clocks)) == "station" else ""


def _as_sound_part(name: str) -> str:
    """ "Housing intact" and "Display OK" ask whether a unit passed."""
    part, _, state = name.rpartition(" ")
    is_sound = spelling(state) in spellings("parts.sound")
    return "passed" if is_sound and part and not finder("remarks.denied_by_word_before").search(part) else ""


def _as_count(name: str) -> str:
    """ "Qty failed", "Units tested"."""
    kind = listed_kind(without(name, "parts.counting")) or listed_kind(without(name, "parts.counting", "parts.neutral"))
    if listed_kind(without(name, "parts.so_far", "parts.counting")) == "failed" and finder("parts.so_far").search(name):
        return "failures_so_far"
    if finder("parts.so_far").search(name) and listed_kind(without(name, "parts.so_far", "parts.counting")) == "tested":
        return "share"  # "Tested to date" is no date, and is never harmless.
    things, _, verb = name.partition(" ")
    if not kind and things.endswith("s") and verb and kind_of(things) in ("", *NAMES):
        kind = listed_kind(verb if verb.endswith("ed") else f"units {verb}")  # "Cans tested", "Radios on test".
    return kind if kind in ("failed", "passed", "tested", "cause") else ""


def _as_name(name: str) -> str:
    """ "Pump ID" names a unit, and "Chamber no." a chamber."""
    naming = finder("parts.naming", after="$").search(name)
    if naming is None or naming.start() == 0:
        return ""
    owner = name[: naming.start()].strip()
    kind = kind_of(owner)
    if listed_kind(naming[0]) == "serial" and kind in ("", "harmless", *NAMES) and not _is_equipment(owner):
        return "serial"
    if kind in (*NAMES, "lot", "station", "holder", "step", "cause", "period", "index"):
        return kind
    if kind == "failed":
        return "cause"
    if kind in ("state", "loose_state") and naming[0] == "code":
        return kind
    if kind in (*HARMLESS, "inspection", "loose_state", "sort", "time"):
        return "harmless"
    if kind:
        return ""
    return "id" if listed_kind(naming[0]) == "id" else "number_of"


def _is_equipment(owner: str) -> bool:
    return kind_of(owner) == "harmless" and spelling(owner) not in spellings("parts.product")


def _as_clock(name: str, core: str) -> str:
    """A word for a time, a meter or a date, with one that says which: "Hour meter at start"."""
    clocks = ("titles.time", "titles.meter", "titles.reading", "titles.date")
    if not finder(*clocks).search(name):
        return "downtime" if finder("titles.downtime", after="$").search(core) else ""
    if listed_kind(without(name, "titles.time")) == "cause":
        return "cause"  # "Repair time".
    rest = without(name, *clocks, "parts.neutral")
    if finder("titles.downtime").search(name) and not finder("titles.date").search(name):
        return "downtime"
    if listed_kind(rest) in ("start", "end", "lower", "upper"):
        return listed_kind(rest)
    if finder("titles.date").search(name):
        return "cause" if _is_alarming(name) else "date"
    if rest and not without(rest, "parts.total"):
        return "total_time"
    if listed_kind(rest) == "failed":
        return "failure_time"
    is_of_a_place = listed_kind(rest) in ("station", "holder") and not re.search(r"\d", name)
    if is_of_a_place and finder("titles.meter").search(name):
        return "meter"
    if not rest:
        return next((kind for kind in ("meter", "time", "reading") if finder(f"titles.{kind}").search(name)), "")
    return ""


def _is_alarming(name: str) -> bool:
    return tells_of_trouble(name) or tells_of_upset(name)


def _by_last_word(name: str, core: str) -> str:
    # In "Date of test" the word that counts comes first.
    head = re.split(r" (?:of|at|in|for|during) ", name)[0]
    for words in (core, without(head, "parts.neutral")):
        ends = ((finder(f"titles.{kind}", after="$").search(words), kind) for kind in _BY_LAST_WORD)
        found = [(len(end[0]), kind) for end, kind in ends if end]
        if found:
            kind = max(found, key=lambda pair: pair[0])[1]
            return "cause" if kind not in ("state", "measurement") and _is_alarming(name) else kind
    return "cause" if tells_of_trouble(name) else ""
