"""The same work done by reliplan and by a peer, in one run, with the answers checked against each other."""

import csv
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.testing import assert_allclose
from surpyval import test_planning as peer

import reliplan

from . import plain_bayes
from .timing import RELIPLAN, ROOT, best_times, process

_PEER_SCRIPT = (
    "from surpyval.test_planning import demonstration_test_time as solve;"
    "solve(0.9, 5, mission_time=1000, shape=2, alpha_ci=0.2)"
)


class Race(NamedTuple):
    name: str
    ours: float
    peer: float
    target: float


def _mtbf(family: str, goal: float, **test: object) -> dict[str, Any]:
    risks = {"requirement": {"mtbf": 1000, "consumer_risk": 0.1}, "goal": {"mtbf": goal, "producer_risk": 0.1}}
    return {"family": family, **risks, "test": test}


def _whole_processes(folder: Path) -> Iterator[Race]:
    requirement = {"reliability": 0.9, "mission_time": 1000, "confidence": 0.8}
    same = {"family": "demonstration", "requirement": requirement, "life": {"shape": 2}}
    ours = reliplan.design({**same, "test": {"units": 5, "time_resolution": 0}}).parameters.duration
    assert_allclose(ours, peer.demonstration_test_time(0.9, 5, mission_time=1000, shape=2, alpha_ci=0.2))
    jobs = {
        f"process: {spec.stem} to HTML": (
            3 if spec.stem == "mixed" else 2,
            ["render", str(spec), "-o", f"{folder}/p.html"],
        )
        for spec in sorted((ROOT / "specs").glob("*.toml"))
        if spec.stem != "mtbf-sequential"
    }
    text = (ROOT / "specs" / "mtbf-sequential.toml").read_text()
    (folder / "s.toml").write_text(text.replace("time_resolution", "# time_resolution"))
    jobs["process: design mtbf-sequential, ratio 2, 10%"] = (1, ["design", f"{folder}/s.toml"])
    claim = ["claim", "--units", "59", "--confidence", "95%", "-o", f"{folder}/c.html"]
    jobs["process: claim to HTML"] = (2, claim)
    calls = [process(RELIPLAN, *arguments) for _, arguments in jobs.values()]
    theirs, *times = best_times(process(sys.executable, "-c", _PEER_SCRIPT), *calls, rounds=7)
    for (name, (target, _)), time in zip(jobs.items(), times, strict=True):
        yield Race(name, time, theirs, target)


def _fixed_design() -> Race:
    def theirs() -> Any:
        return peer.mtbf_demonstration_plan(1000, 1200, alpha_ci=0.1, producer_risk=0.1)

    spec = _mtbf("mtbf-fixed", 1200)
    plan = reliplan.design(spec).parameters
    assert_allclose([plan.allowed_failures, plan.total_time], [theirs().failures, theirs().test_time], rtol=1e-3)
    ours, other = best_times(lambda: reliplan.design(spec), theirs, rounds=20)
    return Race("design: mtbf-fixed, ratio 1.2, 10%", ours, other, 30)


def _sequential_curves() -> Race:
    wald = peer.sequential_mtbf_test(1000, 2000, alpha_ci=0.1, producer_risk=0.1)
    rows = [
        {"failures": k, "accept_at": wald.accept_time(k), "reject_by": wald.reject_time(k)}
        for k in range(wald.max_failures or 0)
    ]
    plan, lives = reliplan.design(_mtbf("mtbf-sequential", 2000, boundary=rows)), np.linspace(300, 5000, 100)

    def ours() -> Any:
        return plan.oc(lives), plan.expected_time(lives)

    def theirs() -> Any:
        return wald.pass_probability(lives), wald.expected_test_time(lives)

    assert_allclose(ours(), theirs(), rtol=1e-6, atol=1e-9)
    mine, other = best_times(ours, theirs, rounds=5)
    return Race("sequential OC and expected time, 100 points", mine, other, 100)


def _bayes_table() -> Race:
    with (ROOT / "tests" / "data" / "bayes_failure_free.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if float(row["risk"]) == 0.1]
    problems = [(float(row["prior_shape"]), float(row["prior_scale"]), float(row["ratio"])) for row in rows]
    answers: dict[str, list[tuple[int, float]]] = {}

    def solve(shape: float, scale: float, ratio: float) -> tuple[int, float]:
        spec = {
            "family": "bayes-failure-free",
            "requirement": {"mean_life": ratio, "consumer_risk": 0.1},
            "goal": {"mean_life": 1, "producer_risk": 0.1},
            "prior": {"shape": shape, "scale": scale},
            "test": {"time_resolution": 0},
        }
        plan = reliplan.design(spec).parameters
        return (plan.max_units, plan.failure_free_period) if plan else (0, 0.0)

    mine, other = best_times(
        lambda: answers.update(ours=[solve(*problem) for problem in problems]),
        lambda: answers.update(theirs=[plain_bayes.solve(*problem, 0.1) for problem in problems]),
        rounds=5,
    )
    assert_allclose(answers["ours"], answers["theirs"], rtol=1e-4)
    return Race(f"design: {len(rows)} failure-free plans", mine, other, 20)


def races() -> Iterator[Race]:
    with tempfile.TemporaryDirectory() as folder:
        yield from _whole_processes(Path(folder))
    yield _fixed_design()
    yield _sequential_curves()
    yield _bayes_table()
