"""Questions that are asked of solved plans: curves, comparisons, sweeps and checks by simulation."""
