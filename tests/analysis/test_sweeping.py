"""A plan at each point of a grid."""

import csv

from builders import SPECS, table
from pytest import approx


def test_sweep_regenerates_a_papers_table_and_goes_on_past_a_refusal(run, tmp_path):
    vary = [
        "requirement.mean_life=800,500,1200",
        "prior.scale=2500:3000:500",
        "test.time_resolution=0",
        "requirement.consumer_risk+goal.producer_risk=0.1,0.05",
        "document.title==1+1",
    ]
    assert (
        run("sweep", SPECS / "bayes-failure-free.toml", *(f"--vary={each}" for each in vary), "-o", "t.csv").status == 0
    )
    with (tmp_path / "t.csv").open() as file:
        points = list(csv.DictReader(file))
    paper = {
        (row["ratio"], row["prior_scale"], row["risk"]): row
        for row in table("bayes_failure_free")
        if row["prior_shape"] == 4
    }
    for point in points[:8]:
        row = paper[
            int(point["requirement.mean_life"]) / 1000,
            int(point["prior.scale"]) / 1000,
            float(point["goal.producer_risk"]),
        ]
        assert (int(point["max_units"]), float(point["failure_free_period"])) == (
            row["exact_k"],
            approx(1000 * row["exact_period"]),
        )
    assert ["goal.mean_life is 1000" in point["reason"] for point in points] == [False] * 8 + [True] * 4
    assert points[0]["document.title"] == "'=1+1"
