"""A plan in words, for the terminal and the documents alike."""

import typing
from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from ..base.wording import counted, format_rounded, number, percent, spoken
from ..engine.costing import budget_of
from ..engine.solved import SolvedPlan
from ..layouts.checks import schedule_text
from ..spec.any_law import AnyLife
from ..spec.classes import is_marked, keys_of
from ..spec.reading import IN_USE
from ..spec.units import with_unit
from ..spec.unstructure import unstructure

_LONGEST_LIST = 12
# The label and the meaning of the built-in families' own figures. Any other is labelled by its name.
_FIGURES = {
    "prior_consumer_risk": ("Chance of a bad lot before the test", "by the prior alone"),
    "worst_accepted_risk": ("Risk after the worst result that passes", "chance that such a lot is bad"),
    "first_stage_risk": ("First stage risk", "the part of the consumer's risk that comes from passes with no failure"),
    "expected_remaining": ("Expected defectives left", "average in a released batch"),
    "bad_lot_defectives": ("Defectives in a bad lot", "the number at which the consumer's risk is stated"),
    "good_lot_defectives": ("Defectives in a good lot", "the number at which the producer's risk is stated"),
}


@attrs.frozen
class _Key:
    name: str
    value: Any
    text: str


def _is_a_table(value: object) -> bool:
    """Whether a value is too long for a line, and is left to the decision table."""
    if not isinstance(value, list | tuple):
        return False
    return len(value) > _LONGEST_LIST or any(isinstance(item, Mapping) for item in value)


def _value_text(value: object) -> str:
    if isinstance(value, list | tuple):
        if _is_a_table(value):
            return f"{counted(len(value), 'row')}, which the tables of this procedure give"
        return ", ".join(map(_value_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return number(value)
    return str(value)


def _keys(table: Any, unit: str) -> Iterator[_Key]:
    for name, (field, hint) in keys_of(type(table)).items():
        value = getattr(table, name)
        if value is None:
            continue
        text = _value_text(unstructure(value))
        if name == "checks" and _is_a_table(value):
            text = f"{len(value)} times, up to {number(value[-1])}"
        if is_marked(hint, "signed"):
            text = percent(value, 12)
        elif is_marked(hint, "time"):
            text = with_unit(value, unit, text)
        yield _Key(table.name_given if "pattern" in field.metadata else name, value, text)


def inputs(plan: SolvedPlan) -> list[list[str]]:
    """Each key of the spec that bears on the plan: its name, its value, and whether it was given or is the default."""
    spec = plan.spec.as_stated or plan.spec
    unused = ["document"] if plan.timed else ["document", "time_unit", "life"]
    rows = []
    for key in _keys(spec, spec.time_unit):
        if key.name in unused:
            continue
        if not attrs.has(type(key.value)):
            rows.append([key.name, key.text, _origin(key, plan.given)])
            continue
        unit = getattr(spec, "use_unit", spec.time_unit) if key.name in IN_USE else spec.time_unit
        given = plan.given.get(key.name, ())
        if isinstance(given, list):
            for index, part in enumerate(key.value.parts or [key.value]):
                rows += [[f"{key.name}[{index}].{inner.name}", inner.text, "given"] for inner in _keys(part, unit)]
        else:
            keys = [inner for inner in _keys(key.value, unit) if _bears(inner, key.value, given)]
            chosen = plan.chosen if key.name == "test" else ()
            for inner in keys:
                origin = "chosen" if inner.name in chosen else _origin(inner, given)
                rows.append([f"{key.name}.{inner.name}", inner.text, origin])
    return rows


def _bears(key: _Key, table: object, given: typing.Container[str]) -> bool:
    """A lognormal life has no shape, and a shape alone says that life is Weibull."""
    if not isinstance(table, AnyLife) or key.name in given:
        return True
    return key.name == "shape" and table.sigma is None


def _origin(key: _Key, given: typing.Container[str]) -> str:
    return "given" if key.name in given else "default"


def parameters(plan: SolvedPlan) -> list[list[str]]:
    """Each field of the plan: its name, its value, and whether it was given, is a default or was solved."""
    if not plan.test_needed:
        return []
    origins = dict.fromkeys(plan.assessment.defaults, "default")
    if budget_of(plan.spec) and plan.family.has("choices"):  # Then a default has won against the other values.
        searched = plan.family.call("choices", spec=plan.spec).others
        origins.update((name, "chosen") for name in plan.assessment.defaults if name in searched)
    origins.update(dict.fromkeys([*plan.given.get("test", ()), *plan.given.get("requirement", ())], "given"))
    origins.update(dict.fromkeys(plan.chosen, "chosen"))
    keys = _keys(plan.parameters, plan.spec.time_unit)
    return [[spoken(key.name), key.text, origins.get(key.name, "solved")] for key in keys]


def needs_its_table(plan: SolvedPlan) -> bool:
    """Whether `parameters` leaves one of the plan's fields to the decision table."""
    return plan.test_needed and any(map(_is_a_table, unstructure(plan.parameters).values()))


def requirement(plan: SolvedPlan) -> str:
    return plan.worded(_promise(plan))


def _promise(plan: SolvedPlan) -> str:
    claim = plan.claim
    confidence = percent(1 - claim.consumer_risk, 10)
    if not plan.shows_requirement:
        reached = percent(plan.risks.confidence)
        return f"The requirement is {claim.statement}, with {confidence} confidence. This plan gives only {reached}."
    promise = f"has {claim.statement}, with {confidence} confidence"
    if plan.risks.basis == "classical":
        return f"An accepted lot {promise}."
    if not plan.test_needed:
        return f"An accepted lot {promise}, given the prior."
    worst = plan.risks.figures.get("worst_accepted_risk")
    if worst is not None and claim.meets_consumer_risk(worst):
        return f"Every accepted lot {promise}, given the prior."
    if worst is None:
        one_lot = "One accepted lot can have less confidence."
    else:
        one_lot = f"After the worst result that passes, the confidence is only {percent(1 - worst, 3)}."
    return f"On average over accepted lots, and given the prior, a lot {promise}. {one_lot}"


def rule(plan: SolvedPlan) -> str:
    if plan.no_test:
        return plan.no_test.reason
    return plan.procedure.rule if plan.procedure else ""


def checks(plan: SolvedPlan) -> str:
    return f"Failures are found only at checks: {schedule_text(plan.checks, plan.spec.time_unit)}."


def risks(plan: SolvedPlan) -> list[list[str]]:
    """Each achieved figure: its name, its value, and what it means or its limit."""
    claim, found = plan.claim, plan.risks
    accepts_bad = f"chance that a lot with {claim.measure.describe(claim.required)} is accepted"
    rejects_good = (
        "" if claim.goal is None else f"chance that a lot with {claim.measure.describe(claim.goal)} is rejected"
    )
    if found.basis == "classical":
        consumers, producers = ("Consumer's risk", accepts_bad), ("Producer's risk", rejects_good)
    else:
        consumers = ("Consumer's risk (posterior)", "average chance that an accepted lot misses the requirement")
        producers = ("Producer's risk (posterior)", "chance that a rejected lot meets the goal")
    chances = [
        (*consumers, found.consumer_risk, claim.consumer_risk),
        (*producers, found.producer_risk, claim.producer_risk),
        ("Classical consumer's risk", accepts_bad, found.classical_consumer_risk, None),
        ("Classical producer's risk", rejects_good, found.classical_producer_risk, None),
        (
            "Chance of passing, over the prior",
            "share of all lots that would be accepted",
            found.prior_pass_probability,
            None,
        ),
    ]
    rows = [
        [label, percent(chance), f"{meaning}; limit {percent(limit, 10)}" if limit else meaning]
        for label, meaning, chance, limit in chances
        if chance is not None
    ]
    if found.prior_expected_time is not None:
        time = f"{format_rounded(found.prior_expected_time)} {plan.clock}"
        rows.append(["Expected time, over the prior", time, "average length of the test over all lots"])
    if found.cost:
        parts = "the cost of the units and the time if the test runs to its end, plus reject_cost × the producer's risk"
        rows.append(["Cost", format_rounded(found.cost, 7), parts])
    for name, value in found.figures.items():
        if value is not None:
            label, meaning = _FIGURES.get(name, (spoken(name), ""))
            rows.append([label, _figure_text(name, value, plan.clock), meaning])
    return [[plan.worded(cell) for cell in row] for row in rows]


def _figure_text(name: str, value: float, clock: str) -> str:
    """A family gives its own figures as bare numbers, so only a name can say what kind each is."""
    if name.endswith(("risk", "probability")):
        return percent(value)
    text = format_rounded(value, 7 if isinstance(value, int) else 4)
    return f"{text} {clock}" if name.endswith("time") else text


def goal(plan: SolvedPlan) -> str:
    good = plan.claim.goal
    if good is None or not plan.test_needed:
        return ""
    chance = percent(float(plan.oc(good)), 3)
    time = format_rounded(float(plan.expected_time(good)))
    return (
        f"A product as good as the goal, with {plan.claim.measure.describe(good)}, passes {chance} of the time, after "
        f"{time} {plan.clock} on average."
    )


def chance_title(plan: SolvedPlan) -> str:
    """What `oc` gives."""
    outcome = plan.claim.measure.outcome
    return f"Chance that {outcome}" if outcome else "Chance of acceptance"


def requirement_label(plan: SolvedPlan) -> str:
    """What the quality at which the consumer's risk is taken is called."""
    if plan.claim.measure.outcome:
        return "Assumed"
    return "Bad lot" if plan.claim.measure.whole else "Requirement"
