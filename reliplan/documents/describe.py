"""A plan and a verdict in words, for the terminal and the documents alike."""

from __future__ import annotations

import typing
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import attrs

from ..base.wording import counted, format_rounded, number, percent, spoken
from ..maths.rounding import Rounding
from ..model.procedure import Table
from ..model.results import Bound, Decision
from ..spec.structure import keys_of, unstructure

if TYPE_CHECKING:
    from ..api import Plan

_RISK_LABELS = {
    "classical_consumer_risk": "Classical consumer's risk",
    "classical_producer_risk": "Classical producer's risk",
    "prior_pass_probability": "Chance of passing, over the prior",
    "prior_consumer_risk": "Chance of a bad lot before the test",
    "prior_expected_time": "Expected time, over the prior",
    "expected_remaining": "Expected defectives left",
    "bad_lot_defectives": "Defectives in a bad lot",
    "good_lot_defectives": "Defectives in a good lot",
}


def _is_time(hint: Any) -> bool:
    return "time" in getattr(hint, "__metadata__", ()) or any(map(_is_time, typing.get_args(hint)))


def value_text(value: object) -> str:
    if isinstance(value, list | tuple):
        if any(isinstance(item, Mapping) for item in value) or len(value) > 12:
            return f"{counted(len(value), 'row')}: see the decision table"
        return ", ".join(map(value_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    return number(value) if isinstance(value, int | float) else str(value)


def _keys(table: Any, unit: str) -> Iterator[tuple[str, Any, str]]:
    for name, (_, hint) in keys_of(type(table)).items():
        if (value := getattr(table, name)) is not None:
            yield name, value, value_text(unstructure(value)) + f" {unit}" * _is_time(hint)


def inputs(plan: Plan) -> list[list[str]]:
    """Each key of the spec that bears on the plan: its name, its value, and whether it was given or is the default."""
    given, unit, rows = plan._given, plan.spec.time_unit, []
    for name, value, text in _keys(plan.spec, unit):
        if name == "document" or (name == "time_unit" and not plan.spec.claim.measure.timed):
            continue
        if not attrs.has(type(value)):
            rows.append([name, text, "given" if name in given else "default"])
        elif name != "life" or plan.spec.claim.measure.timed:
            rows += [
                [f"{name}.{key}", words, "given" if key in given.get(name, ()) else "default"]
                for key, _, words in _keys(value, unit)
            ]
    return rows


def parameters(plan: Plan) -> list[list[str]]:
    """Each field of the plan: its name, its value, and whether it was given, is a default or was solved."""
    given, defaults = {*plan._given.get("test", ()), *plan._given.get("requirement", ())}, plan._assessment.defaults
    return [
        [spoken(name), text, "given" if name in given else "default" if name in defaults else "solved"]
        for name, _, text in (_keys(plan.parameters, plan.spec.time_unit) if plan.test_needed else ())
    ]


def requirement(plan: Plan) -> str:
    claim = plan.spec.claim
    confidence = percent(1 - claim.consumer_risk, 10)
    if not claim.meets_consumer_risk(plan.achieved["consumer_risk"]):
        given = percent(1 - plan.achieved["consumer_risk"])
        return f"The requirement is {claim.statement}, with {confidence} confidence. This plan gives only {given}."
    basis = ", given the prior" * (plan.achieved["risk_basis"] == "posterior")
    return f"An accepted lot has {claim.statement}, with {confidence} confidence{basis}."


def rule(plan: Plan) -> str:
    if plan._no_test:
        return plan._no_test.reason
    return plan._evaluator.procedure.rule if plan._evaluator.can("procedure") else ""


def risks(plan: Plan) -> list[list[str]]:
    """Each achieved figure: its name, its value, and what it means or its limit."""
    claim, achieved = plan.spec.claim, plan.achieved
    bad, good = claim.measure.describe(claim.required), "" if claim.goal is None else claim.measure.describe(claim.goal)
    classical = f"a lot with {bad} is accepted", f"a lot with {good} is rejected"
    posterior = "an accepted lot misses the requirement", "a rejected lot meets the goal"
    meanings = dict(
        zip(
            ("consumer_risk", "producer_risk"),
            classical if achieved["risk_basis"] == "classical" else posterior,
            strict=True,
        )
    )
    meanings |= {"classical_consumer_risk": classical[0], "classical_producer_risk": classical[1]}
    limits = {"consumer_risk": claim.consumer_risk, "producer_risk": claim.producer_risk}
    rows = []
    for name, value in achieved.items():
        if name == "risk_basis" or value is None:
            continue
        label = _RISK_LABELS.get(name) or spoken(name).replace("umer risk", "umer's risk").replace(
            "ucer risk", "ucer's risk"
        )
        label += " (posterior)" * (name in limits and achieved["risk_basis"] == "posterior")
        text = (
            percent(value)
            if name.endswith(("risk", "probability"))
            else format_rounded(value, 7 if isinstance(value, int) else 4)
        )
        limit = limits.get(name)
        note = f"chance that {meanings[name]}" if name in meanings else ""
        rows.append(
            [
                label,
                text + f" {plan.clock}" * name.endswith("time"),
                note + (f"; limit {percent(limit, 10)}" if limit else ""),
            ]
        )
    return rows


def goal(plan: Plan) -> str:
    claim = plan.spec.claim
    if claim.goal is None or not plan.test_needed:
        return ""
    return (
        f"A product as good as the goal, with {claim.measure.describe(claim.goal)}, passes "
        f"{percent(plan.oc(claim.goal), 3)} of the time, after {format_rounded(plan.expected_time(claim.goal))} "
        f"{plan.clock} on average."
    )


def verdict(decision: Decision) -> str:
    """The outcome in capitals. A hold cites a step only if the procedure itself says to hold."""
    word = decision.outcome.upper()
    cites_a_step = decision.step and (decision.outcome != "hold" or not decision.assumptions_ok)
    return f"{word} (step {decision.step})" if cites_a_step else word


def reason(decision: Decision) -> str:
    """Why the outcome is what it is. The holds themselves follow it."""
    if decision.outcome != "hold" or not decision.assumptions_ok:
        return decision.reason
    return "Do not release the lot until each point below is settled."


def holds(decision: Decision) -> list[str]:
    """The holds that `reason` has not given already."""
    return [hold for hold in decision.holds if hold != decision.reason]


def if_settled(decision: Decision) -> list[str]:
    """For a held accept, what the rule made of the results that were read."""
    if decision.outcome != "hold" or not decision.assumptions_ok:
        return []
    return [f"By the results as they were read: {decision.reason}"]


def bound(plan: Plan, found: Bound, verdict: str) -> list[str]:
    measure = plan.spec.claim.measure
    name = measure.label if found.measure == measure.name else spoken(found.measure)
    side = "at least" if found.side == "lower" else "at most"
    rounding = Rounding(digits=9 if 0.9999 < found.bound < 1 else 7 if found.side == "upper" else 6)
    value = (
        rounding.down(min(found.bound, 1e29) * (found.bound > 1e-29))
        if found.side == "lower"
        else rounding.up(found.bound)
    )
    lines = [f"{name}: {side} {number(value)}, with {percent(found.confidence, 10)} confidence ({found.method})."]
    if found.posterior_risk is not None:
        lines.append(f"The chance that this lot misses the requirement is {percent(found.posterior_risk, 3)}.")
    claim = plan.spec.claim
    if verdict == "accept" and not claim.meets_consumer_risk(found.posterior_risk or 0):
        lines.append(
            f"The stated {percent(claim.consumer_risk, 10)} is an average over all accepted lots; one lot can "
            "be above it."
        )
    if (
        verdict == "reject"
        and found.measure == measure.name
        and found.side == "lower"
        and found.bound >= claim.required
    ):
        lines.append(
            "The bound meets the requirement, but the rule agreed before the test is stricter, and the rule decides."
        )
    return lines


def posterior(found: Bound, most: int = 25) -> Table | None:
    """The posterior distribution of the defectives in the lot, in a few rows."""
    if not found.posterior:
        return None
    rows = list(found.posterior)
    while len(rows) > most and rows[-1]["probability"] < 1e-6:
        rows.pop()
    width, total, lines = -(-len(rows) // most), 0.0, []
    for start in range(0, len(rows), width):
        group = rows[start : start + width]
        first, last, chance = group[0]["defectives"], group[-1]["up_to"], sum(row["probability"] for row in group)
        total += chance
        lines.append([f"{first}" if first == last else f"{first} to {last}", f"{chance:.2%}", f"{total:.2%}"])
    return Table(["Defectives in the lot", "Chance", "This many or fewer"], lines)
