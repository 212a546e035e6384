"""Proves a distance in ball arithmetic. docs/certification.md has the argument."""

from singdist.certify.verdict import certified

__all__ = ["certified"]
