"""Burn-in that guarantees outgoing quality (Kwon)."""
