"""A program, script or plugin written against the release keeps working. README.md says what to do if one fails."""

import shutil

import pytest
from released import observe
from released.observe import RELEASE, recorded

from reliplan.testing import check_family

API, RUNS = recorded("api"), recorded("runs")


def signature_breaks(old, new):
    """Each way in which a call that fitted the old parameters could fail, or mean something else."""
    now, names = {each[0]: each for each in new}, [each[0] for each in old]
    for position, was in enumerate(old):
        name, kind = was[:2]
        if name not in now:
            yield f"{name} is gone"
        elif now[name][: len(was)] != was:
            yield f"{was} is now {now[name]}"
        elif kind in ("positional", "either", "*") and new.index(now[name]) != position:
            yield f"{name} has moved"
    if [name for name in now if name in names] != [name for name in names if name in now]:
        yield "the order has changed"
    for name, kind, *default in new:
        if name not in names and not default and kind not in ("*", "**"):
            yield f"{name} is new and has no default"


def name_breaks(old, new):
    if new is None:
        yield "is gone"
    elif new["is"] != old["is"]:
        yield f"was a {old['is']} and is now a {new['is']}"
    else:
        yield from (f"no longer extends {base}" for base in old.get("bases", ()) if base not in new["bases"])
        yield from signature_breaks(old.get("parameters", []), new.get("parameters", []))


def test_each_public_name_member_and_signature_is_kept():
    now = observe.api()
    assert [f"{name}: {fault}" for name in API for fault in name_breaks(API[name], now.get(name))] == []


def test_each_hook_still_offers_its_arguments():
    now = observe.hooks()
    for hook, arguments in recorded("hooks").items():
        assert [name for name in now[hook] if name in arguments] == arguments, hook


def test_each_flag_is_kept_and_no_new_one_is_required():
    old, now = recorded("flags"), observe.flags()
    assert {name: now.get(name) for name in old} == old
    commands = {name.split()[0] for name in old}
    assert [name for name in now.keys() - old.keys() if now[name]["required"] and name.split()[0] in commands] == []


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    """Commands run among copies, so that no fault of theirs can touch a record."""
    return shutil.copytree(RELEASE, tmp_path_factory.mktemp("released") / "copy")


@pytest.mark.parametrize("line", RUNS)
def test_a_command_keeps_its_exit_status_and_json_fields(line, copy, monkeypatch):
    monkeypatch.chdir(copy)
    now = observe.run(line)
    assert now["status"] == RUNS[line]["status"]
    fields = {form for field in now["fields"].split() for form in (field, field.partition(":")[0])}
    assert [field for field in RUNS[line]["fields"].split() if field not in fields] == []


def test_a_fault_keeps_its_exit_status(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert observe.faults() == recorded("faults")


@pytest.mark.parametrize(("module", "name"), observe.PLUGINS)
def test_a_plugin_passes_the_kit_and_gives_the_same_plan(module, name, tmp_path):
    family = observe.plugin(module, name)
    check_family(family, runs=100)
    assert observe.plugin_solution(family, tmp_path) == recorded("plugins")[name]
