"""The variables spec and plan."""

from collections.abc import Iterator
from typing import Annotated

import attrs

from reliplan.plugin import Column, PassFailSpec, Positive, Range, SpecError, key, number

MOST_UNITS = 100_000
_Limit = Annotated[float, Range(-1e30, 1e30, wording="of either sign", detail="from -1e30 to 1e30")]


@attrs.frozen
class Measurement:
    name: str = key("What is measured. It is the title of the log's column.", "Value")
    unit: str = key("Its unit, and that of the limits.", "")
    lower_limit: _Limit | None = key("A unit below this is defective.", None)
    upper_limit: _Limit | None = key("A unit above this is defective.", None)
    known_std: Positive | None = key("The standard deviation, if a long record gives it.", None)

    def check_limits(self) -> None:
        if self.lower_limit is None and self.upper_limit is None:
            raise SpecError("", "needs lower_limit, upper_limit or both.")
        if self.lower_limit is not None and self.upper_limit is not None and self.upper_limit <= self.lower_limit:
            lower, upper = number(self.lower_limit), number(self.upper_limit)
            raise SpecError("upper_limit", f"is {upper}; it must be above lower_limit, {lower}.")

    def check_names(self) -> None:
        for name, text, most in (("name", self.name, 60), ("unit", self.unit, 20)):
            if len(text) > most or not text.isprintable() or (name == "name" and not text.strip()):
                raise SpecError(name, f"must be one line of at most {most} characters.")

    @property
    def width(self) -> float | None:
        """The distance between the limits, if there are two."""
        if self.lower_limit is None or self.upper_limit is None:
            return None
        return self.upper_limit - self.lower_limit

    @property
    def column(self) -> Column:
        return Column("value", float, self.unit, self.name)

    def amount(self, text: str) -> str:
        return f"{text} {self.unit}".strip()

    @property
    def allowed(self) -> str:
        """The limits, as words that complete "the value is ..."."""
        if self.upper_limit is None:
            return f"at least {self.amount(number(self.lower_limit or 0))}"
        if self.lower_limit is None:
            return f"at most {self.amount(number(self.upper_limit))}"
        return f"from {number(self.lower_limit)} to {self.amount(number(self.upper_limit))}"


@attrs.frozen
class Test:
    units: Annotated[int, Range(1, MOST_UNITS)] | None = key(
        "The units to measure. Default: the fewest that meet the producer's risk.", None
    )
    k: Annotated[float, Range(-1e15, 1e15, wording="of either sign")] | None = key(
        "With units, a factor to evaluate.", None
    )


@attrs.frozen
class VariablesSpec(PassFailSpec):
    measurement: Measurement = key("What is measured, and its limits.")
    test: Test = key("What is fixed about the test.", Test())

    @property
    def fewest_units(self) -> int:
        return 1 if self.measurement.known_std else 2

    def check_test(self) -> None:
        if self.test.units is not None and self.test.units < self.fewest_units:
            raise SpecError("test.units", "is 1; a spread needs at least 2 values. Or give measurement.known_std.")
        if self.test.k is not None and self.test.units is None:
            raise SpecError("test.k", "needs test.units, to make a whole plan. Give that, or remove this.")

    def assumptions(self) -> Iterator[str]:
        yield from super().assumptions()
        measurement = self.measurement
        yield (
            f"A unit is good if its {measurement.name} is {measurement.allowed}. "
            "The reliability is the share of good units."
        )
        yield "The values follow a normal law, even in the tails that no sample reaches. The gauge's error is small."
        if measurement.known_std:
            yield f"Their standard deviation is known to be {measurement.amount(number(measurement.known_std))}."
        elif measurement.width:
            yield "The consumer's risk holds wherever the mean lies. The other chances are for a centred process."
        if measurement.width:
            yield (
                "With two limits, k is the two-sided tolerance factor, which is on the safe side. So the consumer's "
                "risk is below its limit, and a lot may be rejected although its bound meets the requirement."
            )


@attrs.frozen
class VariablesPlan:
    units: int
    k: float
