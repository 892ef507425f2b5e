"""Names, lists and eigenvalues, as they appear in a sentence."""

from collections.abc import Iterable, Sequence

from symdesign.exact import Rational
from symdesign.exact.rational import approximate_text, decimal_text, short_text
from symdesign.exact.spectrum import Factor
from symdesign.model import Eigenvalues, Plant


def printable(text: str) -> str:
    """A user's text on one line, with nothing that a terminal would act on."""
    return "".join(c if c.isprintable() else " " for c in text)


def listed(words: Iterable[str], conjunction: str = "and", most: int = 12) -> str:
    """Such as: a, b and c."""
    items = [printable(word[:300]) for word in words]
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    return f" {conjunction} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def roots_text(factor: Factor, roots: Sequence[complex] | None = None) -> list[str]:
    """A rational root exactly if that is short; others to four digits, conjugates as one."""
    if (root := factor.rational_root) is not None:
        return [str(root) if len(str(root)) <= 4 else short_text(root).removeprefix("≈")]
    return [
        f"{z.real:.4g}" + (f" ± {z.imag:.4g}j" if z.imag else "")
        for z in (factor.roots() if roots is None else roots)
        if z.imag >= 0
    ]


def spectrum_text(factors: Iterable[Factor]) -> str:
    return listed(word for factor in factors for word in roots_text(factor) * factor.multiplicity)


def unstable_text(factors: Iterable[Factor], discrete: bool) -> str:
    """The roots that are not stable, of factors that are proved to have some."""
    words = []
    for factor in factors:
        roots = factor.unstable_roots(discrete)
        words += roots_text(factor, sorted(roots, key=lambda z: abs(z) if discrete else z.real))
    return listed(words)


def tuple_text(values: Eigenvalues) -> str:
    words = [approximate_text(value, 8) for value in values]
    return words[0] if len(words) == 1 else f"({', '.join(words)})"


def in_mode(plant: Plant, q: int) -> str:
    """Words to append that name mode q, counted from 0, or none if it is the only one."""
    return f" in mode {q + 1}" if len(plant.modes) > 1 else ""


def signal_text(plant: Plant, signal: Sequence[tuple[int, Rational]]) -> str:
    """When a switching signal ends: at t = 0.5 in mode 1, or after so long in each of several."""
    times = [(decimal_text(time) or str(time)) + in_mode(plant, q) for q, time in signal]
    if len(times) > 1:
        return f"after {', then '.join(times)}" + " (in samples)" * plant.discrete
    return f"at {'sample' if plant.discrete else 't ='} {times[0] if times else 0}"
