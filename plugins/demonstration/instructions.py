"""What a zero-failure test adds to the usual procedure."""

from reliplan.plugin import Step

_INSTEAD = (
    "In place of a fresh unit, the engineer may give a longer time for all the other units, in writing. This goes for "
    "any unit that ended early without failing."
)
MAKE_UP = Step(
    f"{_INSTEAD} That time is then their limit in step [run], and a failure before it REJECTS the lot.", key="make-up"
)
MAKE_UP_AT_A_CHECK = Step(
    f"{_INSTEAD} Add a check at that time, which becomes the end in step [after-end] and step [finish]. A failure "
    "before its tick REJECTS the lot.",
    key="make-up",
)
