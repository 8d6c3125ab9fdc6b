"""Showing a reliability by measured values, which takes far fewer units than counting failures."""
