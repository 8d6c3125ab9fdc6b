"""The building blocks of a plan family: all that a plugin may import. docs/plugin-reference.md describes each."""

from importlib import import_module
from typing import TYPE_CHECKING

from .base.errors import LogError, SpecError
from .base.limits import MAX_UNITS
from .base.wording import counted, number, percent, range_label
from .base.wording import format_rounded as figure
from .engine.hooks import PlanFamily, hookimpl
from .layouts.base import Effort, Layout
from .layouts.bounds import exposure_bound, ordered_bound
from .layouts.checklist import checked_steps
from .layouts.checks import next_check
from .layouts.drawing import Boundary
from .layouts.phrases import excess_units, late_failures, time_left
from .layouts.sequential import BoundarySearch, boundary_of
from .layouts.sizing import design_from_oc
from .layouts.steps import essential_checks, timed_steps
from .layouts.together.layout import Together
from .layouts.together.probability import first_lives
from .maths import special
from .maths.distributions import (
    Array,
    beta_binomial_cdf,
    beta_binomial_log_pmf,
    binomial_cdf,
    binomial_pmf,
    binomial_sf,
    floats,
    hypergeometric_tails,
)
from .maths.exact import as_typed
from .maths.laws import LifeLaw
from .maths.quadrature import integrate
from .maths.rounding import Rounding, roundings
from .maths.search import find_root, least, least_sized_plan, least_timed_plan, most_failures
from .model.boundary import Crossing
from .model.event import Event
from .model.log import Log
from .model.procedure import Chart, Column, Procedure, Series, Step, Table
from .model.results import Assessment, Bound, Choices, Decision, NoTest, Trial
from .model.roster import Roster
from .spec.any_law import AnyLawSpec
from .spec.base import Spec, TimedSpec
from .spec.checks import CheckedTest
from .spec.keys import Count, Failures, NonNegative, Positive, Probability, Range, Time, Units, key, one_of
from .spec.life import ExponentialSpec, LifeSpec
from .spec.measures import Claim, Measure
from .spec.pass_fail import PassFailSpec
from .spec.tables import BetaPrior, Life, Lot, Requirement, TimedTest

if TYPE_CHECKING:
    from .layouts.pass_fail.layout import PassFail
    from .layouts.total_time.layout import TotalTime
else:
    # A family uses one layout, and each takes a while to load.
    _LAYOUTS = {"PassFail": ".layouts.pass_fail.layout", "TotalTime": ".layouts.total_time.layout"}

    def __getattr__(name: str) -> type:
        if name not in _LAYOUTS:
            raise AttributeError(f"module 'reliplan.plugin' has no attribute {name!r}")
        return getattr(import_module(_LAYOUTS[name], __package__), name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "MAX_UNITS",
    "AnyLawSpec",
    "Array",
    "Assessment",
    "BetaPrior",
    "Bound",
    "Boundary",
    "BoundarySearch",
    "Chart",
    "CheckedTest",
    "Choices",
    "Claim",
    "Column",
    "Count",
    "Crossing",
    "Decision",
    "Effort",
    "Event",
    "ExponentialSpec",
    "Failures",
    "Layout",
    "Life",
    "LifeLaw",
    "LifeSpec",
    "Log",
    "LogError",
    "Lot",
    "Measure",
    "NoTest",
    "NonNegative",
    "PassFail",
    "PassFailSpec",
    "PlanFamily",
    "Positive",
    "Probability",
    "Procedure",
    "Range",
    "Requirement",
    "Roster",
    "Rounding",
    "Series",
    "Spec",
    "SpecError",
    "Step",
    "Table",
    "Time",
    "TimedSpec",
    "TimedTest",
    "Together",
    "TotalTime",
    "Trial",
    "Units",
    "as_typed",
    "beta_binomial_cdf",
    "beta_binomial_log_pmf",
    "binomial_cdf",
    "binomial_pmf",
    "binomial_sf",
    "boundary_of",
    "checked_steps",
    "counted",
    "design_from_oc",
    "essential_checks",
    "excess_units",
    "exposure_bound",
    "figure",
    "find_root",
    "first_lives",
    "floats",
    "hookimpl",
    "hypergeometric_tails",
    "integrate",
    "key",
    "late_failures",
    "least",
    "least_sized_plan",
    "least_timed_plan",
    "most_failures",
    "next_check",
    "number",
    "one_of",
    "ordered_bound",
    "percent",
    "range_label",
    "roundings",
    "special",
    "time_left",
    "timed_steps",
]
