"""The [acceleration] table: how much use time one unit of test time stands for."""

import math
from typing import Annotated, Literal

import attrs

from ..base.errors import Problem, SpecError
from ..base.wording import format_rounded, listed, number
from .keys import Positive, Range, Text, given, key, one_of

_BOLTZMANN = 8.617333262e-5  # eV/K
_Celsius = Annotated[float, Range(-273.14, 1e4, wording="above absolute zero, -273.15 (and at most 10000)")]
_Humidity = Annotated[float, Range(1e-6, 100, percent=True, wording="a relative humidity above 0 and at most 100")]
_THERMAL = ("activation_energy", "use_celsius", "test_celsius")
_KEYS = {
    "arrhenius": _THERMAL,
    "inverse-power": ("exponent", "use_stress", "test_stress"),
    "peck": (*_THERMAL, "exponent", "use_humidity", "test_humidity"),
}


@attrs.frozen
class Acceleration:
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
        needed = _KEYS.get(self.model or "", ())
        allowed = {"factor", "model", *needed, "stress_unit" if "use_stress" in needed else ""}
        way = f"the {self.model} model" if self.model else "a plain factor"
        present = given(self, *attrs.fields_dict(Acceleration))
        problems = [Problem(name, f"is not used by {way}. Remove it.") for name in present if name not in allowed]
        needs = f"is missing; {way} needs {listed(needed, 'and')}."
        problems += [Problem(name, needs) for name in needed if name not in present]
        if problems:
            raise SpecError.of(problems)
        if self.use_humidity and self.test_humidity and (self.use_humidity > 1) != (self.test_humidity > 1):
            found = f"is {number(self.test_humidity)} but use_humidity is {number(self.use_humidity)}"
            raise SpecError("test_humidity", f'{found}. Write both the same way, such as "85%" and "40%".')
        if abs(self._log_factor()) > math.log(1e12):
            raise SpecError("model", "gives a factor outside 1e-12 to 1e12. Check the stresses and their units.")

    def _log_factor(self) -> float:
        total = 0.0
        if self.activation_energy and self.use_celsius is not None and self.test_celsius is not None:
            cooling = 1 / (self.use_celsius + 273.15) - 1 / (self.test_celsius + 273.15)
            total += self.activation_energy / _BOLTZMANN * cooling
        use, test = self.use_stress or self.use_humidity, self.test_stress or self.test_humidity
        return total + (self.exponent * math.log(test / use) if self.exponent and use and test else 0)

    @property
    def value(self) -> float:
        return self.factor or math.exp(self._log_factor())

    def stress(self, where: Literal["use", "test"]) -> str:
        """The stresses in use or on test, in words. Empty for a plain factor."""
        celsius, stress, humidity = (getattr(self, f"{where}_{name}") for name in ("celsius", "stress", "humidity"))
        parts = [] if celsius is None else [f"{number(celsius)} °C"]
        if stress:
            parts.append(f"a stress of {number(stress)} {self.stress_unit or ''}".strip())
        if humidity:
            parts.append(f"{format_rounded(humidity * (100 if humidity <= 1 else 1), 10)}% relative humidity")
        return listed(parts, "and")

    def __str__(self) -> str:
        text = f"The acceleration factor is {format_rounded(self.value, 5)}, and is taken as known"
        if self.model:
            constants = [f"activation energy {number(self.activation_energy)} eV"] if self.activation_energy else []
            constants += [f"exponent {number(self.exponent)}"] if self.exponent else []
            name = self.model if self.model == "inverse-power" else self.model.title()
            text += f" ({name} model, {listed(constants, 'and')}; {self.stress('test')} on test"
            text += f" against {self.stress('use')} in use)"
        return text + ". The requirement is in use time; the steps and the log are in test-clock time."
