"""What a zero-failure test adds to the usual procedure."""

from reliplan.plugin import Step

MAKE_UP = Step(
    "For any unit that ended early without failing, the engineer may work out a longer time for the others, in place "
    "of a fresh unit. Run them to that time in step [run]. A failure during the extra time REJECTS the lot.",
    key="make-up",
)
