"""Specs, plans, logs and printed procedures from the release still hold. README.md says what to do if one fails."""

import json
import math

import pytest
from released import observe
from released.observe import RELEASE, recorded

import reliplan

PLANS, STEPS, DECISIONS = recorded("plans"), recorded("steps"), recorded("decisions")
KEYS = {}
for entry, rule in recorded("keys").items():
    key, _, families = entry.partition(": ")
    for family in families.split():
        KEYS.setdefault(family, {})[key] = rule


def as_set(choices):
    return {choices} if isinstance(choices, str) else set(choices)


def key_breaks(old, new):
    """Each way in which a key refuses a value that it took, or means something else when it is left out."""
    if new is None:
        yield "is gone"
        return
    if new.get("default") != old.get("default"):
        yield "has another default"
    if new.get("required") and not old.get("required"):
        yield "is now required"
    for word in ("type", "enum"):
        if word in new and not (word in old and as_set(old[word]) <= as_set(new[word])):
            yield f"has a narrower {word}"
    if new.get("minimum", -math.inf) > old.get("minimum", -math.inf):
        yield "has a higher minimum"
    if new.get("maximum", math.inf) < old.get("maximum", math.inf):
        yield "has a lower maximum"


@pytest.mark.parametrize("family", KEYS)
def test_each_spec_key_is_kept_and_no_new_one_is_required(family):
    old, now = KEYS[family], observe.spec_keys()[family]
    assert [f"{key} {fault}" for key in old for fault in key_breaks(old[key], now.get(key))] == []
    required = [key for key in now.keys() - old.keys() if now[key].get("required")]
    assert [key for key in required if key.rpartition(".")[0].removesuffix("[]") in ("", *old)] == []


@pytest.mark.parametrize("family", KEYS)
def test_a_saved_plan_opens_whole(family):
    path = RELEASE / "saved" / f"{family}.json"
    stored, plan = json.loads(path.read_text()), reliplan.load(path)
    assert {name: plan.to_dict()[name] for name in ("spec", "plan", "fingerprint")} == {
        name: stored[name] for name in ("spec", "plan", "fingerprint")
    }
    assert plan.achieved["consumer_risk"] == pytest.approx(stored["achieved"]["consumer_risk"])
    assert plan.decide(RELEASE / "logs" / f"{family}.accept.csv").verdict == "accept"


@pytest.mark.parametrize("spec", PLANS)
def test_a_spec_gives_the_same_plan_and_fingerprint(spec):
    assert observe.solution(observe.plan(spec)) == PLANS[spec]


@pytest.mark.parametrize("spec", STEPS)
def test_each_keyed_step_keeps_its_number(spec):
    now = observe.steps(spec)
    assert {key: now.get(key) for key in STEPS[spec]} == STEPS[spec]


@pytest.mark.parametrize("case", DECISIONS)
def test_a_log_gets_the_same_verdict_from_the_same_step(case):
    assert observe.decision(case) == DECISIONS[case]
