"""Timing calls and whole processes."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).parent.parent
RELIPLAN = str(Path(sys.executable).with_name("reliplan"))


def best_times(*calls: Callable[[], object], rounds: int) -> list[float]:
    """The least time of each call. They take turns, so that a busy moment slows them alike."""
    best = [float("inf")] * len(calls)
    for _ in range(rounds):
        for index, call in enumerate(calls):
            start = time.perf_counter()
            call()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def peak_megabytes(*command: str | Path) -> float:
    """The most memory that a command holds."""
    # A child starts with its parent's peak, so a small go-between process does the measuring.
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], capture_output=True, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = int(subprocess.check_output([sys.executable, "-S", "-c", script, *command]))
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def process(*command: str | Path) -> Callable[[], object]:
    return lambda: subprocess.run(command, capture_output=True, check=True)
