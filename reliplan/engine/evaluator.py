"""A family's hooks for one spec and plan, with the layout's defaults and a check on every result."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, get_args

import attrs
import numpy as np

from ..base.errors import SpecError
from ..layouts.base import Effort, Layout
from ..maths.distributions import Array, floats
from ..model.event import State
from ..model.log import Log
from ..model.procedure import Chart, Procedure, Step, Table
from ..model.results import Assessment, Bound, Decision, Trial
from ..spec.base import Spec
from ..spec.life import LifeSpec
from ..spec.measures import Restated
from ..spec.structure import structure
from ..spec.subject import about
from ..spec.unstructure import unstructure
from .family import Family

_STATES = get_args(State)
_SENTENCES = ("rule", "how_many", "how_long", "accept", "reject", "selection")


def _is_accepted(decision: Decision) -> bool:
    return decision.verdict == "accept"


def _steps_about(subject: str, steps: Sequence[Step]) -> list[Step]:
    return [Step(about(subject, step.text), step.key, _steps_about(subject, step.cases)) for step in steps]


@attrs.frozen
class Evaluator:
    family: Family
    spec: Spec
    plan: Any

    @cached_property
    def layout(self) -> Layout | None:
        if not self.family.has("layout"):
            return None
        layout: Layout = self._typed("layout", self.family.call("layout", spec=self.spec, plan=self.plan), Layout)
        return layout

    def _typed(self, hook: str, result: Any, kind: type) -> Any:
        if not isinstance(result, kind):
            raise self.family.fault(f"{hook} returned {type(result).__name__}, not {kind.__name__}")
        return result

    def can(self, hook: str) -> bool:
        return self.family.has(hook) or self.family.has("layout")

    def _call(self, hook: str, **arguments: Any) -> Any:
        if self.family.has(hook):
            return self.family.call(hook, spec=self.spec, plan=self.plan, **arguments)
        if self.layout is None:
            cure = f"Ask its author to add a {hook} or a layout hook."
            raise SpecError("family", f'is "{self.family.name}", which has no {hook} hook. {cure}')
        return self.family.guarded(hook, getattr(self.layout, hook), *arguments.values())

    def _numbers(self, hook: str, result: object, at: Array, high: float) -> Array:
        if result is None:
            raise self.family.fault(f"{hook} returned nothing")
        values = self.family.guarded(f"reading the result of {hook}", floats, result)
        if values.shape != at.shape:
            raise self.family.fault(f"{hook} returned shape {values.shape} for {at.size} points; it must be vectorised")
        if values.size <= 2 and all(0 <= value <= min(high, 1e300) for value in values.tolist()):
            return values  # A design asks for so few, and numpy would take longer to check them than to compute them.
        wrong = ~(np.isfinite(values) & (values >= -1e-7) & (values <= high + 1e-7))
        if wrong.any():
            raise self.family.fault(f"{hook} returned {values[wrong][0]} at {at[wrong][0]}")
        return np.clip(values, 0, high)

    def in_base_terms(self, at: Array) -> Array:
        """Qualities in the user's measure, as the family's hooks take them."""
        measure = self.spec.stated_claim.measure
        return measure.convert(at) if isinstance(measure, Restated) else at

    def worst(self, figure: Callable[[Evaluator], float], *, is_high: bool) -> float:
        """A figure of this plan at the worst shape in the spec's range; with no range, just the figure."""
        if not (isinstance(self.spec, LifeSpec) and self.spec.shape_range):
            return figure(self)
        search = self.spec.highest if is_high else self.spec.lowest
        return self.family.guarded("a range of shapes", search, lambda spec: figure(attrs.evolve(self, spec=spec)))

    def oc(self, at: Array) -> Array:
        return self._numbers("oc", self._call("oc", at=self.in_base_terms(at)), at, 1)

    def expected_time(self, at: Array) -> Array:
        return self._numbers("expected_time", self._call("expected_time", at=self.in_base_terms(at)), at, math.inf)

    def details(self, at: Array) -> dict[str, Array]:
        found = self.family.guarded("details", self.layout.details, self.in_base_terms(at)) if self.layout else {}
        return {name: self._numbers(name, values, at, math.inf) for name, values in found.items()}

    def as_found(self, log: Log) -> Log:
        return self.family.guarded("as_found", self.layout.as_found, log) if self.layout else log

    def decide(self, log: Log) -> Decision:
        decision: Decision = self._typed("decide", self._call("decide", log=self.as_found(log)), Decision)
        if decision.verdict not in ("accept", "reject", "continue"):
            raise self.family.fault(f"decide gave the verdict {decision.verdict!r}")
        self.check("decide", math.inf, decision.reading, decision.continue_until, decision.failures)
        return decision

    def demonstrate(self, log: Log, decision: Decision) -> Bound | None:
        bound = decision.demonstrated
        if bound is None and self.can("demonstrate"):
            bound = self._call("demonstrate", log=log, decision=decision)
        if bound is not None:
            self._typed("demonstrate", bound, Bound)
            self.check("demonstrate", math.inf, bound.bound)
            self.check("demonstrate", 1, bound.confidence, bound.posterior_risk)
        return bound

    @cached_property
    def procedure(self) -> Procedure:
        procedure: Procedure = self._typed("procedure", self._call("procedure"), Procedure)
        subject = self.spec.document.subject
        texts = {name: about(subject, getattr(procedure, name)) for name in _SENTENCES}
        return attrs.evolve(procedure, steps=_steps_about(subject, procedure.steps), **texts)  # type: ignore[arg-type]

    def exhibits(self, log: Log, decision: Decision) -> list[Table | Chart]:
        layout = self.layout
        found = self.family.guarded("exhibits", lambda: list(layout.exhibits(log, decision))) if layout else []
        return [each if isinstance(each, Chart) else self._typed("exhibits", each, Table) for each in found]

    def simulate(self, at: float, rng: np.random.Generator) -> Trial:
        """A bare log is a trial that succeeds when it is accepted."""
        trial = self._call("simulate", at=float(self.in_base_terms(floats(at))), rng=rng)
        if not isinstance(trial, Trial):
            trial = Trial(self._typed("simulate", trial, Log), _is_accepted)
        for event in trial.log.events:
            if getattr(event, "state", None) not in _STATES:
                raise self.family.fault(
                    f"simulate gave {event!r}; each must be an Event in one of the states {_STATES}"
                )
        return trial

    def assess(self) -> Assessment:
        if not self.family.has("assess"):
            return Assessment()
        found: Assessment = self._typed("assess", self._call("assess"), Assessment)
        self.check("assess", 1, found.posterior_consumer_risk, found.posterior_producer_risk, found.consumer_risk)
        self.check("assess", 1, found.prior_pass_probability)
        self.check("assess", math.inf, found.prior_expected_time, *found.figures.values())
        return found

    def check_savable(self) -> None:
        """A plan that would not open again must not be saved."""
        try:
            self.family.guarded("reading its plan back", structure, unstructure(self.plan), self.family.plan_class)
        except SpecError as error:
            raise self.family.fault(f"its plan does not fit its own plan_class: {str(error).rstrip('.')}") from None

    def effort(self) -> Effort:
        return self.family.guarded("effort", self.layout.effort) if self.layout else Effort()

    def check(self, hook: str, high: float, *values: Any) -> None:
        """Blame the family for any value that is neither None nor a number from 0 to `high`."""
        for value in values:
            if value is None:
                continue
            is_number = isinstance(value, int | float | np.number) and math.isfinite(value)
            if not (is_number and -1e-7 <= value <= high + 1e-7):
                raise self.family.fault(f"{hook} returned {value}")
