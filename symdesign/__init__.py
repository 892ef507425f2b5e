"""Exact, certified non-overshooting control design for switched linear plants.

`design` finds a controller and proves what it does, and `Design.export` writes it as code. `load`
reads a problem, `analyze` says what its plant allows, `sweep` shows what speed costs, and `derive`
gives closed forms. `verify` checks a saved design, and `load_design` opens one.

Gains are for u = F x + …, not for u = −K x.

Examples
--------
A cart is to move by 0.5 m within 3 s, whether it is empty or loaded:

>>> import symdesign
>>> empty = ([[0, 1], [0, -0.4]], [0, 1], [1, 0])  # A, B and C
>>> loaded = ([[0, 1], [0, -0.2]], [0, 0.5], [1, 0])
>>> design = symdesign.design([empty, loaded], reference=0.5, settling_time=3)
>>> design.scope, bool(design.settled_by["y1"] <= 3)
('switching', True)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from symdesign.errors import ImpossibleError, InputError, SymdesignError, UndecidedError

__all__ = [
    "Analysis",
    "Cell",
    "ClosedForms",
    "Derivation",
    "Design",
    "Envelope",
    "GainFormulas",
    "ImpossibleError",
    "InitialSet",
    "InputError",
    "Margins",
    "Membership",
    "Overshoot",
    "Performance",
    "Problem",
    "Query",
    "Region",
    "RoundedGains",
    "Simulation",
    "SingularPoint",
    "Sweep",
    "SweepPoint",
    "SymdesignError",
    "UndecidedError",
    "Variation",
    "Verification",
    "__version__",
    "analyze",
    "derive",
    "design",
    "load",
    "load_design",
    "sweep",
    "verify",
]

__version__: str

if TYPE_CHECKING:
    from symdesign.api.analysis import Analysis, analyze
    from symdesign.api.closed_forms import ClosedForms, Query, SingularPoint
    from symdesign.api.derivation import Derivation, derive
    from symdesign.api.design import Design, load_design
    from symdesign.api.gain_formulas import GainFormulas
    from symdesign.api.initial_set import InitialSet
    from symdesign.api.membership import Membership, Overshoot
    from symdesign.api.problem import Problem, load
    from symdesign.api.region import Cell, Region
    from symdesign.api.rounding import RoundedGains
    from symdesign.api.simulation import Simulation
    from symdesign.api.sweep import Sweep, SweepPoint, sweep
    from symdesign.api.synthesis import design
    from symdesign.api.variation import Variation
    from symdesign.api.verification import Verification, verify
    from symdesign.simulation.envelope import Envelope
    from symdesign.simulation.margins import Margins
    from symdesign.simulation.performance import Performance
else:
    # Loaded on first use, so that a command or a search worker imports only what it needs.
    _HOMES = {
        "api.analysis": ("Analysis", "analyze"),
        "api.closed_forms": ("ClosedForms", "Query", "SingularPoint"),
        "api.derivation": ("Derivation", "derive"),
        "api.design": ("Design", "load_design"),
        "api.gain_formulas": ("GainFormulas",),
        "api.initial_set": ("InitialSet",),
        "api.membership": ("Membership", "Overshoot"),
        "api.problem": ("Problem", "load"),
        "api.region": ("Cell", "Region"),
        "api.rounding": ("RoundedGains",),
        "api.simulation": ("Simulation",),
        "api.sweep": ("Sweep", "SweepPoint", "sweep"),
        "api.synthesis": ("design",),
        "api.variation": ("Variation",),
        "api.verification": ("Verification", "verify"),
        "simulation.envelope": ("Envelope",),
        "simulation.margins": ("Margins",),
        "simulation.performance": ("Performance",),
    }

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("symdesign")
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"symdesign.{module}"), name)
        raise AttributeError(f"module 'symdesign' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
