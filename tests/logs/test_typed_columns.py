"""A third party's own columns, with nothing but the public API."""

import attrs
import pytest
from builders import design

import reliplan
from reliplan.engine import registry
from reliplan.plugin import Column, Decision, Event, Log, PassFailSpec, Procedure, Step, hookimpl


@attrs.frozen
class LeakPlan:
    limit: float


class Leak:
    name, title, source = "leak", "Leak rates", "a test"
    spec_class, plan_class = PassFailSpec, LeakPlan
    example = 'family = "leak"\nrequirement = { reliability = 0.9, confidence = 0.5 }\n'

    @hookimpl
    def design(self):
        return LeakPlan(2.0)

    @hookimpl
    def oc(self, at):
        return at**7

    @hookimpl
    def expected_time(self, at):
        return at * 0 + 7

    @hookimpl
    def decide(self, log):
        return Decision("accept", repr([dict(event.extra) for event in log.events]), "all")

    @hookimpl
    def procedure(self):
        columns = ["unit", Column("rate", float, "ml/min", "Leak rate"), Column("port", int), Column("gas", str)]
        words = dict.fromkeys(("rule", "how_many", "how_long", "accept", "reject"), "As agreed.")
        return Procedure(**words, steps=[Step("Measure.", "all")], columns=columns)


@pytest.fixture
def plan():
    with registry.trying(Leak):
        yield design("leak", requirement={"reliability": 0.9, "confidence": 0.5})


def test_cells_arrive_typed_need_no_state_and_are_printed(plan, tmp_path):
    (tmp_path / "log.csv").write_text("Serial;Leak rate (ml/min);Port;Gas\nA;1,25;3;helium\nB;0,5 ml/min;;argon\n")
    decision = plan.decide(tmp_path / "log.csv")
    assert decision.outcome == "accept"
    assert decision.reason == repr([{"rate": 1.25, "port": 3, "gas": "helium"}, {"rate": 0.5, "gas": "argon"}])
    plan.report(decision, tmp_path / "report.md")
    plan.render(tmp_path / "procedure.md")
    assert "helium" in (tmp_path / "report.md").read_text("utf-8")
    assert "Leak rate (ml/min)" in (tmp_path / "procedure.md").read_text("utf-8")


@pytest.mark.parametrize(("rate", "port"), [("1 l/h", "3"), ("low", "3"), ("1", "2.5")])
def test_a_cell_of_another_type_or_unit_is_refused_by_its_row(plan, rate, port):
    with pytest.raises(reliplan.LogError, match="row 3"):
        plan.decide([["unit", "rate", "port", "gas"], ["A", "1", "2", "air"], ["B", rate, port, "air"]])


def test_units_are_sorted_by_an_own_column():
    def event(unit, time, group, state="running"):
        return Event(state, time, unit=unit, extra={"group": group} if group else {})

    rows = [event("1", 5, "A"), event("1", 9, "A", "failed"), event("3", 20, "B")]
    assert Log(rows).by("group") == {"A": [rows[1]], "B": [rows[2]]}
    for log, words in ((Log([*rows, event("2", 5, None)]), "group is missing"), (Log(rows, elapsed=10), "--elapsed")):
        with pytest.raises(reliplan.LogError, match=words):
            log.by("group")
