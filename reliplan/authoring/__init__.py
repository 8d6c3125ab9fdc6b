"""For the authors of plugins: a starting point, and the conformance kit."""
