"""MTBF tests in total time, with repair or replacement."""
