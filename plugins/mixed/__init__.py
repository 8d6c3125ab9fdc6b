"""Seo's mixed plan: one failure is forgiven if it comes late enough."""

from .family import Mixed

__all__ = ["Mixed"]
