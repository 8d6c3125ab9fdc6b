"""A third party's own columns, with nothing but the public API."""

import attrs
import pytest
from builders import design
from sheets import table

import reliplan
from reliplan.engine import registry
from reliplan.engine.holds import failure_time_holds
from reliplan.logs.proposal import Needs
from reliplan.logs.reader import read_log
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
        words = dict.fromkeys(("how_many", "how_long", "accept", "reject"), "As agreed.")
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
    assert "ACCEPT: As agreed. REJECT: As agreed." in (tmp_path / "report.md").read_text("utf-8")
    assert "Leak rate (ml/min)" in (tmp_path / "procedure.md").read_text("utf-8")


@pytest.mark.parametrize(("rate", "port"), [("1 l/h", "3"), ("low", "3"), ("1", "2.5")])
def test_a_cell_of_another_type_or_unit_is_refused_by_its_row(plan, rate, port):
    with pytest.raises(reliplan.LogError, match="row 3"):
        plan.decide([["unit", "rate", "port", "gas"], ["A", "1", "2", "air"], ["B", rate, port, "air"]])


def in_group(group, unit, time, state="running", **more):
    return Event(state, time, unit=unit, extra={"group": group} if group else {}, **more)


FIRST_GROUP = [in_group("A", "1", 5), in_group("A", "1", 9, "failed"), in_group("A", "2", 9)]


def test_each_group_has_a_roster_even_before_it_begins():
    rosters = Log([*FIRST_GROUP, in_group("B", "3", 20)]).rosters("group", 3, 2)
    assert [(each.count("failed"), each.listed, each.unlisted) for each in rosters] == [(1, 2, 0), (0, 1, 1), (0, 0, 2)]
    assert [each.first_failure for each in rosters] == [9, None, None]


@pytest.mark.parametrize(
    ("others", "first"),
    [
        ([], None),
        ([in_group("A", "2", 8, "removed")], None),
        ([in_group("A", "2", 8, "removed"), in_group("A", "3", 9, stage=0)], 9),
        ([in_group("A", "2", 12, "failed", last_ok=6)], 6),
    ],
)
def test_a_first_failure_is_known_only_when_the_whole_group_is_accounted_for(others, first):
    (roster,) = Log([in_group("A", "1", 9, "failed"), *others]).rosters("group", 1, 2)
    assert roster.first_failure == first


@pytest.mark.parametrize(
    ("more", "elapsed", "words"),
    [
        ([in_group(None, "3", 5)], None, "group is missing"),
        ([in_group("B", "2", 5)], None, "group differs"),
        ([in_group("B", "3", 5), in_group("C", "4", 5)], None, "group C is one more than the plan's 2"),
        ([], 8, "--elapsed"),
    ],
)
def test_groups_that_do_not_fit_the_plan_are_refused(more, elapsed, words):
    with pytest.raises(reliplan.LogError, match=words):
        Log([*FIRST_GROUP, *more], elapsed=elapsed).rosters("group", 2, 2)


def test_a_hold_names_the_failure_that_did_not_count_though_another_group_failed_later():
    def decide(log):
        firsts = [roster.first_failure for roster in log.rosters("group", 2, 2)]
        known = [first for first in firsts if first is not None]
        return Decision("accept" if sum(known) >= 100 else "continue", "", "", failures=len(known))

    rows = [("A", "1", 20, "failed"), ("A", "2", 30, "failed"), ("B", "3", 90, "failed"), ("B", "4", 90, "running")]
    log = Log([in_group(*row, row=number) for number, row in enumerate(rows, 2)], exact_times=False)
    (hold,) = failure_time_holds(log, decide(log), decide)
    assert "at 30 in row 3" in hold


@pytest.mark.parametrize(
    ("rows", "is_in_doubt"),
    [
        ("1,,265,running,4 | 2,,310,running,4", False),
        ("1,,265,running,4 | 1,,310,running,4", True),
        ("1,G1-2,265,running,1 | 2,G2-3,310,running,1 | 2,G2-1,310,running,1", False),
    ],
)
def test_rows_of_different_groups_are_different_units(rows, is_in_doubt):
    needs = Needs("hours", columns=("group", "unit", "time", "state", "count"), typed=[Column("group", int)])
    assert bool(read_log(table(f"group,unit,time,state,count | {rows}"), needs).doubts) == is_in_doubt
