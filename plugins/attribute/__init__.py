"""Pass/fail plans with a fixed sample."""
