"""Kwon's burn-in: the family, and its exact operating characteristics."""

import math
from functools import cached_property
from importlib.resources import files

import attrs
import numpy as np

from reliplan.plugin import (
    Array,
    Assessment,
    Boundary,
    NoTest,
    binomial_pmf,
    binomial_sf,
    floats,
    hookimpl,
    integrate,
)

from . import stop_times
from .layout import Batch
from .model import BurnInPlan, BurnInSpec


@attrs.frozen
class ExactBatch(Batch):
    """K(y), the failures by hazard y, is Binomial(N, p (1 - e^-y)), and the stop times never rise with it."""

    @cached_property
    def _rows(self) -> tuple[Array, Array, Array]:
        """Each row's first failure count, the next row's, and its stop time."""
        starts = floats(self.boundary.failures_from)
        return starts, np.append(starts[1:], self.spec.lot.size + 1), floats(self.boundary.accept_at)

    def _failing(self, time: Array, p: float) -> Array:
        return floats(-p * np.expm1(-self.spec.hazard(time)))

    def _holds(self, p: float) -> float:
        """With m defectives, the guarantee holds if failure m - d comes by the stop time for one failure fewer."""
        size, d, (starts, _, times) = self.spec.lot.size, self.spec.requirement.max_defectives, self._rows
        reach = 9 * math.sqrt(size * p * (1 - p)) + 40
        m = np.arange(max(0, int(size * p - reach)), min(size, int(size * p + reach)) + 1)
        surviving = np.exp(-self.spec.hazard(times[np.searchsorted(starts, m - d - 1, side="right") - 1]))
        # Averaging the misses keeps a small risk accurate, which 1 less a sum near 1 would not.
        return 1 - float(np.average(binomial_sf(d, m, surviving), weights=binomial_pmf(m, size, p)))

    def _duration(self, p: float) -> float:
        """Between a row's time and the next one's, the test is still running while K is below the next row's count."""
        size, (_, ends, highs) = self.spec.lot.size, self._rows
        lows = np.append(highs[1:], 0)
        early, late = (1 - binomial_sf(ends - 1, size, self._failing(times, p)) for times in (lows, highs))
        flat = early - late < 1e-13
        total = float(((highs - lows) * (early + late) / 2)[flat].sum())
        if flat.all():
            return total
        most, lows, highs = ends[~flat, None] - 1, lows[~flat, None], highs[~flat, None]
        reaching = np.clip((most + 1 + np.array([-6, 0, 8]) * np.sqrt(most + 1)) / (size * p), 0, 1)
        edges = np.hstack([lows, np.clip(self.spec.time_for(-np.log1p(-reaching)), lows, highs), highs])
        row, panel = np.nonzero(np.diff(edges) > 0)
        panels = np.stack([edges[row, panel], edges[row, panel + 1]], axis=1)
        return total + float(integrate(lambda t: 1 - binomial_sf(most[row], size, self._failing(t, p)), panels).sum())

    def _remaining(self, p: float) -> float:
        """N p less E(removed). The sum over a row of P(K ≥ k + 1) is a difference of two E min(K, r)."""
        size, (starts, ends, times) = self.spec.lot.size, self._rows
        failing = self._failing(times, p)

        def capped(r: Array) -> Array:
            return size * failing * (1 - binomial_sf(r - 2, size - 1, failing)) + r * binomial_sf(r - 1, size, failing)

        return max(0.0, size * p - float((capped(ends) - capped(starts)).sum()))

    def oc(self, at: Array) -> Array:
        return floats([self._holds(p) for p in at])

    def expected_time(self, at: Array) -> Array:
        return floats([self._duration(p) for p in at])

    def details(self, at: Array) -> dict[str, Array]:
        return {"expected_remaining": floats([self._remaining(p) for p in at])}


class BurnIn:
    """The whole batch is burned in, and the survivors are released as soon as few enough defectives can be left.

    The chance that a survivor is defective falls with time, so each failure count has a stop time in closed form. A
    long table is merged into bands, each with its longest time.
    """

    name = "burn-in"
    title = "Burn-in that guarantees the defectives left in a batch"
    source = 'Young Il Kwon, "A Bayesian Burn-in Procedure Guaranteeing Outgoing Quality of a Product"'
    spec_class = BurnInSpec
    plan_class = BurnInPlan
    example = files("reliplan_specs") / "burn-in.toml"

    @hookimpl
    def design(self, spec: BurnInSpec) -> BurnInPlan | NoTest:
        risk = stop_times.risk_without_burn_in(spec)
        if spec.claim.meets_consumer_risk(risk) and not spec.test.stop_times:
            return NoTest.by_prior(spec.claim, risk)
        return BurnInPlan(spec.test.stop_times or stop_times.table(spec), spec.test.hold_at or stop_times.hold_at(spec))

    @hookimpl
    def layout(self, spec: BurnInSpec, plan: BurnInPlan) -> ExactBatch:
        times, starts = [row.time for row in plan.stop_times], [row.failures_from for row in plan.stop_times]
        return ExactBatch(spec, Boundary(times, failures_from=starts, allowed_failures=spec.lot.size), plan.hold_at)

    @hookimpl
    def assess(self, spec: BurnInSpec, plan: BurnInPlan) -> Assessment:
        batch, assumed = self.layout(spec, plan), floats([spec.prior.defective_fraction])
        return Assessment(
            posterior_consumer_risk=max(0.0, 1 - batch.oc(assumed)[0]),
            prior_expected_time=batch.expected_time(assumed)[0],
            figures={name: float(values[0]) for name, values in batch.details(assumed).items()},
        )
