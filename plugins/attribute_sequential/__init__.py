"""Pass/fail tests that stop as soon as the results so far decide them."""
