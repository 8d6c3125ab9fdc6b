"""The language files agree with each other, and titles and remarks are read by them. The sheets are made up."""

import contextlib
from collections import defaultdict

import pytest
from builders import design, example
from sheets import plan, table

import reliplan
from reliplan.logs.audit.fields import states_a_rule
from reliplan.logs.vocabulary import WORDS, languages, spelling

LANGUAGES = languages()


@pytest.mark.parametrize("table", ["titles", "states", "units"])
def test_a_word_has_one_meaning_in_all_languages(table):
    meanings = defaultdict(set)
    for language in LANGUAGES.values():
        for key, text in language.get(table, {}).items():
            for word in filter(str.strip, text.split(",")):
                meanings[spelling(word)].add(key)
    assert len(meanings) > 50
    assert {word: keys for word, keys in meanings.items() if len(keys) > 1} == {}


@pytest.mark.parametrize("name", LANGUAGES)
def test_a_language_has_only_the_keys_that_the_english_file_explains(name):
    english = LANGUAGES["en.toml"]
    tables = {table: entries for table, entries in LANGUAGES[name].items() if table != "compounds"}
    assert [key for table, entries in tables.items() for key in entries if key not in english[table]] == []


@pytest.mark.parametrize(
    ("title", "outcome"),
    [
        ("Connector leak verification", "accept"),
        ("Crack inspection record", "accept"),
        ("Leak testing failed on Monday", "hold"),
        ("Leak at inspection", "hold"),
    ],
)
def test_the_name_of_a_test_tells_of_no_failure(title, outcome):
    assert example("attribute").decide([[title], ["Result", "Qty"], ["Pass", "59"]]).outcome == outcome


@pytest.mark.parametrize(
    ("title", "time_unit", "outcome"),
    [
        ("Power-on hours", "hours", "accept"),
        ("Time at temperature (h)", "hours", "accept"),
        ("点亮时间", "hours", "accept"),
        ("Mating cycles", "cycles", "accept"),
        ("Steckzyklen", "cycles", "accept"),
        ("試験回数", "cycles", "accept"),
        ("弯折次数", "cycles", "accept"),
        ("Warranty hours", "hours", "hold"),
        ("Remaining cycles", "cycles", "hold"),
    ],
)
def test_a_time_that_only_names_the_exposure_is_no_guess(title, time_unit, outcome):
    rows = [["Serial", title, "Result"], *([f"A{n}", 1000, "Pass"] for n in range(3))]
    assert _life_test(time_unit).decide(rows).outcome == outcome


def _life_test(time_unit, duration=1000):
    tables = {
        "time_unit": time_unit,
        "requirement": {"reliability": 0.9, "mission_time": 0.4 * duration, "confidence": 0.8},
        "life": {"shape": 2},
        "test": {"units": 3, "duration": duration},
    }
    return design("demonstration", tables)


@pytest.mark.parametrize(
    ("titles", "outcome"),
    [("10k cycles,20k cycles", "accept"), ("1万回,2万回", "accept"), ("10k cycles,19.5k cycles", "continue")],
)
def test_a_checks_time_may_be_in_thousands(titles, outcome):
    rows = table(f"Serial,{titles} | A1,OK,OK | A2,OK,OK | A3,OK,OK")
    assert _life_test("cycles", 20_000).decide(rows).outcome == outcome


@pytest.mark.parametrize("title", ["User", "Weight g", "Force N", "Current A", "弯折角度(°)"])
def test_people_and_quantities_are_harmless(title):
    rows = table(f"Serial,{title},Result | A1,31,Pass | A2,35,Pass | A3,32,Pass")
    assert plan("pass").decide(rows).outcome == "accept"


@pytest.mark.parametrize(
    "finding", ["No visible defects", "No cracks or leaks found", "无破损", "균열 없음", "keine Risse"]
)
def test_a_finding_that_only_denies_trouble_is_a_pass(finding):
    rows = table(f"Serial,Visual inspection,Result | A1,{finding},Pass | A2,{finding},Pass | A3,{finding},Pass")
    assert plan("pass").decide(rows).outcome == "accept"


@pytest.mark.parametrize("finding", ["No leak test", "No output", "No failure data", "No leak?", "No cracks but bent"])
def test_a_finding_that_says_more_is_no_pass(finding):
    rows = table(f"Serial,Result | A1,No leak | A2,{finding} | A3,No leak")
    with pytest.raises(reliplan.LogError, match=r"row 3.* is not a state"):
        plan("pass").decide(rows)


@pytest.mark.parametrize(
    ("remark", "outcome"),
    [
        ("Normal wear only", "accept"),
        ("No signs of wear or damage", "accept"),
        ("Only 2 of the ports connected", "hold"),
        ("不予放行", "hold"),
        ("Los gesperrt", "hold"),
    ],
)
def test_remarks(remark, outcome):
    rows = table(f"Serial,Result,Remarks | A1,Pass, | A2,Pass,{remark} | A3,Pass,")
    assert plan("pass").decide(rows).outcome == outcome


@pytest.mark.parametrize(
    ("first", "second", "outcome"),
    [
        ("seal 2 failed", "", "accept"),
        ("2 failures this shift", "", "hold"),
        ("seal split", "same as above", "hold"),
        ("seal split", "〃", "hold"),
    ],
)
def test_remarks_that_tell_of_a_second_failure(first, second, outcome):
    rows = table(f"Serial,Hours,Result,Remarks | A1,400,Fail,{first} | A2,1000,Pass,{second}")
    rows += [[f"A{n}", 1000, "Pass", ""] for n in (3, 4, 5)]
    assert plan("life, 1 failure").decide(rows).outcome == outcome


def test_no_word_for_a_failure_passes_for_a_rule():
    failures = [word for word, state in WORDS.states.items() if state == "failed" and len(word) > 1]
    assert [word for word in failures if states_a_rule("", word)] == []


@pytest.mark.parametrize(("good", "bad"), [("P", "F"), ("○", "×"), ("OK", "X"), ("Y", "N"), ("OK", "NG"), ("", "NG")])
def test_a_failure_among_passes_is_never_accepted_under_any_kind_of_title(good, bad):
    accepted = []
    for title in {kind: title for title, kind in WORDS.titles.items() if kind not in ("failed", "censored")}.values():
        sheet = [["Serial", "Result", title], *([f"A{n}", "Pass", bad if n == 1 else good] for n in range(4))]
        with contextlib.suppress(reliplan.LogError):
            accepted += [title] * (plan("pass").decide(sheet).outcome == "accept")
    assert accepted == []
