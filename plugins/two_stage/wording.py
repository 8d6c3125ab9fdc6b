"""The one reason that a second stage of fresh units adds to the usual ones."""

from reliplan.plugin import counted, number

from .judging import Stages


def second_stage_needed(stages: Stages, duration: float, time_unit: str) -> str:
    """What is still to run, after one failure in the first stage."""
    units = counted(stages.short, "more unit")
    return (
        f"Stage 1 had one failure, so {units} must run {number(duration)} {time_unit} with none. "
        "Each needs a row with stage 2; --elapsed does not credit them."
    )
