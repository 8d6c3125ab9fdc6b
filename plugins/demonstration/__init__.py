"""The classical demonstration test: n units run to time t, with at most c failures."""

from .family import Demonstration

__all__ = ["Demonstration"]
