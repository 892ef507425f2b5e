"""Exact, certified non-overshooting state feedback for switched linear plants.

Gains are for u = F x + G. Start with `load`, `analyze`, `derive`, `design` and `verify`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from symdesign.errors import ImpossibleError, InputError, SymdesignError, UndecidedError

__all__ = [
    "Analysis",
    "Derivation",
    "Design",
    "ImpossibleError",
    "InputError",
    "Problem",
    "SymdesignError",
    "UndecidedError",
    "Verification",
    "analyze",
    "derive",
    "design",
    "load",
    "load_design",
    "sweep",
    "verify",
]

if TYPE_CHECKING:
    from symdesign.api.analysis import Analysis, analyze
    from symdesign.api.derivation import Derivation, derive
    from symdesign.api.design import Design, load_design
    from symdesign.api.problem import Problem, load
    from symdesign.api.sweep import sweep
    from symdesign.api.synthesis import design
    from symdesign.api.verification import Verification, verify
else:
    # Loaded on first use, so that a command or a search worker imports only what it needs.
    _HOMES = {
        "analysis": ("Analysis", "analyze"),
        "derivation": ("Derivation", "derive"),
        "design": ("Design", "load_design"),
        "problem": ("Problem", "load"),
        "sweep": ("sweep",),
        "synthesis": ("design",),
        "verification": ("Verification", "verify"),
    }

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"symdesign.api.{module}"), name)
        raise AttributeError(f"module 'symdesign' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
