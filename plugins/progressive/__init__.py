"""Progressively censored variables plans."""
