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
from symdesign.api.options import ProblemOptions, with_problem_options
from symdesign.api.problem import Problem, resolve
from symdesign.api.result import Result
from symdesign.budget import Budget
from symdesign.errors import InputError
from symdesign.exact.spectrum import all_roots
from symdesign.synthesis.eigenstructure.survey import Survey, survey
from symdesign.views.analysis import analysis_text, conclusion
from symdesign.views.obstacles import obstacle_text
from symdesign.writing.record import ranks_document, write_record
from symdesign.writing.witness import witness_document

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_MOST_LISTED = 10_000


@dataclass(frozen=True, repr=False)
class Analysis(Result):
    """What a plant allows, as `analyze` found it. It prints as the command does.

    Subspaces are exact sympy matrices of basis columns. With a set of plants, all members but
    `obstacle` and `could_be_monotonic` are about the nominal one. With a D, or a C that differs
    between the modes, `d`, `kernel_dimensions` and `partitions` are empty and `R_star` is None.
    """

    _survey: Survey

    @property
    def problem(self) -> Problem:
        """The problem that was analysed."""
        return Problem(self._survey.problem)

    @property
    def d(self) -> tuple[int, ...]:
        """The counts d_(0), …, d_(p) of independent eigenvectors that the modes can share.

        d_(k) counts those that show in output k alone, or in no output for k = 0, over all generic
        eigenvalue tuples. A tuple has one eigenvalue per mode.
        """
        return tuple(span.d for span in self._survey.spans)

    @property
    def kernel_dimensions(self) -> tuple[int, ...]:
        """For each k, how many of those eigenvectors a single generic tuple supplies."""
        return tuple(span.kernel_dimension for span in self._survey.spans)

    @property
    def partitions(self) -> tuple[tuple[int, ...], ...]:
        """The first 10,000 partitions that `iter_partitions` yields."""
        return tuple(islice(self.iter_partitions(), _MOST_LISTED))

    def iter_partitions(self, cap: int = PAPER_CAP) -> Iterator[tuple[int, ...]]:
        """Yield each way (d_0, …, d_p) to share the n eigenvalues that has d_k ≤ d_(k).

        d_0 eigenvalues are hidden from the outputs, and d_k show in output k. For generic tuples
        the condition is necessary, but not sufficient.

        Parameters
        ----------
        cap : int, default 3
            The most eigenvalues that one output may have. Each has at least one.
        """
        return partitions(self._survey.problem.plant.n, self.d, cap)

    @property
    def x_ss(self) -> Any:
        """A state at which all modes can rest with y = r, or None."""
        return None if self._survey.steady is None else self._survey.steady.x.to_sympy()

    @property
    def common_steady_state(self) -> bool:
        """Whether there is one state at which all modes can rest with y = r."""
        return self._survey.steady is not None

    @property
    def could_be_monotonic(self) -> Mapping[str, bool]:
        """Per output name, whether that output alone might be monotonic from every state.

        False is proved, for any controller. True only says that no obstacle was found.
        """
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
        """Why no controller of the kind asked for meets the goal, if that was proved, or None."""
        found = self._survey.obstacle
        return obstacle_text(self._survey.problem, found) if found else None

    @property
    def conclusion(self) -> str:
        """The closing sentences of the text: what the plant allows, and what to do next."""
        return conclusion(self._survey)

    def save_certificate(self, path: str | os.PathLike[str]) -> None:
        """Write the evidence for each d_(k), which `verify` and the one-file checker accept.

        Parameters
        ----------
        path : str or path-like
            A file for the JSON.

        Raises
        ------
        InputError
            If the file cannot be written, or the plant has no d_(k) because of its D or its Cs.
        """
        if not self._survey.spans:
            raise InputError("d_(k) needs one C and no D, so there is nothing to certify here")
        document = ranks_document(self._survey.problem, self._survey.spans)
        confirm(document)
        write_record(path, document)

    def to_json(self) -> dict[str, Any]:
        """The data that ``symdesign analyze --json`` prints."""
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
            "witness": witness_document(found.obstacle) if found.obstacle else None,
            "conclusion": self.conclusion,
        }

    def __str__(self) -> str:
        return analysis_text(self._survey)


@with_problem_options
def analyze(
    source: Any = None,
    *,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[ProblemOptions],
) -> Analysis:
    """Find out, in exact arithmetic, what a plant allows and whether its goal is out of reach.

    Parameters
    ----------
    source : any source that `load` takes
        A file, the name of a bundled example, a `Problem`, a mapping, or state-space systems.
    time_limit : float, optional
        The seconds after which to give up. By default there is no limit.
    progress : callable, optional
        It is called with a line of text now and then.
    {problem_options}

    Returns
    -------
    Analysis
        A goal that is out of reach raises nothing: see `Analysis.obstacle`.

    Raises
    ------
    InputError
        If the problem cannot be read.
    UndecidedError
        At the time limit.

    Examples
    --------
    >>> import symdesign
    >>> found = symdesign.analyze(A=[[0, 1], [-2, -3]], B=[0, 1], C=[-1, 1])
    >>> found.zeros[0].real
    array([1.])
    >>> found.could_be_monotonic["y1"]
    False
    """
    return Analysis(survey(resolve(source, options), Budget(time_limit, progress)))
