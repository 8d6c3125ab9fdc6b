"""The conformance kit: one call that checks a family as its users will meet it."""

from .authoring.conformance import check_family

__all__ = ["check_family"]
