"""The burn-in spec and plan."""

from collections.abc import Iterator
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
    time: NonNegative = key("Release the batch when the clock reaches this.")


@attrs.frozen
class Test(TimedTest):
    stop_times: tuple[StopTime, ...] | None = key("A table to evaluate, in place of a designed one.", None)
    hold_at: Annotated[int, Range(1, 10**7 + 1)] | None = key("Hold the batch from this many failures on.", None)

    def check_order(self) -> None:
        rows = self.stop_times
        if rows is not None and not (rows and rows[0].failures_from == 0 and rows[0].time > 0):
            raise SpecError("stop_times", "must start with a row for failures_from = 0, whose time is above 0.")
        for index in range(1, len(rows)) if rows else ():
            if rows and (
                rows[index].failures_from <= rows[index - 1].failures_from or rows[index].time > rows[index - 1].time
            ):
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
            found = f"is {self.requirement.max_defectives}"
            raise SpecError("requirement.max_defectives", f"{found}; it must be less than lot.size, {self.lot.size}.")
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
        return Claim(
            measure=measure,
            statement=f"at most {counted(self.requirement.max_defectives, 'defective')} left in a batch of "
            f"{self.lot.size}",
            required=self.prior.defective_fraction,
            consumer_risk=self.requirement.risk,
        )

    def hazard(self, time: ArrayLike) -> Array:
        """The paper's y: a defective unit's cumulative hazard by this test-clock time."""
        return floats((floats(time) * self.factor / self.life.scale) ** self.life.shape)

    def time_for(self, hazard: ArrayLike) -> Array:
        return floats(self.life.scale / self.factor * np.maximum(hazard, 0) ** (1 / self.life.shape))

    def assumptions(self) -> Iterator[str]:
        yield (
            f"Each unit is defective with a chance of {percent(self.prior.defective_fraction)}, independently of the "
            "others. The guarantee rests on this figure: more failures release the batch sooner."
        )
        yield (
            f"A defective unit has a Weibull life of shape {number(self.life.shape)} and scale "
            f"{number(self.life.scale)} {self.time_unit}. A good unit never fails."
        )
        if self.acceleration:
            yield str(self.acceleration)

    def alternatives(self) -> Iterator[tuple[str, Spec]]:
        for times in (1.5, 2, 4):
            if (fraction := self.prior.defective_fraction * times) < 1:
                worse = attrs.evolve(self, prior=Prior(defective_fraction=fraction))
                yield f"The defective fraction is {percent(fraction)}", worse
        for name, times in (("shape", 0.8), ("shape", 1.25), ("scale", 1.5)):
            value = getattr(self.life, name) * times
            other = attrs.evolve(self, life=attrs.evolve(self.life, **{name: value}))
            yield f"The defectives' Weibull {name} is {figure(value)}", other
        yield from super().alternatives()


@attrs.frozen
class BurnInPlan:
    stop_times: tuple[StopTime, ...]
    hold_at: int
