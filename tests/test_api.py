"""What only the command could do, from a program. The expected values are the command's, which other tests check."""

import pytest
from builders import SPECS, example

import reliplan

SPEC, LOG = SPECS / "mixed.toml", SPECS / "mixed.accept.csv"


def test_a_program_writes_the_same_report_as_the_command(run, tmp_path):
    plan = example("mixed")
    assert plan.report(plan.decide(LOG), "ours.md") == []
    run("decide", SPEC, LOG, "-o", "its.md")
    assert (tmp_path / "ours.md").read_bytes() == (tmp_path / "its.md").read_bytes()


def test_a_report_is_refused_for_another_plans_decision_or_over_the_log(tmp_path):
    log = tmp_path / "log.md"
    log.write_bytes(LOG.read_bytes())
    decision = example("mixed").decide(log)
    with pytest.raises(reliplan.OutputError, match="not this plan's"):
        example("demonstration").report(decision, tmp_path / "report.md")
    with pytest.raises(reliplan.OutputError, match="one of the inputs"):
        example("mixed").report(decision, log)


def test_compare_sweep_and_verify_give_the_commands_json(run):
    plan = example("mixed")
    assert reliplan.compare(plan, at=[0.95]).to_dict() == run("compare", SPEC, "--at", 0.95, "--json").json
    assert plan.verify(runs=50, seed=3).to_dict() == run("verify", SPEC, "--runs", 50, "--seed", 3, "--json").json
    swept = run("sweep", SPEC, "--vary", "test.units=1,4", "--json").json["points"]
    assert reliplan.sweep(SPEC, {"test.units": [1, 4]}) == swept


def test_a_comparison_of_labelled_plans_renders(tmp_path):
    comparison = reliplan.compare({"first": example("mixed"), "second": example("mixed")})
    comparison.render(tmp_path / "comparison.md")
    assert "| second |" in (tmp_path / "comparison.md").read_text("utf-8")
