"""Life laws of known shape. Each is a scale family, and is written here for a scale of 1."""

import math
from typing import ClassVar

import attrs
import numpy as np

from ..base.wording import number
from . import special
from .distributions import Array, floats
from .quadrature import integrate
from .search import find_root

_HAZARD_EDGES = floats([0, 1e-6, 0.01, 0.3, 1, 3, 10, 30, 100, 700])


@attrs.frozen
class LifeLaw:
    """A law of your own sets `name`, and gives `hazard` and `age`. The rest follows from those two.

    Args:
        shape: The law's one known parameter.
    """

    shape: float
    name: ClassVar[str] = ""
    """What `life.distribution` calls it."""
    parameter: ClassVar[str] = "shape"
    """The key of [life] that gives `shape`: "shape" or "sigma"."""

    def hazard(self, age: Array) -> Array:
        """The cumulative hazard, -ln(reliability), at each age."""
        raise NotImplementedError

    def age(self, hazard: Array) -> Array:
        """The inverse of `hazard`."""
        raise NotImplementedError

    @property
    def mean(self) -> float:
        """The mean life, or infinity if there is none. A unit's hazard at its failure is standard exponential."""
        return float(integrate(lambda hazard: self.age(hazard) * np.exp(-hazard), _HAZARD_EDGES))

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        """So many random lives."""
        return self.age(rng.standard_exponential(count))

    def speed_for(self, hazard: float, times: Array, counts: Array) -> float:
        """One over the scale at which units that ran for these times, none above 1, run up this hazard in all."""

        def shortfall(log_speed: float) -> float:
            return hazard - float(np.minimum(self.hazard(times * math.exp(log_speed)), 1e300 / counts.sum()) @ counts)

        return math.exp(find_root(shortfall, 0))

    @property
    def is_exponential(self) -> bool:
        """Whether the failure rate is constant."""
        return False

    @property
    def title(self) -> str:
        """The law's name in a sentence."""
        return self.name

    def __str__(self) -> str:
        return f"{self.title}, with a {self.parameter} of {number(self.shape)}"


@attrs.frozen
class Weibull(LifeLaw):
    """Reliability is exp(-t^shape). A shape of 1 is the exponential life."""

    name: ClassVar[str] = "weibull"

    def hazard(self, age: Array) -> Array:
        return age**self.shape

    def age(self, hazard: Array) -> Array:
        return hazard ** (1 / self.shape)

    @property
    def mean(self) -> float:
        return math.gamma(1 + 1 / self.shape)

    def speed_for(self, hazard: float, times: Array, counts: Array) -> float:
        return float(self.age(hazard / (self.hazard(times) @ counts)))

    @property
    def is_exponential(self) -> bool:
        return self.shape == 1

    @property
    def title(self) -> str:
        return "Weibull"


@attrs.frozen
class Lognormal(LifeLaw):
    """ln t is normal, with a mean of 0 and a standard deviation of sigma."""

    name: ClassVar[str] = "lognormal"
    parameter: ClassVar[str] = "sigma"

    def hazard(self, age: Array) -> Array:
        with np.errstate(divide="ignore"):
            return floats(0.0 - special.log_ndtr(-np.log(age) / self.shape))

    def age(self, hazard: Array) -> Array:
        return floats(np.exp(-self.shape * special.ndtri_exp(-hazard)))

    @property
    def mean(self) -> float:
        return math.exp(self.shape**2 / 2)


@attrs.frozen
class Loglogistic(LifeLaw):
    """Reliability is 1 / (1 + t^shape)."""

    name: ClassVar[str] = "loglogistic"

    def hazard(self, age: Array) -> Array:
        with np.errstate(divide="ignore"):
            return floats(np.logaddexp(0, self.shape * np.log(age)))

    def age(self, hazard: Array) -> Array:
        with np.errstate(divide="ignore"):
            return floats(np.exp((hazard + np.log(-np.expm1(-hazard))) / self.shape))

    @property
    def mean(self) -> float:
        angle = math.pi / self.shape
        return angle / math.sin(angle) if self.shape > 1 else math.inf


EXPONENTIAL = Weibull(1.0)
