"""What a column's title says, by its words alone. The proposal weighs this against the cells under it."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

import attrs

from .cells import is_clock_format, is_number
from .kinds import HARMLESS, NAMES, TIMES, kind_of, listed_kind, without
from .vocabulary import WORDS, finder, is_measure, is_unit, leading_unit, plain, spelling, spellings, unit_name

_ON_A_CLOCK = (*TIMES, "start", "end", "downtime", "planned", "station_time")
_RESULTS = ("state", "loose_state", "sort", "failed", "passed", "censored")
_COUNTS = ("count", "loose_count", "tested", "failed", "passed")
# In brackets these are part of the name, not a unit: "Hours (planned)".
_WHICH_TIME = ("parts.neutral", "parts.total", "titles.planned", "titles.start", "titles.end", "titles.time")
_OF_ONE_PERIOD = ("parts.neutral", "parts.each_period")
# Units of time that may be something else: "Min force", "Valve tag".
_ALSO_PLAIN_WORDS = ("min", "s", "d", "day", "week", "tag")
_BRACKETS = re.compile(r"[(\[{【]([^)\]}】]*)[)\]}】]")
_MULTIPLES = {"k": 10**3, "K": 10**3, "M": 10**6, "万": 10**4, "萬": 10**4, "만": 10**4}
_SHORT_NUMBER = re.compile(r"(?<![\w.,])(\d+(?:\.\d+)?)([kKM](?= )|[万萬만])")
_CJK = "[\u2e80-\ud7ff]"
_SCRIPT_CHANGE = re.compile(rf"\n| / | \| |(?<={_CJK})[\s/]*(?=[A-Za-z])|(?<=[A-Za-z.])[\s/]*(?={_CJK})")


@attrs.frozen
class Title:
    kind: str = ""
    """A key of [titles] in the language files; one of kinds.OTHER_KINDS; or empty if it is not known."""
    unit: str = ""
    """The unit of time that it names. For a time, this is whatever stands in its brackets."""
    check_time: str = ""
    """The time of the check that it names, such as "168 h"."""
    measured: bool = False
    """Whether it names a physical unit."""


@lru_cache(maxsize=4096)
def read_title(text: str, time_unit: str | None) -> Title:
    """`time_unit` is the plan's, which is a unit even if no language lists it."""
    text = unicodedata.normalize("NFKC", text).strip()
    if not 0 < len(text) < 100:
        return Title()
    if is_number(text):
        return Title(check_time=text)
    text = _per_period(text).replace("#", " no ").replace("%", " percent ").replace("(°)", "(deg)")
    whole = spelling(text)
    if whole in WORDS.titles and WORDS.titles[whole] != "measurement":
        return Title(WORDS.titles[whole], unit=whole if whole in WORDS.units else "")
    title = _check(text, time_unit) or _in_one_language(text, time_unit) or Title()
    is_vague = title.kind in ("", "number_of", "some_time") or (title.kind == "cause" and not title.unit)
    is_vague |= title.kind == "harmless" and bool(re.search(_CJK, text))  # Its last word may be the translation's.
    if is_vague and not title.check_time:
        return _as_rate(text, time_unit) or _in_two_languages(text, time_unit) or title
    return title


def _as_rate(text: str, time_unit: str | None) -> Title | None:
    """The unit in "Vib mm/s" is the whole ratio, and no time."""
    rate = re.fullmatch(r"(.*\S)\s+((?=.{4})(\w+)/\w+)", text)
    return _in_one_language(f"{rate[1]} ({rate[2]})", time_unit) if rate and is_measure(plain(rate[3])) else None


def is_for_one_period(text: str) -> bool:
    """Whether a title says that its times start afresh in each row, as "Hours this week" does."""
    return bool(finder("parts.each_period").search(plain(_per_period(text))))


def _per_period(text: str) -> str:
    """ "Hours/week" as "Hours per week"."""
    before, _, period = text.rpartition("/")
    per = f"per {plain(period)}"
    return f"{before} {per}" if before and spelling(per) in spellings("parts.each_period") else text


def names_an_exposure(text: str) -> bool:
    """Whether a title gives a time, and says no more than what the unit went through: "Power-on hours"."""
    name = plain(_BRACKETS.sub(" ", text))
    rest = _beside_exposure(name)
    has_a_time = is_unit(rest) or (not rest and bool(finder("titles.time").search(name) or _BRACKETS.search(text)))
    return rest != name and has_a_time


def _beside_exposure(name: str) -> str:
    return without(name, "parts.neutral", "parts.exposure", "parts.so_far", "titles.time")


def _check(text: str, time_unit: str | None) -> Title | None:
    """The title of a column for one check: "168 h", "Result at 500 hrs", "Week 2"."""
    text = _SHORT_NUMBER.sub(_in_full, text)
    number = r"\d[\d,.]*(?<![,.])"
    amount_first = re.finditer(rf"(?<![A-Za-z\d.,])[tT]?(?P<amount>{number})\s*(?P<unit>[^\W\d_]+)", text)
    unit_first = re.finditer(rf"(?P<unit>[^\W\d_]+)[)\]]?\s*(?P<amount>{number})$", text)
    for found in [*amount_first, *unit_first]:
        unit = leading_unit(plain(found["unit"]), time_unit)
        if not unit or (unit.isascii() and len(unit) == 1 and re.match(r"[)\] ]*\d", text[found.end("unit") :])):
            continue  # "S1" and "26D0077" are names.
        rest = read_title(f"{text[: found.start()]} {text[found.end() :]}".strip(" ()[]@="), time_unit)
        follows_a_noun = rest.kind in ("station", "holder", "thing", "unit") and re.search(
            r"\w[ _-]*$", text[: found.start()]
        )
        if (
            follows_a_noun
            and found.start("amount") < found.start("unit")
            and re.fullmatch(r"0?\d|1\d|20", found["amount"])
        ):
            return Title("station_time", unit)  # In "Rig 1 hours" the number is the rig's.
        scales_a_time = rest.kind in TIMES and text[: found.start()].endswith(("(", "["))  # As in "Time (1000 h)".
        if not scales_a_time:
            kind = "" if rest.kind in (*TIMES, "some_time") else rest.kind
            return Title(kind, check_time=f"{found['amount']} {unit}", measured=rest.measured)
    return None


def _in_full(number: re.Match[str]) -> str:
    return f"{(Decimal(number[1]) * _MULTIPLES[number[2]]).normalize():f} "


def _in_one_language(text: str, time_unit: str | None) -> Title | None:
    aside = " ".join(map(plain, _BRACKETS.findall(text))).removeprefix("in ")
    name = plain(_BRACKETS.sub(" ", text))
    aside_is_time = is_unit(aside, time_unit) or is_clock_format(aside)
    measured = bool(aside) and not aside_is_time and is_measure(_beside_limit(aside).partition(" ")[0])
    if aside and not aside_is_time and not measured and not without(aside, *_WHICH_TIME):
        return _in_one_language(f"{name} {aside}", time_unit) or _in_one_language(name, time_unit)
    if limit := _as_limit(name, measured):
        return Title(limit, measured=measured)
    if finder("titles.unit_hours").search(name) and not without(name, "titles.unit_hours", *_OF_ONE_PERIOD):
        return Title("unit_hours")
    kind = listed_kind(name)
    unit = aside
    if not kind or (kind in ("period", "time") and is_unit(name) and not aside):
        name, own_unit = _without_unit(name, time_unit)
        if own_unit:
            agrees = not aside or unit_name(aside) == unit_name(own_unit) or is_clock_format(aside)
            return _timed(name, own_unit if agrees else f"{own_unit} {aside}")
        kind = kind_of(name)
    if aside_is_time:
        return _timed(name, _beside_hidden_unit(name, unit))
    if measured or (not kind and _ends_in_measure(name)):
        return _measured(kind, aside, name)
    # A language that joins its words hides the unit inside one. In a pass/fail test it may count the trials.
    if not kind and time_unit and names_an_exposure(name):
        return Title("some_time", _beside_exposure(name))
    if not kind:
        return None
    is_a_time = kind in _ON_A_CLOCK or (kind == "cause" and finder("titles.time").search(name))  # "Repair time".
    return Title(kind, unit=unit if is_a_time else "")


def _beside_limit(aside: str) -> str:
    """ "max 0 5 ml min" as "ml min"."""
    return finder("parts.lowest", "parts.highest", before="^", after=r"(?: \d+)+ ").sub("", aside)


def _beside_hidden_unit(name: str, unit: str) -> str:
    """A language that joins its words may hide another unit in one, as "Betriebsstunden (Woche)" does."""
    hidden = (word for word in WORDS.units if len(word) > 4 and name.endswith(word))
    other = next((word for word in hidden if unit_name(word) != unit_name(unit) and is_unit(unit)), "")
    return f"{other} {unit}".strip()


def _as_limit(name: str, measured: bool) -> str:
    """As in "LSL", "Low limit" or "Max (mA)". "Min" alone is minutes, and "Lower" the end of an interval."""
    if not name or without(name, "parts.lowest", "parts.highest", "parts.limit"):
        return ""
    if not measured and (is_unit(name) or listed_kind(name) in ("lower", "upper", "harmless")):
        return ""
    return next((kind for kind in ("lowest", "highest", "limit") if finder(f"parts.{kind}").search(name)), "")


def _without_unit(name: str, time_unit: str | None) -> tuple[str, str]:
    """ "test hours" as "test" and "hours". "Min force" is no time, and a lone letter is seldom a unit."""
    own = re.escape(plain(time_unit or "") or "hours")
    name = (
        finder("parts.neutral").sub(lambda found: "" if " " in found[0] else found[0], name).strip() or name
    )  # "this week"
    units = [word for word in re.findall(rf"\b{own}\b|s n\b|\w+", name) if is_unit(word, time_unit)]
    if len(units) != 1 or (name == units[0] and name.isascii() and len(name) == 1 and name != "h"):
        return name, ""
    rest = " ".join(re.sub(rf"\b(in |number of |no of )?{re.escape(units[0])}\b", " ", name).split())
    if kind_of(rest) in ("measurement", "harmless", "index", "date", *NAMES) and units[0] in _ALSO_PLAIN_WORDS:
        return name, ""
    return rest, units[0]


def _timed(name: str, unit: str) -> Title:
    """The title of a column that is known to be in a unit of time."""
    kind = kind_of(name)
    if kind in _ON_A_CLOCK:
        return Title(kind, unit)
    if not without(name, "parts.neutral", "parts.counting") and not finder("parts.total").search(name):
        return Title("time", unit)
    if not without(name, "parts.neutral", "parts.total", "titles.time"):
        return Title("total_time", unit)
    if kind == "failed":
        return Title("failure_time", unit)
    if kind == "cause" and not listed_kind(name) and finder("titles.time").search(name):
        return Title("cause", unit)
    if name in WORDS.units:
        return Title("time", f"{name} {unit}")
    unlettered = re.sub(r"(?<![a-z])[a-z](?![a-z])", " ", name)  # As in "Bench A".
    is_labelled = unlettered != name or re.search(r"\d", name)
    if is_labelled and (kind or listed_kind(without(unlettered, "titles.time", "titles.meter", "parts.neutral"))) in (
        "station",
        *NAMES,
    ):
        return Title("station_time", unit)
    return Title("some_time", unit)


def _ends_in_measure(name: str) -> bool:
    """As in "Iout mA" and "Weight g". A last letter may be a label, as in "Group A", unless a quantity comes first."""
    *others, last = name.split() or [""]
    if len(last) == 1 and others and (last in "gvw" or kind_of(" ".join(others)) == "measurement"):
        return is_measure(last)
    return bool(others) and len(last) > 1 and last not in ("in", "ca", "pin") and is_measure(last)


def _measured(kind: str, aside: str, name: str) -> Title:
    if kind in _COUNTS and aside == "n":
        return Title(kind)
    if kind in ("state", "censored", "note") or (kind in _RESULTS and len(aside) == 1):
        return Title(kind, measured=True)  # "Result (N)" or "Fail (F)": only the cells can tell.
    is_progress = aside == "percent" and finder("states.passed").search(name)  # As in "Completed (%)".
    if is_progress or finder("titles.share", "titles.passed").search(name):
        return Title("share")
    if finder("titles.failed").search(name) or (aside == "percent" and finder("titles.cause").search(name)):
        return Title("cause")
    return Title("measurement", measured=True)


def _in_two_languages(text: str, time_unit: str | None) -> Title | None:
    """ "时间 Time (h)", "Prüfling / Sample" or "Ergebnis (Result)". The halves that are known must agree."""
    units = " ".join(found[0] for found in _BRACKETS.finditer(text) if _is_any_unit(plain(found[1]), time_unit))
    bare = _BRACKETS.sub(lambda found: " " if found[0] in units else f"\n{found[1]}\n", text)
    halves = [half for half in _SCRIPT_CHANGE.split(bare) if plain(half)]
    if len(halves) < 2:
        halves = [half for half in bare.split("/") if len(plain(half)) > 1]
    if len(halves) < 2:
        return None
    titles = [read_title(f"{half} {units}", time_unit) for half in halves]
    known = [title for title in titles if title.kind not in ("", "number_of", "some_time")]
    groups = {_group(title.kind) for title in known}
    if len(groups) != 1:
        return None
    return max(known, key=lambda title: (bool(title.unit), title.kind in ("state", "serial", "count", "tested")))


def _is_any_unit(word: str, time_unit: str | None) -> bool:
    return is_unit(word, time_unit) or is_clock_format(word) or is_measure(word)


def _group(kind: str) -> str:
    """Kinds that translate each other."""
    groups = (NAMES, HARMLESS, ("state", "loose_state", "inspection"), ("count", "loose_count", "tested"))
    return next((group[0] for group in groups if kind in group), kind)
