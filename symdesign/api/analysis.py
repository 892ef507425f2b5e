"""`analyze`, and its result."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Unpack

from symdesign.analysis.partitions import PAPER_CAP, partition_count, partitions
from symdesign.api.certificates import confirm
from symdesign.api.problem import Problem, ProblemOptions, resolve
from symdesign.api.result import Result
from symdesign.budget import Budget
from symdesign.exact.spectrum import all_roots
from symdesign.formats.record import ranks_document, write_record
from symdesign.synthesis.survey import Survey, survey
from symdesign.views.analysis import analysis_text, conclusion

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_MOST_LISTED = 10_000


@dataclass(frozen=True, repr=False)
class Analysis(Result):
    """What a plant allows. Subspaces are exact sympy matrices of basis columns."""

    _survey: Survey

    @property
    def problem(self) -> Problem:
        return Problem(self._survey.problem)

    @property
    def d(self) -> tuple[int, ...]:
        """d_(0), …, d_(p): how many independent eigenvectors generic tuples supply."""
        return tuple(span.d for span in self._survey.spans)

    @property
    def kernel_dimensions(self) -> tuple[int, ...]:
        """For each k, how many one generic tuple supplies."""
        return tuple(span.kernel_dimension for span in self._survey.spans)

    @property
    def partitions(self) -> tuple[tuple[int, ...], ...]:
        """The first 10,000 of `iter_partitions()`."""
        return tuple(islice(self.iter_partitions(), _MOST_LISTED))

    def iter_partitions(self, cap: int = PAPER_CAP) -> Iterator[tuple[int, ...]]:
        """All with d_k ≤ d_(k), and 1 ≤ d_k ≤ cap for k ≥ 1: necessary for generic tuples."""
        return partitions(self._survey.problem.plant.n, self.d, cap)

    @property
    def x_ss(self) -> Any:
        """A state at which all modes can rest with y = r, or None."""
        return None if self._survey.steady is None else self._survey.steady.x.to_sympy()

    @property
    def common_steady_state(self) -> bool:
        return self._survey.steady is not None

    @property
    def could_be_monotonic(self) -> Mapping[str, bool]:
        """Per output, taken by itself. False is proved, for any state feedback."""
        names, causes = self.problem.output_names, self._survey.against_monotonic
        return MappingProxyType({x: cause is None for x, cause in zip(names, causes, strict=True)})

    @property
    def zeros(self) -> tuple[NDArray[np.complex128], ...]:
        """Per mode, the invariant zeros as floats."""
        import numpy as np

        return tuple(np.array(all_roots(factors), complex) for factors in self._survey.zeros)

    @property
    def zero_polynomials(self) -> tuple[Any, ...]:
        """Per mode, the monic sympy polynomial in s whose roots are the invariant zeros."""
        import sympy

        one = sympy.Poly(1, sympy.Symbol("s"))
        return tuple(
            math.prod((f.to_sympy() ** f.multiplicity for f in factors), start=one)
            for factors in self._survey.zeros
        )

    @property
    def V_star(self) -> Any:
        """The largest subspace of ker C that feedback can make invariant in every mode."""
        return self._survey.V_star.to_sympy()

    @property
    def R_star(self) -> tuple[Any, ...] | None:
        """For k = 0 … p, the output-nulling reachable subspace of C_(k); None for several modes."""
        spaces = self._survey.R_star
        return None if spaces is None else tuple(R.to_sympy() for R in spaces)

    @property
    def obstacle(self) -> str | None:
        """Why no state feedback meets the goal, if that was proved."""
        return self._survey.obstacle

    @property
    def conclusion(self) -> str:
        return conclusion(self._survey)

    def save_certificate(self, path: str | os.PathLike[str]) -> None:
        """Write the evidence for each d_(k), which `verify` and the one-file checker accept."""
        document = ranks_document(self._survey.problem, self._survey.spans)
        confirm(document)
        write_record(path, document)

    def to_json(self) -> dict[str, Any]:
        found, steady = self._survey, self._survey.steady
        return {
            "d": list(self.d),
            "kernel_dimensions": list(self.kernel_dimensions),
            "partitions": list(map(list, self.partitions)),
            "partition_count": partition_count(found.problem.plant.n, self.d),
            "common_steady_state": self.common_steady_state,
            "x_ss": steady and steady.x.T.to_strings()[0],
            "could_be_monotonic": dict(self.could_be_monotonic),
            "zeros": [[[z.real, z.imag] for z in all_roots(factors)] for factors in found.zeros],
            "V_star": found.V_star.T.to_strings(),
            "R_star": found.R_star and [R.T.to_strings() for R in found.R_star],
            "obstacle": self.obstacle,
            "conclusion": self.conclusion,
        }

    def __str__(self) -> str:
        return analysis_text(self._survey)


def analyze(
    source: Any = None,
    *,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[ProblemOptions],
) -> Analysis:
    """Find, exactly, what a plant allows. The source and the options are those of `load`."""
    return Analysis(survey(resolve(source, options), Budget(time_limit, progress)))
