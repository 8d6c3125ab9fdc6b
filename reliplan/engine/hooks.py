"""The hooks that a plan family implements."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pluggy

if TYPE_CHECKING:
    from numpy.random import Generator

    from ..layouts.base import Layout
    from ..maths.distributions import Array
    from ..model.log import Log
    from ..model.procedure import Procedure
    from ..model.results import Assessment, Bound, Choices, Decision, Trial

hookimpl = pluggy.HookimplMarker("reliplan")
_hookspec = pluggy.HookspecMarker("reliplan")(firstresult=True)


class PlanFamily:
    """The pluggy hook specification. A hook takes only the arguments that it needs, by these names.

    A family also declares `name`, `title`, `source`, `spec_class`, `plan_class` and `example`, and describes its method
    in its docstring. It needs `design`, and either `layout` or all of `oc`, `expected_time` and `decide`.

    Args:
        spec: The user's spec, as the family's `spec_class`.
        plan: What `design` returned, or what a saved plan holds, as its `plan_class`.
        at: True qualities, in the measure of the spec's claim.
        log: The events of a test, with times on the test clock and in the spec's unit.
        decision: What `decide` returned for that log.
        rng: The only source of randomness that `simulate` may use, so that a seed repeats a run.
    """

    @_hookspec
    def design(self, spec: Any) -> Any:
        """The plan's parameters, already rounded, as a `plan_class`; or `NoTest`. Raise `SpecError` if none exists."""

    @_hookspec
    def layout(self, spec: Any, plan: Any) -> Layout | None:
        """How the units are run. It answers the hooks below that the family leaves out, but `assess` and `choices`."""

    @_hookspec
    def oc(self, spec: Any, plan: Any, at: Array) -> Array | None:
        """The probability of acceptance at each true quality in a one-dimensional array."""

    @_hookspec
    def expected_time(self, spec: Any, plan: Any, at: Array) -> Array | None:
        """The expected time, or units tested, to a verdict at each true quality."""

    @_hookspec
    def decide(self, spec: Any, plan: Any, log: Log) -> Decision | None:
        """The verdict, its reason and its step."""

    @_hookspec
    def demonstrate(self, spec: Any, plan: Any, log: Log, decision: Decision) -> Bound | None:
        """What the data demonstrate. It is apart from `decide` so that simulations need not pay for it."""

    @_hookspec
    def procedure(self, spec: Any, plan: Any) -> Procedure | None:
        """The steps and the decision table."""

    @_hookspec
    def assess(self, spec: Any, plan: Any) -> Assessment | None:
        """Posterior risks and warnings. The core reads the classical risks off `oc`."""

    @_hookspec
    def choices(self, spec: Any) -> Choices | None:
        """What a [budget] may choose. The core tries `design` with those keys of [test] set."""

    @_hookspec
    def simulate(self, spec: Any, plan: Any, at: float, rng: Generator) -> Log | Trial | None:
        """The log of one random test of a product of this quality, run far enough for a verdict."""
