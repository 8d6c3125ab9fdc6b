"""The burn-in spec and plan."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, ClassVar

import attrs
import numpy as np
from numpy.typing import ArrayLike

from reliplan.plugin import (
    Array,
    Claim,
    Count,
    Life,
    Lot,
    Measure,
    NonNegative,
    Probability,
    Range,
    Requirement,
    Spec,
    SpecError,
    Time,
    TimedSpec,
    TimedTest,
    counted,
    figure,
    floats,
    key,
    number,
    percent,
)


@attrs.frozen
class Guarantee(Requirement):
    max_defectives: Count = key("The most defectives left in the released batch.")


@attrs.frozen
class Prior:
    defective_fraction: Probability = key("The chance that a unit is defective before burn-in.")


@attrs.frozen
class DefectiveLife(Life):
    scale: Time = key("The characteristic life of a defective unit, in use.")


@attrs.frozen
class StopTime:
    failures_from: Count = key("The row holds from this many failures up to the next row's.")
    time: Annotated[NonNegative, "time"] = key("Release the batch when the clock reaches this.")


@attrs.frozen
class Test(TimedTest):
    stop_times: tuple[StopTime, ...] | None = key("A table to evaluate, in place of a designed one.", None)
    hold_at: Annotated[int, Range(1, 10**7 + 1)] | None = key("Hold the batch from this many failures on.", None)

    def check_order(self) -> None:
        rows = self.stop_times
        if rows is None:
            return
        if not rows or rows[0].failures_from != 0 or rows[0].time <= 0:
            raise SpecError("stop_times", "must start with a row for failures_from = 0, whose time is above 0.")
        for index, (before, row) in enumerate(pairwise(rows), start=1):
            if row.failures_from <= before.failures_from or row.time > before.time:
                raise SpecError(
                    f"stop_times[{index}]", "is out of order: the failures must rise, and the time must not."
                )


@attrs.frozen(kw_only=True)
class DefectiveFraction(Measure):
    outcome: ClassVar[str | None] = "the guarantee holds"

    def describe(self, at: float) -> str:
        return f"a defective fraction of {percent(at)}"


@attrs.frozen
class BurnInSpec(TimedSpec):
    requirement: Guarantee = key("What the released batch is guaranteed to have.")
    lot: Lot = key("The batch. All of it is burned in.")
    prior: Prior = key("What is known of the process.")
    life: DefectiveLife = key("The life of a defective unit. Good units never fail.")
    test: Test = key("What is fixed about the test.", Test())

    def check_lot(self) -> None:
        if self.requirement.max_defectives >= self.lot.size:
            raise SpecError(
                "requirement.max_defectives",
                f"is {self.requirement.max_defectives}; it must be less than lot.size, {self.lot.size}.",
            )
        if self.test.stop_times and self.test.stop_times[-1].failures_from > self.lot.size:
            raise SpecError(
                "test.stop_times", f"has a row for more failures than lot.size, {self.lot.size}. Remove it."
            )

    def resolve(self) -> Claim:
        measure = DefectiveFraction(
            name="defective_fraction",
            label="True defective fraction",
            domain=Range(0, 1, percent=True),
            footing=f"burn-in in {self.time_unit}",
            timed=True,
        )
        defectives = counted(self.requirement.max_defectives, "defective")
        return Claim(
            measure=measure,
            statement=f"at most {defectives} left in a batch of {self.lot.size}",
            required=self.prior.defective_fraction,
            consumer_risk=self.requirement.risk,
        )

    def hazard(self, time: ArrayLike) -> Array:
        """The paper's y: a defective unit's cumulative hazard by this test-clock time."""
        return floats((floats(time) * self.factor / self.life.scale) ** self.life.shape)

    def time_for(self, hazard: ArrayLike) -> Array:
        """The test-clock time by which a defective unit has run up this hazard."""
        return floats(self.life.scale / self.factor * np.maximum(hazard, 0) ** (1 / self.life.shape))

    def assumptions(self) -> Iterator[str]:
        yield (
            f"Each unit is defective with a chance of {percent(self.prior.defective_fraction)}, independently of the "
            "others. The guarantee rests on this figure: more failures release the batch sooner."
        )
        yield (
            f"A defective unit has a Weibull life of shape {number(self.life.shape)} and scale "
            f"{number(self.life.scale)} {self.use_unit}. A good unit never fails."
        )
        if self.acceleration:
            yield self.acceleration.assumption(self.time_unit)

    def alternatives(self) -> Iterator[tuple[str, Spec]]:
        for multiple in (1.5, 2, 4):
            fraction = self.prior.defective_fraction * multiple
            if fraction < 1:
                worse = attrs.evolve(self, prior=Prior(defective_fraction=fraction))
                yield f"The defective fraction is {percent(fraction)}", worse
        for multiple in (0.8, 1.25):
            life = attrs.evolve(self.life, shape=self.life.shape * multiple)
            yield f"The defectives' Weibull shape is {figure(life.shape)}", attrs.evolve(self, life=life)
        life = attrs.evolve(self.life, scale=self.life.scale * 1.5)
        yield f"The defectives' Weibull scale is {figure(life.scale)}", attrs.evolve(self, life=life)
        yield from super().alternatives()


@attrs.frozen
class BurnInPlan:
    stop_times: tuple[StopTime, ...]
    hold_at: int
