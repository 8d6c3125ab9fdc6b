"""The [acceleration] table: how much use time one unit of test time stands for."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Literal

import attrs

from ..base.errors import Problem, SpecError
from ..base.wording import format_rounded, listed, number
from .keys import NonNegative, Positive, Range, Text, given, key, not_a_key, one_of
from .units import HOURS_A_YEAR, hours_in, is_measured

_BOLTZMANN = 8.617333262e-5  # eV/K
_ZERO_CELSIUS = 273.15  # K
_WIDEST_LOG_FACTOR = math.log(1e12)
_Celsius = Annotated[float, Range(-273.14, 1e4, wording="above absolute zero, -273.15", detail="and at most 10000")]
_Humidity = Annotated[float, Range(1e-6, 100, percent=True, wording="a relative humidity above 0 and at most 100")]
_Energy = Annotated[float, Range(0.001, 10, wording="in eV, from 0.001 to 10")]
_Model = Literal["arrhenius", "inverse-power", "peck", "coffin-manson", "norris-landzberg", "exponential"]


@attrs.frozen
class _Term:
    """One factor of a model: a constant, and a stress that has a use_ and a test_ key."""

    law: Literal["thermal", "power", "inverse power", "exponential"]
    constant: str
    stress: str

    @property
    def keys(self) -> tuple[str, str, str]:
        return self.constant, f"use_{self.stress}", f"test_{self.stress}"

    def log_factor(self, table: "Acceleration") -> float:
        constant, use, test = (float(getattr(table, name)) for name in self.keys)
        if self.law == "thermal":
            return constant / _BOLTZMANN * (1 / (use + _ZERO_CELSIUS) - 1 / (test + _ZERO_CELSIUS))
        if self.law == "exponential":
            return constant * (test - use)
        return constant * math.log(test / use if self.law == "power" else use / test)


_HEAT = _Term("thermal", "activation_energy", "celsius")
_SWING = _Term("power", "exponent", "swing")
_MODELS = {
    "arrhenius": ("Arrhenius", [_HEAT]),
    "inverse-power": ("inverse-power", [_Term("power", "exponent", "stress")]),
    "peck": ("Peck", [_HEAT, _Term("power", "exponent", "humidity")]),
    "coffin-manson": ("Coffin-Manson", [_SWING]),
    "norris-landzberg": (
        "Norris-Landzberg",
        [
            _SWING,
            _Term("inverse power", "frequency_exponent", "cycles_per_day"),
            _Term("thermal", "activation_energy", "max_celsius"),
        ],
    ),
    "exponential": ("exponential", [_Term("exponential", "coefficient", "stress")]),
}
_CONSTANT_WORDS = {
    "activation_energy": "activation energy {} eV",
    "exponent": "exponent {}",
    "frequency_exponent": "frequency exponent {}",
    "coefficient": "coefficient {}",
}
_STRESS_WORDS = {
    "celsius": "{} °C",
    "stress": "a stress of {}",
    "humidity": "{}% relative humidity",
    "swing": "a swing of {} °C",
    "cycles_per_day": "a frequency of {} a day",
    "max_celsius": "a peak of {} °C",
}


@attrs.frozen
class Acceleration:
    """A factor, or the model and the stresses that give it; or several such tables, whose factors multiply."""

    factor: Annotated[float, Range(1e-12, 1e12)] | None = key("Use time per unit of test time. Or give a model.", None)
    use_unit: Text | None = key("With factor: the unit in use, if it is not the rig's time_unit.", None)
    model: _Model | None = key("The model that gives the factor.", None)
    activation_energy: _Energy | None = key("In eV. One eV is 96.485 kJ/mol, or 11604.5 K as Ea/k.", None)
    use_celsius: _Celsius | None = key("The temperature in use.", None)
    test_celsius: _Celsius | None = key("The temperature on test.", None)
    exponent: Annotated[float, Range(0.001, 100)] | None = key("The power of the stress, humidity or swing.", None)
    coefficient: Positive | None = key("The rise of ln(factor) for each unit of stress.", None)
    use_stress: NonNegative | None = key("The stress in use, such as a load or a voltage.", None)
    test_stress: NonNegative | None = key("The stress on test.", None)
    stress_unit: Text | None = key("The unit of both stresses, for the procedure.", None)
    use_humidity: _Humidity | None = key("The relative humidity in use.", None)
    test_humidity: _Humidity | None = key("The relative humidity on test.", None)
    use_swing: Positive | None = key("The range of temperature in one cycle in use, in °C.", None)
    test_swing: Positive | None = key("The range of temperature in one cycle on test, in °C.", None)
    use_cycles_per_day: Positive | None = key("How often it is cycled in use.", None)
    test_cycles_per_day: Positive | None = key("How often it is cycled on test.", None)
    frequency_exponent: Annotated[float, Range(0, 10)] | None = key("The power of use over test frequency.", None)
    use_max_celsius: _Celsius | None = key("The peak temperature in use.", None)
    test_max_celsius: _Celsius | None = key("The peak temperature on test.", None)
    parts: tuple["Acceleration", ...] = not_a_key(())

    @classmethod
    def of_parts(cls, parts: Sequence["Acceleration"]) -> "Acceleration":
        if len(parts) == 1:
            return parts[0]
        use_units = [part.use_unit for part in parts if part.use_unit]
        if len(use_units) > 1:
            raise SpecError("", "has a use_unit in several tables. Give it only with the factor that changes the unit.")
        if abs(sum(math.log(part.value) for part in parts)) > _WIDEST_LOG_FACTOR:
            raise SpecError("", "gives a factor outside 1e-12 to 1e12. Check the stresses and their units.")
        return cls(parts=tuple(parts), use_unit=next(iter(use_units), None))

    @property
    def steady_celsius(self) -> float | None:
        """The temperature on test, in whichever table gives one."""
        temperatures = (part.test_celsius for part in self.parts or (self,))
        return next((celsius for celsius in temperatures if celsius is not None), None)

    @property
    def cycled_swing(self) -> float | None:
        """The range of temperature on test, in whichever table gives one."""
        return next((part.test_swing for part in self.parts or (self,) if part.test_swing), None)

    def check_keys(self) -> None:
        one_of(self, "factor", "model")
        self._check_keys_suit_model()
        self._check_humidities_agree()
        for name in ("use_stress", "test_stress"):
            if self.model == "inverse-power" and getattr(self, name) < 1e-30:
                raise SpecError(name, "is 0; the inverse-power model needs a stress greater than 0.")
        if abs(self._log_factor()) > _WIDEST_LOG_FACTOR:
            raise SpecError("model", "gives a factor outside 1e-12 to 1e12. Check the stresses and their units.")

    def _check_keys_suit_model(self) -> None:
        needed = [name for term in _terms(self) for name in term.keys]
        way = f"the {self.model} model" if self.model else "a plain factor"
        allowed = {"model", *needed} if self.model else {"factor", "use_unit"}
        if "use_stress" in needed:
            allowed.add("stress_unit")

        present = given(self, *(name for name in attrs.fields_dict(Acceleration) if name != "parts"))
        problems = []
        for name in present:
            if name == "use_unit" and self.model:
                cure = "Put it in a further table of [[acceleration]], with the factor that changes the unit."
                problems.append(Problem(name, f"is not used by a model, whose factor has no unit. {cure}"))
            elif name not in allowed:
                problems.append(Problem(name, f"is not used by {way}. Remove it, or change the model."))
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
        return sum(term.log_factor(self) for term in _terms(self))

    @property
    def value(self) -> float:
        """The factor, as given or from the models."""
        if self.parts:
            return math.prod(part.value for part in self.parts)
        return self.factor or math.exp(self._log_factor())

    def scaled(self, share: float) -> "Acceleration":
        """A plain factor that is this share of this one."""
        return Acceleration(factor=self.value * share, use_unit=self.use_unit)

    def cautions(self, time_unit: str) -> Iterator[str]:
        for part in self.parts or [self]:
            if part.value < 1 and not part.use_unit:  # A factor that changes the unit can be any.
                yield (
                    f"The acceleration factor is {format_rounded(part.value)}: the test is gentler than use. "
                    "Are they swapped?"
                )
            if (use := part.use_celsius or part.use_max_celsius or 0) > _ZERO_CELSIUS:
                yield f"The temperature in use is {number(use)} °C. If that is in kelvin, take 273.15 from both."
            if _SWING in _terms(part) and is_measured(time_unit):
                yield f'The {part.model} model counts cycles, but time_unit is "{time_unit}". Should it be "cycles"?'
            hours_for_each = (hours_in(part.use_unit or "") or 0) * part.value
            if hours_for_each > HOURS_A_YEAR and not is_measured(time_unit):
                yield (
                    f"One {time_unit.removesuffix('s')} stands for {number(part.value)} {part.use_unit} in use. "
                    "If you meant the reverse, give 1 over that."
                )

    def stress(self, where: Literal["use", "test"]) -> str:
        """The stresses in use or on test, in words. Empty for a plain factor."""
        return listed((words for part in self.parts or [self] for words in _stresses(part, where)), "and")

    def describe(self, time_unit: str = "unit of test time") -> str:
        """The factor, and the models and the stresses behind it."""
        factor = format_rounded(self.value, 5)
        if self.use_unit:
            factor += f" {self.use_unit} in use for each {time_unit.removesuffix('s')}"
        sentence = f"The acceleration factor is {factor}, and is taken as known"
        if self.parts:
            shares = (f"{format_rounded(part.value, 5)}{_grounds(part)}" for part in self.parts)
            return f"{sentence}. It is the product of {listed(shares, 'and')}."
        return f"{sentence}{_grounds(self)}."

    def assumption(self, time_unit: str = "unit of test time") -> str:
        return (
            f"{self.describe(time_unit)} The requirement is in use time; the steps and the log are in test-clock time."
        )

    def __str__(self) -> str:
        return self.assumption()


def _terms(table: Acceleration) -> Sequence[_Term]:
    return _MODELS[table.model][1] if table.model else ()


def _stresses(table: Acceleration, where: str) -> list[str]:
    words = []
    for term in _terms(table):
        level = getattr(table, f"{where}_{term.stress}")
        text = format_rounded(level * 100, 10) if term.stress == "humidity" and level <= 1 else number(level)
        if term.stress == "stress" and table.stress_unit:
            text += f" {table.stress_unit}"
        words.append(_STRESS_WORDS[term.stress].format(text))
    return words


def _grounds(table: Acceleration) -> str:
    """The model, its constants and its stresses, in brackets after a space; or nothing for a plain factor."""
    if not table.model:
        return ""
    name, terms = _MODELS[table.model]
    constants = listed(
        (_CONSTANT_WORDS[term.constant].format(number(getattr(table, term.constant))) for term in terms), "and"
    )
    return f" ({name} model, {constants}; {table.stress('test')} on test against {table.stress('use')} in use)"
