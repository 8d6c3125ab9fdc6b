"""The reasons and the warning that a second stage of fresh units adds to the usual ones."""

from reliplan.plugin import counted, number

from .judging import Stages

SECOND_FAILURE = "A unit of stage 2 failed, and the plan allows only one failure in both stages together."
THEN_SECOND_STAGE = " Stage 1 has had a failure, so stage 2 is needed too."


def second_stage_needed(stages: Stages, duration: float, time_unit: str) -> str:
    """What is still to run, after one failure. The time is each unit's own, unlike the decision's reading."""
    needed = f"{counted(stages.short, 'unit')} must still reach {number(duration)} {time_unit} on test"
    if not stages.first_stage_failed:
        return (
            "A unit of stage 2 failed, although stage 1 had no failure and needed no second stage. Check its stage. "
            f"As logged, it is the one failure that the plan allows, so {needed}, with no other."
        )
    return f"Stage 1 had one failure, so {needed}, and no other may fail. Fresh units count if their rows say stage 2."


def excess(stages: Stages, units: int) -> list[str]:
    """A warning if the first stage has more units than planned, as when a failed one is in a count of the others."""
    listed = stages.first_stage.count("failed", "running", "passed", "suspended")
    if listed <= units:
        return []
    return [f"Stage 1 lists {listed} units and the plan has {units}. See that no unit is counted twice."]
