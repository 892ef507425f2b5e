"""Whether the matrices in a file are in continuous or in discrete time.

A sampling time counts only if it surely is the plant's, since many files hold one for another
purpose. This follows "Continuous or discrete" in docs/files.md.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.exact.rational import short_text, to_float
from symdesign.reading import entries, keys
from symdesign.reading.layout import Document
from symdesign.reading.messages import note, time_option
from symdesign.reading.readers.candidates import Candidate, matrices, scope_of
from symdesign.reading.readers.choice import same_array
from symdesign.reading.readers.systems import time_base
from symdesign.reading.readers.workspace import Provenance, Use, Workspace, readable, variable_of
from symdesign.text import listed, option

_SAMPLING_TIMES = ("Ts", "dt", "ts")


def is_zero(value: Any) -> bool:
    """Whether a value is an array of zeros."""
    return hasattr(value, "shape") and all(map(entries.is_zero, np.ravel(value)))


@dataclass(frozen=True)
class TimeReader:
    """Finds the time base of the chosen plant among a file's flattened variables."""

    values: Workspace
    plant: Candidate
    provenance: Provenance
    origin: str

    def document(self, options: Document, used: list[str]) -> Document:
        """The keys `time` and `dt`, as far as the file tells. `used` are the variables read."""
        if options.keys() & {"time", "dt"}:
            return time_base(0) if self._is_surely_continuous() else {}
        scopes = dict.fromkeys(map(scope_of, self.plant.names["A"]))
        own = [x + word for x in scopes for word in _SAMPLING_TIMES if x + word in self.values]
        if "dt" in self.plant.names:
            return self._stated(self.plant.names["dt"])
        if own and self.plant.scope:
            if "variables" not in options:
                self._check_one_reading(own[0])
            return self._stated(own)
        if periods := self._periods():
            return self._from_c2d(periods)
        names = own or list(filter(None, [self.plant.beside(self.values, _SAMPLING_TIMES)]))
        stated = self.values.get(self.plant.beside(self.values, ("time",)) or "")
        if isinstance(stated, str) and keys.folded(stated) in ("continuous", "discrete"):
            return (self._stated(names) if names else {}) | {"time": stated}
        if own and self._holds_only([*used, *own]):
            self._check_one_reading(own[0])
            return self._stated(own)
        self._check_not_used_as_discrete()
        if names:
            note(
                f"{self.origin}: taken as continuous time, although it holds {names[0]}; "
                f"if the matrices are in discrete time, give {option('dt')}"
            )
        return {}

    def _periods(self) -> set[Rational | None]:
        """The sampling times of the As that depend on c2d, with None for any unclear one."""
        names = [x for A in self.plant.names["A"] for x, _ in matrices(A, self.values[A])]
        sampled = self.provenance.sampled
        return {sampled.get(x) for x in names} if any(x in sampled for x in names) else set()

    def _from_c2d(self, periods: set[Rational | None]) -> Document:
        """The time base of sampled matrices, which needs one clear period for all modes."""
        A = listed(self.plant.names["A"])
        period = periods.pop()
        if periods or period is None:
            raise InputError(
                f"{A} is computed from results of c2d, so its time base is unclear; "
                f"give {option('dt', 'PERIOD')} or {time_option('continuous')}"
            )
        note(
            f"{self.origin}: taken as discrete time, since c2d samples {A} at {short_text(period)}"
        )
        return time_base(period)

    def _is_surely_continuous(self) -> bool:
        """Whether the plant is an `ss` without a sampling time, or is what a script samples."""
        if self.plant.scope and self.plant.scope + "Ts" in self.values:
            return is_zero(self.values[self.plant.scope + "Ts"])
        lost = any(getattr(value, "is_sampled", False) for value in self.values.values())
        return bool(lost or self.provenance.sampled) and not self._periods()

    def _check_one_reading(self, Ts: str) -> None:
        """Refuse a script's A with a sampling time, if it also looks like a continuous one."""
        A = self.values[self.plant.names["A"][0]]
        if not self.provenance.is_script or self._periods() or is_zero(self.values[Ts]):
            return
        same = [name for name, value in self.values.items() if same_array(value, A)]
        plain = [name for name in same if variable_of(name) == name]
        why = self.provenance.use(plain, Use.CONTINUOUS)
        if any(is_zero(self.values.get(scope_of(x) + "Ts")) for x in same if scope_of(x)):
            why = why or "the script also makes a continuous system of it"
        if plain and _looks_continuous(A):
            why = why or "its eigenvalues look like those of a continuous plant"
        if why:
            system = self.plant.scope[:-1]
            discrete = option("variables", system) if system else option("dt", "PERIOD")
            raise InputError(
                f"{Ts} puts {(plain or same)[0]} in discrete time, but {why}; give "
                f"{time_option('continuous')}, or {discrete} for discrete time"
            )

    def _check_not_used_as_discrete(self) -> None:
        """Refuse to take an A as continuous if the script uses it only as a discrete one."""
        names = self.plant.names["A"]
        why = self.provenance.use(names, Use.DISCRETE)
        if why and not self.provenance.use(names, Use.CONTINUOUS):
            raise InputError(
                f"{why}; if it is one, give {option('dt', 'PERIOD')}, "
                f"and otherwise {time_option('continuous')}"
            )

    def _holds_only(self, names: list[str]) -> bool:
        """Whether the file holds nothing but these variables and keys of a problem."""
        return set(map(variable_of, self.values)) <= {*names, *keys.PROBLEM}

    def _stated(self, names: list[str]) -> Document:
        """The time base that these variables give. MATLAB writes −1 for an unspecified period."""
        try:
            times = {entries.vector(readable(self.values[name])) for name in names}
        except InputError:
            times = set()
        if len(times) != 1 or len(min(times)) > 1:
            raise InputError(
                f"{listed(names)}: the plant needs one sampling time, as a real number; "
                f"give {option('dt', 'PERIOD')} or {time_option('continuous')}"
            )
        ((dt,),) = times
        if dt != 0:
            note(f"{self.origin}: taken as discrete time, since {names[0]} = {short_text(dt)}")
        return time_base(True if dt == -1 else dt)


def _looks_continuous(A: Any) -> bool:
    """Whether A has an eigenvalue that is stable in continuous time, and unstable in discrete time.

    A sampled plant has one only if it grows while it oscillates at under four samples a period.
    The answer only prompts a question, so doubles and a margin for their rounding will do.
    """
    if getattr(A, "ndim", 0) != 2 or A.shape[0] != A.shape[1] or str in map(type, A.flat):
        return False
    doubles = np.nan_to_num(np.array([[to_float(x) for x in row] for row in A]))
    return any(z.real < -1e-3 and abs(z) > 1.001 for z in np.linalg.eigvals(doubles))
