"""Write a release's records. Run it with a Python that has that release installed. It never replaces a file."""

import json
import os
import shutil
import tempfile
from pathlib import Path

import observe
from observe import RELEASE

import reliplan
from reliplan.testing import check_family


def write(name, entries):
    """One entry a line."""
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    with (RELEASE / f"{name}.json").open("x", encoding="utf-8") as file:
        file.write(f"{{\n{lines}\n}}\n")


def lines(name):
    return (RELEASE / name).read_text("utf-8").splitlines()


def shared_keys():
    """Each rule of a key once, as "key: the families that have it"."""
    users = {}
    for family, keys in observe.spec_keys().items():
        for key, rule in keys.items():
            users.setdefault((key, json.dumps(rule)), []).append(family)
    return {f"{key}: {' '.join(families)}": json.loads(rule) for (key, rule), families in sorted(users.items())}


def record(folder):
    specs = sorted(path.stem for path in (RELEASE / "specs").glob("*.toml"))
    families = {name: observe.plugin(module, name) for module, name in observe.PLUGINS}
    for family in families.values():
        check_family(family, runs=100)
    write("api", observe.api())
    write("hooks", observe.hooks())
    write("flags", observe.flags())
    write("keys", shared_keys())
    write("runs", {line: observe.run(line) for line in lines("runs.txt")})
    write("faults", observe.faults())
    write("plans", {spec: observe.solution(observe.plan(spec)) for spec in specs})
    write("steps", {spec: observe.steps(spec) for spec in specs if observe.plan(spec).test_needed})
    write("decisions", {case: observe.decision(case) for case in lines("logs.txt")})
    write("plugins", {name: observe.plugin_solution(family, folder) for name, family in families.items()})


if __name__ == "__main__":
    if reliplan.__version__ != RELEASE.name or "site-packages" not in Path(reliplan.__file__).parts:
        raise SystemExit(f"{reliplan.__file__} is not an installed release {RELEASE.name}.")
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(RELEASE, scratch, dirs_exist_ok=True)
        os.chdir(scratch)
        record(Path(scratch))
        os.chdir(RELEASE)
