"""Short ways to write specs and logs in tests."""

import csv
from functools import cache
from pathlib import Path

import reliplan

ROOT = Path(__file__).parent.parent
SPECS = ROOT / "specs"
FAMILIES = sorted(path.stem for path in SPECS.glob("*.toml"))

LIFE = {"mean_life": 2000, "confidence": 0.8}
WEIBULL = {"requirement": {"reliability": 0.9, "mission_time": 1000, "confidence": 0.8}, "life": {"shape": 2.0}}
BAYES = {
    "requirement": {"mean_life": 500, "consumer_risk": 0.1},
    "goal": {"mean_life": 1000, "producer_risk": 0.1},
    "prior": {"shape": 4, "scale": 2000},
}
BURN_IN = {
    "requirement": {"max_defectives": 1, "confidence": 0.9},
    "lot": {"size": 100},
    "prior": {"defective_fraction": 0.05},
    "life": {"shape": 1.0, "scale": 1.0},
}
PROGRESSIVE = {
    "requirement": {"reliability": 0.95, "mission_time": 100, "consumer_risk": 0.1},
    "goal": {"reliability": 0.99, "producer_risk": 0.05},
    "life": {"shape": 2.0},
}


def design(family, base=None, /, **tables):
    return reliplan.design({"family": family, **(base or {}), **tables})


@cache
def example(family):
    return reliplan.design(SPECS / f"{family}.toml")


def rows(text, header="time state count"):
    """rows("260 failed; 506 running 9") as a log."""
    return [header.split(), *(row.split() for row in text.split(";") if row.strip())]


def table(name):
    with (ROOT / "tests" / "data" / f"{name}.csv").open() as file:
        return [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]


def require_share(answered, floor):
    """Fail unless this share of a test's random inputs got a real answer, without which it checked nothing."""
    assert sum(answered) >= floor * len(answered) > 0, f"only {sum(answered)} of {len(answered)} inputs got an answer"
