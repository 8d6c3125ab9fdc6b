"""The sizes past which input is refused at once. docs/limits.md lists them for users."""

SPEC_BYTES = 10**6
SAVED_PLAN_BYTES = 200 * 10**6
LOG_BYTES = 200 * 10**6
LOG_ROWS = 5 * 10**6
LOT_SIZE = 10**7
MAX_UNITS = 10**6
"""The most units that a plan may test, and the most failures that it may allow."""
CHECKS = 10**4
FAILURES_WITH_CHECKS = 2000
"""The most that a plan in total time may allow, if failures are found at checks."""
SWEEP_POINTS = 10**5
TABLE_ENTRIES = 5002
