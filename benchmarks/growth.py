"""Whole-process time and memory as a batch, a lot and a log grow tenfold."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from .timing import RELIPLAN, ROOT, best_times, peak_megabytes, process


def write_log_test(folder: Path, size: int) -> tuple[Path, Path]:
    """A spec for this many units, and a log with a row for each, which it accepts."""
    test, log = folder / f"{size}-test.toml", folder / f"{size}-log.csv"
    test.write_text(
        f'family = "demonstration"\nrequirement = {{ mtbf = 1e8, confidence = 0.9 }}\ntest.units = {size}\n'
    )
    log.write_text("unit,time,state\n" + "".join(f"SN-{row},{3000 + row % 997}.5,running\n" for row in range(size)))
    return test, log


def _commands(folder: Path, size: int) -> dict[str, list[str | Path]]:
    batch, lot = folder / f"{size}-batch.toml", folder / f"{size}-lot.toml"
    example = (ROOT / "specs" / "burn-in.toml").read_text()
    batch.write_text(example.replace("size = 100", f"size = {size}").replace("time_resolution", "# time_resolution"))
    lot.write_text(
        f'family = "finite-lot"\nlot.size = {size}\nrequirement = {{ reliability = 0.999, confidence = 0.9 }}\n'
    )
    test, log = write_log_test(folder, size)
    return {
        "burn-in batch to its procedure": [RELIPLAN, "render", batch, "-o", folder / "a.html"],
        "finite lot (99.9%) to its procedure": [RELIPLAN, "render", lot, "-o", folder / "a.html"],
        "log rows to a verdict": [RELIPLAN, "decide", test, log, "--exit-code"],
    }


def measurements() -> Iterator[tuple[str, float, float, float]]:
    """Each job's name, its seconds at both sizes, and its peak MB at the larger."""
    with tempfile.TemporaryDirectory() as folder:
        small, large = _commands(Path(folder), 10**5), _commands(Path(folder), 10**6)
        for name in small:
            first, second = best_times(process(*small[name]), process(*large[name]), rounds=2)
            yield name, first, second, peak_megabytes(*large[name])
