"""Bayesian life tests for an exponential life (Jeong, Jin and Yum)."""
