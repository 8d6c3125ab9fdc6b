"""The words that logs use for columns, states and units. docs/logs.md lists the main ones for users."""

import re
import unicodedata
from functools import lru_cache

from .log import State


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words, without punctuation."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",")]


SECONDS = {
    word: seconds
    for seconds, words in {
        1: "s, sec, secs, second, seconds, 초",
        60: "min, mins, minute, minutes, 분",
        3600: "h, hr, hrs, hour, hours, std, stunden, heures, 시간",
        86400: "d, day, days, 일",
    }.items()
    for word in _words(words)
}
# Units that are never converted. Each maps to the name that its other spellings share.
OTHER_UNITS = {
    word: _words(words)[0]
    for words in (
        "cycles, cycle, cyc, cycs",
        "km, kms, kilometres, kilometers, kilometre, kilometer",
        "miles, mile, mi",
        "weeks, week, wk, wks",
        "months, month, mo",
        "years, year, yr, yrs",
        "ms, msec, milliseconds",
        "operations, operation, ops",
        "revolutions, revolution, revs",
        "actuations, actuation",
    )
    for word in _words(words)
}

# For each role, its names from the surest to the loosest. A looser name is used only if no surer one is there.
COLUMNS: dict[str, list[list[str]]] = {
    "state": [
        ["state"],
        _words(
            "status, result, results, outcome, f s, s f, f or s, state f or s, state f s, f c, c f, p f, pass fail, "
            "pass or fail, censor, censoring, censor code, censoring code, censoring indicator, censoring column, "
            "test result, unit status, unit state, final state, end state, test status, 상태, 결과"
        ),
        _words("censored, suspended, failed, fail, passed, pass, survived, is failed, is censored"),
        _words("event, event type, failure, category, condition, disposition, verdict, type, code, c"),
    ],
    "time": [
        _words(
            "time, age, life, lifetime, life time, duration, run time, runtime, running time, test time, time on test, "
            "on test, operating time, operating, run, running, test, elapsed, elapsed time, state end time, "
            "event time, "
            "event times, times, time to f or s, time to failure or suspension, time to event, time to failure, "
            "to failure, ttf, failure time, failure times, time failed, fail time, time of failure, at failure, "
            "test duration, mileage, distance, unit time, time at event"
        ),
        _words("end time, reading, meter, meter reading, clock, clock reading, x, t"),
    ],
    "total_time": [
        _words(
            "total time, total, total test time, total test, total operating time, total operating, total run time, "
            "total time on test, cumulative, cumulative time, cumulative test time, cumulative test, cum time, cum, "
            "cumulative operating time, accumulated, accumulated time, accumulated test time, ttt"
        )
    ],
    "last_ok": [
        _words(
            "last ok, lastok, last ok time, last ok at, last inspected, last inspection, last inspection time, "
            "last good, last good time, last known good, last known ok, last seen, last seen ok, last seen working, "
            "last working, last checked, last check, last good reading, last good check, last ok reading, state "
            "start time, last pass, last passed, previous inspection, ok at, xl"
        )
    ],
    "count": [
        _words(
            "count, counts, qty, quantity, freq, frequency, number in state, number in group, number of units, "
            "no of units, num units, unit count, n units, number of events, number of items, pcs, pieces, 수량"
        ),
        _words("n, units, number"),
    ],
    "unit": [
        _words("serial, serial number, serial no, serial nr, serial num, sn, s n, unit serial, 일련번호"),
        _words("unit, unit id, unit no, unit number, unit name, dut, uut, 시료"),
        _words("id, sample, sample id, sample no, sample number, specimen, specimen id, device, device id"),
    ],
    "time_unit": [_words("time unit, time units, uom, unit of time, unit of measure")],
    "stage": [["stage"]],
    "note": [["note"], _words("notes, comment, comments, remark, remarks, 비고")],
}
TIMED_ROLES = ("time", "total_time", "last_ok")

# Sheets with a column of times, or of counts, for each state: (state, its column, the column that counts it).
TIME_LISTS: list[tuple[State, list[str], list[str]]] = [
    ("failed", _words("failures, time failed, failure time, failure times, time to failure"), ["number of failures"]),
    ("suspended", _words("right censored, suspensions"), ["number of right censored"]),
]
COUNT_LISTS: list[tuple[State, list[str]]] = [
    ("passed", _words("passed, pass, passes, successes, good")),
    ("failed", _words("failed, fail, fails, failures, defectives")),
]

_STATE_WORDS: dict[State, str] = {
    "failed": "failed, fail, fails, failure, f, broken, broke, dead, defective, defect, degraded, ng, nok, not ok, "
    "no go, reject, rejected, bad, 고장, 불합격, 불량",
    "running": "running, run, on test, in test, testing, operating, working, alive, active, in progress, ongoing, "
    "still running, still on test, 진행, 진행중",
    "suspended": "suspended, suspension, suspend, susp, s, censored, censor, cens, c, right censored, right cens, rc, "
    "uf, unfailed, stopped, 중단",
    "passed": "passed, pass, p, survived, survivor, survive, success, ok, good, go, not failed, no failure, no fail, "
    "did not fail, completed, complete, accept, accepted, 합격, 정상",
    "removed": "removed, remove, withdrawn, withdrew, withdrawal, scrapped, 제거",
}
STATES: dict[str, State] = {word: state for state, words in _STATE_WORDS.items() for word in _words(words)}

ANSWERS = {"yes": True, "y": True, "true": True, "no": False, "n": False, "false": False}
# Headers that ask a question, and whether yes means failed.
QUESTIONS = {
    **dict.fromkeys(_words("failed, fail, failure, is failed"), True),
    **dict.fromkeys(_words("censored, suspended, survived, passed, pass, is censored"), False),
}
STAGES = {"first": 1, "i": 1, "second": 2, "ii": 2, "replacement": 0, "spare": 0}
TESTED = _words("tested, qty tested, units tested, number tested, no tested, sample size, trials, inspected")
# Words for what many units share, so that a repeat in such a column is no second reading of one unit.
GROUPINGS = frozenset(
    _words(
        "lot, batch, subset, group, date, day, week, shift, operator, technician, inspector, test, run, order, job, "
        "project, part, product, model, type, supplier, vendor, site, line, rig, chamber, oven, bench, rack, fixture, "
        "equipment, stress, temperature, temp, voltage, load, mode, phase, extra, tl, tr"
    )
)
BLANKS = frozenset(["", "-", "–", "—", "*", "na", "n/a", "nan", "none", "null", "#n/a"])


def is_unit(word: str, time_unit: str | None = None) -> bool:
    """Whether a plain word is a known unit, or the plan's own."""
    return word in SECONDS or word in OTHER_UNITS or (bool(word) and word == plain(time_unit or ""))
