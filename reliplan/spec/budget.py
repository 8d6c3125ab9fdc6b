"""The [budget] table: what the lab can do, and what a test costs it."""

import attrs

from .keys import NonNegative, Time, Units, key


@attrs.frozen
class Budget:
    max_units: Units | None = key("The most units that the test may take; in total time, the most stations.", None)
    max_time: Time | None = key("The longest that it may take, in calendar time on the test clock.", None)
    unit_cost: NonNegative = key("The cost of each unit that the test may take.", 0.0)
    time_cost: NonNegative = key("The cost of each unit of calendar time that it may take.", 0.0)
    reject_cost: NonNegative = key("The cost of rejecting a product that meets the goal.", 0.0)

    @property
    def has_costs(self) -> bool:
        return bool(self.unit_cost or self.time_cost or self.reject_cost)
