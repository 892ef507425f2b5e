"""Exact and ball arithmetic. This is the only layer that imports python-flint."""

from symdesign.exact.matrix import Matrix
from symdesign.exact.rational import Rational

__all__ = ["Matrix", "Rational"]
