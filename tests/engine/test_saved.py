"""Saving a plan, and refusing one that was edited."""

import json

import pytest
from builders import FAMILIES, ROOT, SPECS, example

import reliplan
from reliplan.engine import registry

SAVED = ROOT / "tests" / "released" / "0.1.0" / "saved"


@pytest.mark.parametrize("family", FAMILIES)
def test_a_saved_plan_decides_and_renders_as_its_spec_did_without_solving(family, tmp_path):
    plan, log = example(family), SPECS / f"{family}.accept.csv"
    plan.save(tmp_path / "plan.json")

    class Unsolvable(type(registry.find(family).plugin)):
        __doc__ = registry.find(family).method

        @reliplan.hookimpl
        def design(self, spec):
            raise AssertionError("solved again")

    with registry.trying(Unsolvable):
        again = reliplan.design(tmp_path / "plan.json")
    assert again.decide(log) == plan.decide(log)
    plan.render(tmp_path / "a.md")
    again.render(tmp_path / "b.md")
    assert (tmp_path / "a.md").read_bytes() == (tmp_path / "b.md").read_bytes()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"duration": 2116.0', '"duration": 2000.0', "edited"),
        ('"confidence": 0.8', '"confidence": 0.9', "edited"),
        ('"consumer_risk": 0.1', '"consumer_risk": 0.0', "edited"),
        ('"test_needed": true', '"test_needed": false', "edited"),
        ('"format": 1', '"format": 2', "Upgrade"),
        ('"warnings": []', '"warnings": [', "cannot be parsed"),
    ],
)
def test_an_edited_plan_is_refused(tmp_path, old, new, words):
    (tmp_path / "plan.json").write_text((SAVED / "mixed.json").read_text().replace(old, new))
    with pytest.raises(reliplan.SpecError, match=words):
        reliplan.load(tmp_path / "plan.json")


def test_reformatting_or_a_new_revision_is_no_edit(tmp_path):
    text = json.dumps(
        json.loads((SAVED / "mixed.json").read_text().replace(".0,", ",").replace('"A"', '"B"')), sort_keys=True
    )
    (tmp_path / "plan.json").write_text(text, "utf-16")
    assert reliplan.load(tmp_path / "plan.json").spec.document.revision == "B"
