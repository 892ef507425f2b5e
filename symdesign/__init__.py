"""Exact, certified non-overshooting state feedback for switched linear plants.

Gains are for u = F x + G. See `load`, `analyze`, `derive`, `design` and `verify`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from symdesign.errors import ImpossibleError, InputError, SymdesignError, UndecidedError

__all__ = ["ImpossibleError", "InputError", "SymdesignError", "UndecidedError"]
