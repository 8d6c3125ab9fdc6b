"""The third stage of reading a log: from rows to events, by the map alone."""

from .body import Body, read_body
from .regrouping import regroup

__all__ = ["Body", "read_body", "regroup"]
