"""The [acceleration] table: how much use time one unit of test time stands for."""

import math
from typing import Annotated, Literal

import attrs

from ..base.errors import Problem, SpecError
from ..base.wording import format_rounded, listed, number
from .keys import Positive, Range, Text, given, key, one_of

_BOLTZMANN = 8.617333262e-5  # eV/K
_ZERO_CELSIUS = 273.15  # K
_Celsius = Annotated[float, Range(-273.14, 1e4, wording="above absolute zero, -273.15", detail="and at most 10000")]
_Humidity = Annotated[float, Range(1e-6, 100, percent=True, wording="a relative humidity above 0 and at most 100")]
_THERMAL = ("activation_energy", "use_celsius", "test_celsius")
_KEYS = {
    "arrhenius": _THERMAL,
    "inverse-power": ("exponent", "use_stress", "test_stress"),
    "peck": (*_THERMAL, "exponent", "use_humidity", "test_humidity"),
}
_MODEL_NAMES = {"arrhenius": "Arrhenius", "inverse-power": "inverse-power", "peck": "Peck"}


@attrs.frozen
class Acceleration:
    """A factor, or the model and the stresses that give it.

    Arrhenius: exp(E / k * (1 / T_use - 1 / T_test)), with temperatures in kelvin.
    Inverse power: (stress_test / stress_use) ^ exponent.
    Peck: the Arrhenius factor, times the inverse-power factor of the humidities.
    """

    factor: Annotated[float, Range(1e-12, 1e12)] | None = key("Use time per unit of test time. Or give a model.", None)
    model: Literal["arrhenius", "inverse-power", "peck"] | None = key("The model that gives the factor.", None)
    activation_energy: Annotated[float, Range(0.001, 10)] | None = key("In eV; arrhenius and peck.", None)
    use_celsius: _Celsius | None = key("The temperature in use; arrhenius and peck.", None)
    test_celsius: _Celsius | None = key("The temperature on test; arrhenius and peck.", None)
    exponent: Annotated[float, Range(0.001, 100)] | None = key("The power; inverse-power and peck.", None)
    use_stress: Positive | None = key("The stress in use; inverse-power.", None)
    test_stress: Positive | None = key("The stress on test; inverse-power.", None)
    stress_unit: Text | None = key("The unit of both stresses, for the procedure; inverse-power.", None)
    use_humidity: _Humidity | None = key("The relative humidity in use; peck.", None)
    test_humidity: _Humidity | None = key("The relative humidity on test; peck.", None)

    def check_keys(self) -> None:
        one_of(self, "factor", "model")
        self._check_keys_suit_model()
        self._check_humidities_agree()
        if abs(self._log_factor()) > math.log(1e12):
            raise SpecError("model", "gives a factor outside 1e-12 to 1e12. Check the stresses and their units.")

    def _check_keys_suit_model(self) -> None:
        needed: tuple[str, ...] = ()
        way = "a plain factor"
        if self.model:
            needed = _KEYS[self.model]
            way = f"the {self.model} model"
        allowed = {"factor", "model", *needed}
        if "use_stress" in needed:
            allowed.add("stress_unit")

        present = given(self, *attrs.fields_dict(Acceleration))
        problems = []
        for name in present:
            if name not in allowed:
                problems.append(Problem(name, f"is not used by {way}. Remove it."))
        for name in needed:
            if name not in present:
                problems.append(Problem(name, f"is missing; {way} needs {listed(needed, 'and')}."))
        if problems:
            raise SpecError.of(problems)

    def _check_humidities_agree(self) -> None:
        """Only their ratio is used, so they may be fractions or percentages, but not one of each."""
        if not (self.use_humidity and self.test_humidity):
            return
        if (self.use_humidity > 1) != (self.test_humidity > 1):
            raise SpecError(
                "test_humidity",
                f"is {number(self.test_humidity)} but use_humidity is {number(self.use_humidity)}. "
                'Write both the same way, such as "85%" and "40%".',
            )

    def _log_factor(self) -> float:
        total = 0.0
        if self.activation_energy and self.use_celsius is not None and self.test_celsius is not None:
            use_kelvin = self.use_celsius + _ZERO_CELSIUS
            test_kelvin = self.test_celsius + _ZERO_CELSIUS
            total += self.activation_energy / _BOLTZMANN * (1 / use_kelvin - 1 / test_kelvin)
        use_level = self.use_stress or self.use_humidity
        test_level = self.test_stress or self.test_humidity
        if self.exponent and use_level and test_level:
            total += self.exponent * math.log(test_level / use_level)
        return total

    @property
    def value(self) -> float:
        """The factor, as given or from the model."""
        return self.factor or math.exp(self._log_factor())

    def stress(self, where: Literal["use", "test"]) -> str:
        """The stresses in use or on test, in words. Empty for a plain factor."""
        if where == "use":
            return self._describe_stresses(self.use_celsius, self.use_stress, self.use_humidity)
        return self._describe_stresses(self.test_celsius, self.test_stress, self.test_humidity)

    def _describe_stresses(self, celsius: float | None, stress: float | None, humidity: float | None) -> str:
        parts = []
        if celsius is not None:
            parts.append(f"{number(celsius)} °C")
        if stress:
            parts.append(f"a stress of {number(stress)} {self.stress_unit or ''}".strip())
        if humidity:
            percentage = humidity * 100 if humidity <= 1 else humidity
            parts.append(f"{format_rounded(percentage, 10)}% relative humidity")
        return listed(parts, "and")

    def _describe_constants(self) -> str:
        constants = []
        if self.activation_energy:
            constants.append(f"activation energy {number(self.activation_energy)} eV")
        if self.exponent:
            constants.append(f"exponent {number(self.exponent)}")
        return listed(constants, "and")

    def describe(self) -> str:
        """The factor, and the model and the stresses behind it."""
        factor = f"The acceleration factor is {format_rounded(self.value, 5)}, and is taken as known"
        if not self.model:
            return f"{factor}."
        return (
            f"{factor} ({_MODEL_NAMES[self.model]} model, {self._describe_constants()}; "
            f"{self.stress('test')} on test against {self.stress('use')} in use)."
        )

    def __str__(self) -> str:
        return f"{self.describe()} The requirement is in use time; the steps and the log are in test-clock time."
