"""Test layouts: how units are run against a boundary."""
