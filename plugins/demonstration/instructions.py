"""What a zero-failure test adds to the usual procedure."""

from reliplan.plugin import Step

MAKE_UP = Step(
    "In place of a fresh unit, the engineer may work out a longer time for the others. Run them to "
    "that time in step [run]. A failure during the extra time REJECTS the lot.",
    key="make-up",
)
