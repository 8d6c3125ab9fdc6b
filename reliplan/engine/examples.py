"""The specs that `init` prints: each family's own, and one for each job that people often arrive with."""

from importlib.resources import files

from ..base.errors import SpecError
from ..base.wording import brief, listed, suggestion
from . import registry


def jobs() -> dict[str, str]:
    """Each job's spec, by its name."""
    found = (file for file in (files("reliplan_specs") / "jobs").iterdir() if file.name.endswith(".toml"))
    return {file.name.removesuffix(".toml"): file.read_text("utf-8") for file in sorted(found, key=str)}


def title_of(example: str) -> str:
    """Its first line is a comment that says what it is."""
    return example.splitlines()[0].removeprefix("# ")


def find(name: str) -> str:
    if name in registry.names():
        return registry.find(name).example
    if name in jobs():
        return jobs()[name]
    close = suggestion(name, [*registry.names(), *jobs()])
    choices = f"The families are {listed(registry.names(), 'and')}. The jobs are {listed(jobs(), 'and')}."
    raise SpecError("family", f'is "{brief(name)}", which is not installed.{close} {choices}')
