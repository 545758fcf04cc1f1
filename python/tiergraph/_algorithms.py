"""The algorithms. `write_stubs.py` writes their types."""

from ._catalog import ALGORITHMS

globals().update({it.name: it.function() for it in ALGORITHMS})
__all__ = [it.name for it in ALGORITHMS]
