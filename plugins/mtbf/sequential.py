"""The sequential MTBF test: a designed boundary, or any given one."""

import math
from importlib.resources import files
from itertools import islice

import attrs

from reliplan.plugin import (
    Boundary,
    ExponentialSpec,
    Failures,
    NonNegative,
    Rounding,
    SpecError,
    Time,
    TimedTest,
    TotalTime,
    Units,
    hookimpl,
    key,
    number,
    roundings,
)

from .fixed import least_plan
from .optimal import MOST_FAILURES, Tuner

_MOST_GIVEN_ROWS = 500


@attrs.frozen
class Row:
    failures: Failures = key("0 in the first row, and one more in each.")
    accept_at: Time = key("With this many failures, accept when the total time reaches this.")
    reject_by: NonNegative | None = key("Reject if this failure comes at or before this total time.", None)


@attrs.frozen
class Test(TimedTest):
    max_total_time: Time | None = key("The longest that the test may run. Default: 1.2 times the fixed plan.", None)
    stations: Units = key("The units that run at once.", 1)
    boundary: tuple[Row, ...] | None = key("A boundary to evaluate and run. A failure past its last row rejects.", None)

    def check_boundary(self) -> None:
        if self.boundary is None:
            return
        if not 0 < len(self.boundary) <= _MOST_GIVEN_ROWS:
            raise SpecError("boundary", f"has {len(self.boundary)} rows; it must have from 1 to {_MOST_GIVEN_ROWS}.")
        accept_before, reject_before = 0.0, 0.0
        for k, row in enumerate(self.boundary):
            accept, reject = row.accept_at, row.reject_by or 0
            if row.failures != k:
                raise SpecError(f"boundary[{k}].failures", f"is {row.failures}; it must be {k}: rows count 0, 1, 2 ...")
            if accept < accept_before:
                raise SpecError(
                    f"boundary[{k}].accept_at", f"is {number(accept)}; it must not be less than the row before."
                )
            if reject and not k:
                raise SpecError("boundary[0].reject_by", "cannot apply when nothing has failed. Remove it.")
            if reject > accept or (reject == accept and row is not self.boundary[-1]):
                rule = f"it must be less than that row's accept_at, {number(accept)}, or the lines cross"
                raise SpecError(f"boundary[{k}].reject_by", f"is {number(reject)}; {rule}.")
            if reject < reject_before:
                rule = f"it must be at least that of the row before, {number(reject_before)}"
                raise SpecError(f"boundary[{k}].reject_by", f"is {number(reject) if reject else 'missing'}; {rule}.")
            accept_before, reject_before = accept, reject
        if self.max_total_time and self.max_total_time < accept_before:
            raise SpecError(
                "max_total_time", f"is less than the boundary's last accept_at, {number(accept_before)}. Remove it."
            )


@attrs.frozen
class SequentialSpec(ExponentialSpec):
    test: Test = key("What is fixed about the test.", Test())

    def check_both_risks(self) -> None:
        if self.test.boundary is None and not (self.goal and self.goal.risk):
            raise SpecError(
                "goal", "with a producer_risk is needed to design a sequential test. Or give test.boundary."
            )


@attrs.frozen
class SequentialPlan:
    boundary: tuple[Row, ...]


def _design(spec: SequentialSpec) -> Boundary:
    test, claim = spec.test, spec.claim
    fixed = least_plan(spec, test.time_resolution, high=MOST_FAILURES - 1)
    if fixed is None:
        cure = "Move it further from the requirement, allow larger risks, or use mtbf-fixed."
        raise SpecError("goal", f"needs a sequential plan of over {MOST_FAILURES} failures, which is the limit. {cure}")
    longest = test.max_total_time or max(fixed.total_time, test.rounding.down(1.2 * fixed.total_time))
    # Time past these bounds would hardly ever be used, or would need more rows than the limit.
    life, goal = (float(scale) for scale in spec.scale([claim.required, claim.goal or 0]))
    roomy = min(4 * fixed.total_time, MOST_FAILURES * math.log(goal / life) / (1 / life - 1 / goal), 600 * life)
    tuner = Tuner(spec, min(longest, max(fixed.total_time, test.rounding.down(roomy))))
    if fixed.total_time <= longest:
        tuner.offer(Boundary([fixed.total_time] * (fixed.allowed_failures + 1)))
    if tuner.best and not fixed.allowed_failures:
        return tuner.best  # Every plan must run this long with no failure, so none is shorter.
    tuner.tune(Rounding(0), keep=test.time_resolution == 0, step=1)
    for rounding in islice(roundings(test.time_resolution), 3):
        tuner.tune(rounding, keep=True, step=0.01)
        if tuner.best:
            return tuner.best
    cure = f"{number(fixed.total_time)} would work, and more makes the test shorter on average."
    raise SpecError("test.max_total_time", f"is {number(longest)}, too short to keep both risks. {cure}")


class Sequential:
    """Units run with repair or replacement, and the test stops as soon as the failures and the total time decide it.

    A designed boundary has the least sum of the expected times at the requirement and at the goal, among those whose
    exact risks keep both limits. It is found by backward induction, and its risks are computed as it is rounded.
    """

    name = "mtbf-sequential"
    title = "Sequential MTBF test with the least expected time"
    source = "Wald's sequential test, with its straight lines replaced by the optimal truncated boundary"
    spec_class = SequentialSpec
    plan_class = SequentialPlan
    example = files("reliplan_specs") / "mtbf-sequential.toml"

    @hookimpl
    def design(self, spec: SequentialSpec) -> SequentialPlan:
        if spec.test.boundary:
            return SequentialPlan(spec.test.boundary)
        boundary = _design(spec)
        rows = (
            Row(failures=k, accept_at=time, reject_by=boundary.reject_by.get(k))
            for k, time in enumerate(boundary.accept_at)
        )
        return SequentialPlan(tuple(rows))

    @hookimpl
    def layout(self, spec: SequentialSpec, plan: SequentialPlan) -> TotalTime:
        reject_by = {row.failures: row.reject_by for row in plan.boundary if row.reject_by}
        return TotalTime(
            spec, Boundary([row.accept_at for row in plan.boundary], reject_by=reject_by), spec.test.stations
        )
