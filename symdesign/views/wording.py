"""Names, lists and eigenvalues, as they appear in a sentence."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter

from symdesign.exact import Rational
from symdesign.exact.rational import ZERO, approximate_text, decimal_text, short_text
from symdesign.exact.spectrum import Factor
from symdesign.model import Eigenvalues, Plant
from symdesign.text import listed


def roots_text(factor: Factor, roots: Sequence[complex] | None = None) -> list[str]:
    """The roots of a factor: a short rational one exactly, others to four digits as a ± bj."""
    if (root := factor.rational_root) is not None:
        return [str(root) if len(str(root)) <= 4 else short_text(root).removeprefix("≈")]
    return [
        f"{z.real:.4g}" + (f" ± {z.imag:.4g}j" if z.imag else "")
        for z in (factor.roots() if roots is None else roots)
        if z.imag >= 0
    ]


def spectrum_text(factors: Iterable[Factor]) -> str:
    """All roots of the factors as a list, each as often as it occurs."""
    return listed(word for factor in factors for word in roots_text(factor) * factor.multiplicity)


def unstable_text(factors: Iterable[Factor], discrete: bool) -> str:
    """The roots that are not stable, of factors that are proved to have some."""
    words = []
    for factor in factors:
        roots = factor.unstable_roots(discrete)
        words += roots_text(factor, sorted(roots, key=lambda z: abs(z) if discrete else z.real))
    return listed(words)


def tuple_text(values: Eigenvalues) -> str:
    """An eigenvalue tuple in brackets, or a bare number if there is one mode."""
    words = [approximate_text(value, 8) for value in values]
    return words[0] if len(words) == 1 else f"({', '.join(words)})"


def in_mode(plant: Plant, q: int) -> str:
    """Words to append that name mode q, counted from 0, or none if it is the only one."""
    return f" in mode {q + 1}" if len(plant.modes) > 1 else ""


def signal_text(plant: Plant, signal: Sequence[tuple[int, Rational]]) -> str:
    """When a switching signal ends: at t = 0.5 in mode 1, or after so long in each of several."""
    stays = [(q, sum((t for _, t in run), ZERO)) for q, run in groupby(signal, key=itemgetter(0))]
    times = [(decimal_text(time) or str(time)) + in_mode(plant, q) for q, time in stays]
    if len(times) > 1:
        return f"after {', then '.join(times)}" + " (in samples)" * plant.discrete
    return f"at {'sample' if plant.discrete else 't ='} {times[0] if times else 0}"
