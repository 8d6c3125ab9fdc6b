"""Finding a family, calling its hooks, and holding the plan that they solve."""
