"""The language files agree with each other."""

from collections import defaultdict

import pytest
from builders import example

from reliplan.logs.vocabulary import languages, spelling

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
