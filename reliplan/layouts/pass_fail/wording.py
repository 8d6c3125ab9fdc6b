"""A test's standing as a decision, with its reason and its step."""

from ...base.wording import brief, counted
from ...model.boundary import Boundary
from ...model.results import Decision, Verdict
from .. import phrases
from .judging import Standing

_VERDICTS: dict[str, Verdict] = {
    "accept": "accept",
    "reject": "reject",
    "reject-early": "reject",
    "continue": "continue",
}


def decision(standing: Standing, boundary: Boundary) -> Decision:
    goes_on = standing.kind == "continue"
    out_of_order = []
    if standing.rejected_at_row is not None and standing.kind != "reject-early":
        out_of_order.append(
            f"If the rows are in the order of testing, the failure in row {standing.rejected_at_row} came too soon, "
            "and the lot is rejected: test no more. If they were sorted, put them back in that order."
        )
    return Decision(
        _VERDICTS[standing.kind],
        _reason(standing, boundary),
        _step(standing),
        failures=standing.failures,
        reading=standing.tested,
        continue_until=standing.needed if goes_on else None,
        warnings=[*_warnings(standing, int(max(boundary.accept_at))), *(out_of_order if goes_on else ())],
        holds=() if goes_on else out_of_order,
    )


def _step(standing: Standing) -> str:
    if standing.kind != "continue":
        return standing.kind
    if standing.lot_runs_out:
        return "removed"
    return "continue" if standing.failures else "run"


def _reason(standing: Standing, boundary: Boundary) -> str:
    found = f"{phrases.failures_found(standing.failures)} in {counted(standing.tested, 'unit')} tested"
    if standing.kind == "reject":
        return f"The log shows {found}, and the plan allows {phrases.at_most(boundary.allowed_failures)}."
    if standing.kind == "reject-early" and standing.rejected_at_row is not None:
        name = f" ({brief(standing.rejected_unit)})" if standing.rejected_unit else ""
        failure = f"the failure in row {standing.rejected_at_row} of the file{name}"
        return f"The log shows {found}. In their order, {failure} came too soon."
    if standing.kind == "reject-early":
        return f"The log shows {found}, which is too many too soon."
    if standing.kind == "accept":
        return f"The log shows {found}, and the plan needs {standing.needed}."
    if standing.lot_runs_out:
        return f'Mark "Ended without a verdict". The log shows {found}, and cannot reach the {standing.needed} needed.'
    left = standing.needed - standing.tested
    most = _most_failures_at(boundary, standing)
    if most > standing.failures:
        return (
            f"The log shows {found}. Test {left} more, to reach {standing.needed} with {phrases.at_most(most)} in all."
        )
    return f"The log shows {found}. Test {left} more with no failure, to reach {standing.needed}."


def _most_failures_at(boundary: Boundary, standing: Standing) -> int:
    """The most failures that the same accept number allows, whenever the others come."""
    most = next(last for _, last, units in reversed(list(boundary.bands())) if units <= standing.needed)
    too_soon = [
        count for count, limit in boundary.reject_by.items() if count > standing.failures and limit > standing.tested
    ]
    return min([most, *(count - 1 for count in too_soon)])


def _warnings(standing: Standing, most: int) -> list[str]:
    warnings = []
    if standing.tested > most:
        warnings.append(f"The log has {standing.tested} results and the plan at most {most}. All are counted.")
    if standing.has_repeats:
        warnings.append("Some units have several rows. Each unit is counted once, as failed if it ever failed.")
    if standing.kind == "continue" and standing.lot_runs_out:
        warnings.append(
            "Too few units are left, as some did not count. The test cannot be finished: tell the engineer."
        )
    return warnings
