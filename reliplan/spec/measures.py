"""The scales on which quality is stated, and the claim that a test makes on one."""

import math
from decimal import Decimal
from functools import cached_property
from typing import ClassVar

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..base.wording import counted, format_rounded, number
from ..maths.distributions import Array, floats
from ..maths.exact import complement, meets
from ..maths.laws import LifeLaw
from .keys import POSITIVE, PROBABILITY, Range
from .units import hours_in, with_unit

B_LIFE = r"b(?:[1-9]\d?(?:_\d{1,6})?|0_0{0,5}[1-9]\d{0,5})_life"
"""The key of any B-life: b5_life, or b0_1_life for 0.1%."""
SYNONYMS = {"mtbf": "mean_life", "mttf": "mean_life"}
_NOUNS = {"mean_life": "mean life", "characteristic_life": "characteristic life"}


@attrs.frozen(kw_only=True)
class Measure:
    """The scale on which quality is stated: that of `at` in `oc`.

    Severity is the same scale as a rate: 0 is perfect, and more is worse. By default a quality is its own severity.
    For any other scale, override both `severity` and `quality`.

    Args:
        name: What data calls the measure, such as "mean_life".
        label: What a column or an axis calls it, such as "Mean life (hours)".
        domain: The values that a quality may take.
        footing: What is observed. Plans can be compared only if they have the same footing.
        timed: Whether the test runs on a clock.
    """

    name: str
    label: str
    domain: Range
    footing: str
    timed: bool = False
    whole: ClassVar[bool] = False
    """Whether a quality is a whole number."""
    outcome: ClassVar[str | None] = None
    """What `oc` gives the chance of, if it is not acceptance."""

    def show(self, at: float, digits: int = 6) -> str:
        """The quality `at` as a figure for a table."""
        return format_rounded(at, digits)

    def describe(self, at: float) -> str:
        """The quality `at` as words that complete "a lot with ..."."""
        return f"a {self.label.lower()} of {format_rounded(at, 6)}"

    def severity(self, at: ArrayLike) -> Array:
        """The severity of each quality."""
        return floats(at)

    def quality(self, severity: ArrayLike) -> Array:
        """The quality of each severity: the inverse of `severity`."""
        return floats(severity)


@attrs.frozen(kw_only=True)
class Fraction(Measure):
    """The share of units that pass."""

    name: str = "reliability"
    label: str = "Reliability"
    domain: Range = Range(0, 1, percent=True)
    footing: str = "pass/fail results"

    def describe_at_least(self, required: float) -> str:
        """The requirement, with every digit, as words that complete "an accepted lot has ..."."""
        return self.with_amount(f"at least {number(required)}")

    def with_amount(self, amount: str) -> str:
        return f"a reliability of {amount}"

    def severity(self, at: ArrayLike) -> Array:
        return 1 - floats(at)

    def quality(self, severity: ArrayLike) -> Array:
        return 1 - floats(severity)


@attrs.frozen(kw_only=True)
class Defectives(Measure):
    """The number of defectives in a lot."""

    lot: int
    name: str = "defectives"
    label: str = "Defectives in the lot"
    footing: str = "pass/fail results"
    whole: ClassVar[bool] = True

    def describe(self, at: float) -> str:
        return f"{counted(int(at), 'defective')} in {self.lot} units"

    def severity(self, at: ArrayLike) -> Array:
        return floats(at) / self.lot

    def quality(self, severity: ArrayLike) -> Array:
        return floats(np.round(floats(severity) * self.lot))


def _b_percent(name: str) -> str:
    """As text: "0.1" for b0_1_life."""
    return name.removeprefix("b").removesuffix("_life").replace("_", ".")


def _noun(name: str) -> str:
    if name in SYNONYMS:
        return name.upper()
    return _NOUNS.get(name) or f"B{_b_percent(name)} life"


@attrs.frozen(kw_only=True)
class Lifetime(Measure):
    """Any measure of a life whose law is known. Severity is one over the law's scale, in use time."""

    law: LifeLaw
    unit: str
    mission_time: float | None
    timed: bool = True
    noun: str = attrs.field(default="", eq=False)

    @classmethod
    def of(cls, name: str, law: LifeLaw, unit: str, mission_time: float | None) -> "Lifetime":
        """`name` may be a synonym, such as mtbf. It is kept in words, and JSON has the usual name."""
        noun = "" if mission_time else _noun(name)
        if mission_time:
            label = f"Reliability at {with_unit(float(mission_time), unit)}"
            domain = PROBABILITY
        else:
            label = f"{noun[:1].upper()}{noun[1:]} ({unit})"
            domain = POSITIVE
        return cls(
            name=SYNONYMS.get(name, name),
            noun=noun,
            label=label,
            domain=domain,
            footing=f"lives in {unit}",
            law=law,
            unit=unit,
            mission_time=mission_time,
        )

    @property
    def shape(self) -> float:
        return self.law.shape

    @property
    def _named(self) -> str:
        return f"an {self.noun}" if self.noun.isupper() else f"a {self.noun}"

    @cached_property
    def _per_scale(self) -> float:
        """This life, as a multiple of the law's scale."""
        if self.name == "mean_life":
            return self.law.mean
        if self.name == "characteristic_life":
            return float(self.law.age(floats(1)))
        surviving = 1 - Decimal(_b_percent(self.name)) / 100
        return float(self.law.age(floats(-math.log(surviving))))

    def describe(self, at: float) -> str:
        return self.with_amount(format_rounded(at, 6))

    def describe_at_least(self, required: float) -> str:
        """The requirement, with every digit, as words that complete "an accepted lot has ..."."""
        if self.mission_time:
            return self.with_amount(f"at least {number(required)}")
        return f"{self._named} of at least {with_unit(required, self.unit)}"

    def with_amount(self, amount: str) -> str:
        if self.mission_time:
            return f"a reliability of {amount} at {with_unit(self.mission_time, self.unit)}"
        return f"{self._named} of {amount} {self.unit}"

    def severity(self, at: ArrayLike) -> Array:
        if self.mission_time:
            return floats(self.law.age(-np.log(floats(at))) / self.mission_time)
        return self._per_scale / floats(at)

    def quality(self, severity: ArrayLike) -> Array:
        if self.mission_time:
            return floats(np.exp(-self.law.hazard(floats(severity) * self.mission_time)))
        return self._per_scale / floats(severity)


@attrs.frozen(kw_only=True)
class Restated(Measure):
    """A rate or a failing share, which is worse the higher it is. Families work in its `base` measure instead."""

    base: Fraction | Lifetime
    phrase: str
    """With {} for the amount, it completes "a lot with ..."."""
    product: float | None = None
    """A rate times the mean life. None for a share, which is 1 - reliability."""

    @classmethod
    def of(cls, name: str, base: Fraction | Lifetime) -> "Restated":
        """`name` is failure_rate, fit, afr or ltpd. The unit of the second and third must be one of time."""
        unit = base.unit if isinstance(base, Lifetime) else ""
        product: float | None = None
        if name == "failure_rate":
            each = f"per {unit.removesuffix('s') if len(unit) > 2 else unit}"
            label, phrase, product = f"Failure rate ({each})", f"a failure rate of {{}} {each}", 1.0
        elif name == "fit":
            label, phrase = "FIT (failures per 10^9 hours)", "a failure rate of {} FIT"
            product = float(10**9 / (hours_in(unit) or 1))
        elif name == "afr":
            label, phrase = "Annual failure rate", "an annual failure rate of {}"
        elif isinstance(base, Lifetime) and base.mission_time:
            when = with_unit(base.mission_time, unit)
            label, phrase = f"Share failed by {when}", f"{{}} failed by {when}"
        else:
            label, phrase = "Share defective", "{} defective"
        domain = POSITIVE if product else base.domain
        return cls(
            name=name,
            label=label,
            domain=domain,
            footing=base.footing,
            timed=base.timed,
            base=base,
            phrase=phrase,
            product=product,
        )

    def convert(self, at: ArrayLike) -> Array:
        """From this measure to its base, or back: it is the same sum either way."""
        values = floats(at)
        if self.product:
            with np.errstate(divide="ignore"):
                return floats(self.product / values)
        return floats([complement(value) for value in values.ravel().tolist()]).reshape(values.shape)

    def show(self, at: float, digits: int = 6) -> str:
        return self.figure(format_rounded(at, digits))

    def figure(self, text: str) -> str:
        """A quality's digits as they are written: a share as a percentage, and a small rate with an exponent."""
        if not text[0].isdigit():
            return text
        if self.product is None:
            return f"{number(float(Decimal(text) * 100))}%"
        return f"{Decimal(text):e}" if text.startswith("0.0000") else text

    def with_amount(self, amount: str) -> str:
        return self.phrase.replace("{}", amount, 1)

    def describe(self, at: float) -> str:
        return self.with_amount(self.show(at))

    def severity(self, at: ArrayLike) -> Array:
        return self.base.severity(self.convert(at))

    def quality(self, severity: ArrayLike) -> Array:
        return self.convert(self.base.quality(severity))


@attrs.frozen(kw_only=True)
class Claim:
    """The requirement and the goal, however the spec stated them.

    Args:
        measure: The scale of `required` and `goal`.
        statement: What an accepted lot has. It completes "an accepted lot has ...".
        required: The quality at which the consumer's risk is taken.
        consumer_risk: The most chance of accepting a lot of the required quality.
        goal: The quality that the producer expects to have, if the spec states one.
        producer_risk: The most chance of rejecting a lot as good as the goal, if the spec limits it.
    """

    measure: Measure
    statement: str
    required: float
    consumer_risk: float
    goal: float | None = None
    producer_risk: float | None = None

    def meets_consumer_risk(self, risk: float) -> bool:
        """Whether a consumer's risk meets the stated one."""
        return meets(risk, self.consumer_risk)

    def meets_producer_risk(self, risk: float) -> bool:
        """Whether a producer's risk meets the stated one, if there is one."""
        return meets(risk, self.producer_risk)
