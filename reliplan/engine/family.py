"""One family behind typed calls. Whatever goes wrong inside it is reported as its fault."""

from __future__ import annotations

import inspect
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import attrs
import numpy as np
import pluggy

from ..base.errors import PluginError, ReliplanError
from ..base.wording import listed, suggestion
from ..model.results import NoTest
from ..spec.base import Spec
from ..spec.classes import check_class
from .hooks import PlanFamily

T = TypeVar("T")
_HOOKS = [name for name in vars(PlanFamily) if not name.startswith("_")]
_DECLARED = ("name", "title", "source", "spec_class", "plan_class", "example")


class Family:
    """A checked plugin object. The constructor raises ValueError with what is wrong with it."""

    def __init__(self, plugin: Any, distribution: str) -> None:
        plugin = plugin() if inspect.isclass(plugin) else plugin
        if missing := [name for name in _DECLARED if not hasattr(plugin, name)]:
            raise ValueError(f"it does not declare {listed(missing, 'and')}")
        self.plugin = plugin
        self.distribution = distribution
        self.name = str(plugin.name)
        self.title = str(plugin.title)
        self.source = str(plugin.source)
        self.method = " ".join((inspect.getdoc(plugin) or "").split())
        self.spec_class: type[Spec] = plugin.spec_class
        self.plan_class: type = plugin.plan_class
        self._check_classes()
        self._check_example()
        self._check_arguments()
        self._manager = pluggy.PluginManager("reliplan")
        self._manager.add_hookspecs(PlanFamily)
        self._manager.register(plugin)
        self._hooks = {caller.name for caller in self._manager.get_hookcallers(plugin) or ()}
        self._check_hooks()

    def _check_classes(self) -> None:
        extends_spec = inspect.isclass(self.spec_class) and issubclass(self.spec_class, Spec)
        if not (extends_spec and attrs.has(self.plan_class)):
            raise ValueError("spec_class must extend reliplan.plugin.Spec, and plan_class must be an attrs class")
        check_class(self.spec_class)
        check_class(self.plan_class)

    def _check_example(self) -> None:
        example = self.plugin.example
        is_usable = "\n" in example if isinstance(example, str) else example.is_file()
        if not is_usable:
            raise ValueError(f"its example, {str(example)!r}, is neither a spec's text nor a Path that exists")

    def _hook_methods(self) -> list[str]:
        return [name for name in _HOOKS if callable(getattr(self.plugin, name, None))]

    def _check_arguments(self) -> None:
        for name in self._hook_methods():
            allowed = list(inspect.signature(getattr(PlanFamily, name)).parameters)[1:]
            taken = inspect.signature(getattr(self.plugin, name)).parameters
            if wrong := [argument for argument in taken if argument not in allowed]:
                raise ValueError(f'its {name} hook takes "{wrong[0]}"; it may take only {listed(allowed, "and")}')

    def _check_hooks(self) -> None:
        if unknown := sorted(self._hooks.difference(_HOOKS)):
            raise ValueError(f'"{unknown[0]}" is not a hook.{suggestion(unknown[0], _HOOKS)}'.rstrip("."))
        if unmarked := [name for name in self._hook_methods() if name not in self._hooks]:
            raise ValueError(f"its {unmarked[0]} method lacks @hookimpl")
        needed = ["design"] if "layout" in self._hooks else ["design", "oc", "expected_time", "decide"]
        if missing := [name for name in needed if name not in self._hooks]:
            raise ValueError(f"it lacks the {listed(missing, 'and')} hook; layout can stand in for all but design")

    @property
    def example(self) -> str:
        example = self.plugin.example
        if isinstance(example, str):
            return example
        return str(self.guarded("example", example.read_text, encoding="utf-8"))

    def has(self, hook: str) -> bool:
        return hook in self._hooks

    def fault(self, what: str) -> PluginError:
        return PluginError(
            f'The family "{self.name}" (from {self.distribution}) is at fault: {what}. '
            "Nothing is wrong with your input; report this to the plugin's author."
        )

    def guarded(self, doing: str, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T:
        """Run the plugin's code. Overflow to 0 or infinity is routine in tails; results are checked instead."""
        try:
            with np.errstate(all="ignore"):
                return function(*args, **kwargs)
        except ReliplanError:
            raise
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)
            home = str(Path(getattr(inspect.getmodule(self.plugin), "__file__", None) or "?"))
            frame = next((frame for frame in reversed(frames) if frame.filename == home), frames[-1])
            where = f"{Path(frame.filename).name}:{frame.lineno}"
            raise self.fault(f"{doing} raised {type(error).__name__}: {error} ({where})") from error

    def design(self, spec: Spec) -> Any:
        """The family's `plan_class`, or `NoTest`."""
        result = self.call("design", spec=spec)
        if not isinstance(result, self.plan_class | NoTest):
            raise self.fault(f"design returned {type(result).__name__}, not {self.plan_class.__name__}")
        return result

    def call(self, hook: str, **arguments: Any) -> Any:
        return self.guarded(hook, getattr(self._manager.hook, hook), **arguments)
