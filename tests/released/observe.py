"""What a user can see of reliplan, as plain data. record.py asks a release, and the tests ask the code as it is now."""

import contextlib
import inspect
import io
import json
import os
import runpy
import subprocess
import sys
from functools import cache
from importlib import import_module, metadata
from pathlib import Path
from unittest import mock

import attrs

import reliplan
from reliplan import cli
from reliplan.plugin import PlanFamily

RELEASE = Path(__file__).parent / "0.1.0"
MODULES = ("reliplan", "reliplan.plugin", "reliplan.testing")
PLUGINS = [("wald", "Wald"), ("one_unit", "OneUnit"), ("watched", "Watched"), ("watched", "EveryHook")]
_KINDS = {
    inspect.Parameter.POSITIONAL_ONLY: "positional",
    inspect.Parameter.POSITIONAL_OR_KEYWORD: "either",
    inspect.Parameter.VAR_POSITIONAL: "*",
    inspect.Parameter.KEYWORD_ONLY: "keyword",
    inspect.Parameter.VAR_KEYWORD: "**",
}
_JSON_TYPES = {dict: "object", list: "list", str: "text", bool: "bool", int: "number", float: "number"}


def recorded(name):
    return json.loads((RELEASE / f"{name}.json").read_text("utf-8"))


def plugin(module, name):
    return runpy.run_path(str(RELEASE / "plugins" / f"{module}.py"))[name]


def _default(value):
    """A default as text that stays the same when its class moves or gains a field."""
    if value is attrs.NOTHING:
        return "<factory>"
    if attrs.has(type(value)):
        changed = attrs.asdict(value, filter=lambda field, held: held != field.default)
        return f"{type(value).__name__}({changed or ''})"
    return value.__name__ if inspect.isroutine(value) else repr(value)


def _parameters(function, skip=0):
    """Each parameter as [name, kind], or [name, kind, default]."""
    return [
        [each.name, _KINDS[each.kind], *([] if each.default is each.empty else [_default(each.default)])]
        for each in list(inspect.signature(function).parameters.values())[skip:]
    ]


def _members(cls):
    # Python's own members, such as add_note, come and go with its version.
    built_in = {name for base in cls.__mro__ if base.__module__ == "builtins" for name in vars(base)}
    for name in sorted(set(dir(cls)) - built_in):
        if name.startswith("_"):
            continue
        member = getattr(cls, name)
        if inspect.isfunction(inspect.getattr_static(cls, name)):
            yield name, {"is": "method", "parameters": _parameters(member, skip=1)}
        elif inspect.isfunction(member) or inspect.ismethod(member):
            yield name, {"is": "function", "parameters": _parameters(member)}
        else:
            yield name, {"is": "attribute"}


def _instance_attributes(cls):
    """What a constructor sets, which the class alone does not show."""
    makers = {reliplan.Plan: lambda: plan("mixed"), reliplan.SpecError: lambda: cls("key", "message")}
    return [name for name in vars(makers[cls]()) if not name.startswith("_")] if cls in makers else []


@cache
def api():
    """Each public name, and each public member of a public class. The hooks have rules of their own."""
    public = {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in map(import_module, MODULES)
        for name in module.__all__
    }
    classes = {name: value for name, value in public.items() if inspect.isclass(value) and _is_ours(value)}
    found = {"reliplan.__version__": {"is": "value"}} if hasattr(reliplan, "__version__") else {}
    for name, value in public.items():
        if name in classes:
            bases = [other for other, base in classes.items() if other != name and issubclass(value, base)]
            found[name] = {"is": "class", "bases": bases + ["Exception"] * issubclass(value, Exception)}
            if value is not reliplan.Plan and inspect.isfunction(value.__init__):
                found[name]["parameters"] = _parameters(value.__init__, skip=1)
            if value is not PlanFamily:
                found |= {f"{name}.{member}": entry for member, entry in _members(value)}
                found |= {f"{name}.{member}": {"is": "attribute"} for member in _instance_attributes(value)}
        elif inspect.isfunction(inspect.unwrap(value) if callable(value) else value):
            found[name] = {"is": "function", "parameters": _parameters(value)}
        else:
            found[name] = {"is": "value"}
    return found


def _is_ours(cls):
    return cls.__module__.startswith("reliplan")  # On Python 3.10, an alias such as Array passes for a class.


def hooks():
    return {name: [each[0] for each in entry["parameters"]] for name, entry in _members(PlanFamily)}


def flags():
    """Each command's arguments by position, and its options by each spelling."""
    found = {}
    for name, command in {"reliplan": cli.command, **cli.command.commands}.items():
        parent = None if command is cli.command else cli.command.make_context("reliplan", [name])
        context = command.make_context(name, [], parent, resilient_parsing=True)
        for position, each in enumerate(command.get_params(context), 1):
            option = each.param_type_name == "option"
            for spelling in [*each.opts, *each.secondary_opts] if option else [f"argument-{position}"]:
                found[f"{name} {spelling}"] = {
                    "takes_value": not (option and each.is_flag),
                    "repeats": each.multiple or each.nargs == -1,
                    "required": each.required,
                    "default": each.default if type(each.default) in (int, float, str) else None,
                }
    return found


def command(line):
    """The exit status and the output of a command line, run in this process."""
    out = io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["reliplan", *line.split()]),
        mock.patch.dict(os.environ, RELIPLAN_DEBUG=""),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        try:
            cli.main()
        except SystemExit as stop:
            return stop.code, out.getvalue()
    raise AssertionError("the command did not exit")


def _fields(value, path=""):
    if path:
        yield path if value is None else f"{path}:{_JSON_TYPES[type(value)]}"
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _fields(item, f"{path}.{name}".lstrip("."))
    elif isinstance(value, list):
        for item in value:
            yield from _fields(item, f"{path}[]")


def run(line):
    """A command line's status, and its JSON's fields as "path:type", or as "path" where the value is null."""
    status, out = command(line)
    fields = set(_fields(json.loads(out))) if "--json" in line and status == 0 else ()
    return {"status": status, "fields": " ".join(sorted(fields))}


def faults():
    """The exit statuses that no input can bring about. It writes one file in the current folder."""
    family = plugin("one_unit", "OneUnit")
    Path("faulty.toml").write_text(family.example)

    def interrupt(self):
        raise KeyboardInterrupt

    def status(line, **hook):
        undo = reliplan.register(type("Faulty", (family,), {name: reliplan.hookimpl(hook[name]) for name in hook}))
        try:
            return command(line)[0]
        finally:
            undo()

    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        closed = subprocess.run([sys.executable, "-m", "reliplan", "--help"], stdout=pipe).returncode
    return {
        "a plugin's fault": status("design faulty.toml", design=lambda self: 1 / 0),
        "verify disagrees": status("verify faulty.toml --runs 100", oc=lambda self, spec, plan, at: 0 * at),
        "Ctrl-C": status("design faulty.toml", design=interrupt),
        "a closed pipe": closed,
    }


def _keys(table, prefix=""):
    for name, rule in table.get("properties", {}).items():
        kept = {word: rule[word] for word in ("type", "enum", "minimum", "maximum", "default") if word in rule}
        yield prefix + name, kept | ({"required": True} if name in table["required"] else {})
        yield from _keys(rule, f"{prefix}{name}.")
        yield from _keys(rule.get("items", {}), f"{prefix}{name}[].")


@cache
def spec_keys():
    """Each family's keys, with what `reliplan schema` says that they take."""
    branches = json.loads(command("schema")[1])["allOf"]
    return {each["if"]["properties"]["family"]["const"]: dict(_keys(each["then"])) for each in branches}


@cache
def plan(spec):
    return reliplan.design(RELEASE / "specs" / f"{spec}.toml")


def solution(solved):
    data = solved.to_dict()
    return {"fingerprint": data["fingerprint"], "plan": data["plan"]}


def plugin_solution(family, folder):
    (folder / "example.toml").write_text(family.example)
    undo = reliplan.register(family)
    try:
        return solution(reliplan.design(folder / "example.toml"))
    finally:
        undo()


def steps(spec):
    """The number of each keyed step, from the family's own hooks."""
    solved = plan(spec)
    family = metadata.entry_points(group="reliplan")[solved.family].load()()

    def call(hook):
        given = {"spec": solved.spec, "plan": solved.parameters}
        return hook(**{name: given[name] for name in inspect.signature(hook).parameters})

    procedure = (hasattr(family, "procedure") and call(family.procedure)) or call(family.layout).procedure()
    return {step.key: procedure.number_of(step.key) for _, step in procedure.numbered() if step.key}


def decision(case):
    """A case is "spec | elapsed | log", and its log is a file in logs/, or CSV with a space between rows."""
    spec, elapsed, log = (part.strip() for part in case.split("|"))
    source = RELEASE / "logs" / log if log.endswith(".csv") else [row.split(",") for row in log.split()]
    found = plan(spec).decide(source, elapsed=float(elapsed) if elapsed else None)
    return {name: getattr(found, name) for name in ("verdict", "step", "failures", "assumptions_ok")}
