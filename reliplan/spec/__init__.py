"""Specs: their tables, and how a TOML file becomes a checked, frozen value."""
