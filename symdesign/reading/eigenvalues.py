"""From a selected draft to the eigenvalues that the user gave."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from symdesign.errors import InputError
from symdesign.exact import Rational
from symdesign.model import Eigenvalues, Plant
from symdesign.model.problem import Complex
from symdesign.model.sampling import sampled_eigenvalue
from symdesign.reading import entries, keys
from symdesign.reading.draft import Draft
from symdesign.reading.messages import located
from symdesign.reading.parameters import Parameters
from symdesign.text import printable

Tuples = list[list[Any]]
"""The eigenvalue tuples of one group, with entries that are not converted yet."""

ComplexTuples = tuple[tuple[Complex, ...], ...]


def given_eigenvalues(
    draft: Draft, plant: Plant, parameters: Parameters
) -> tuple[tuple[tuple[Eigenvalues, ...] | None, ...], ComplexTuples]:
    """The real tuples of each group, and one of each pair of complex hidden tuples.

    Beside `sample`, eigenvalues that all lie in the left half-plane are in continuous time, and
    are carried over to the samples.
    """
    groups, names = eigenvalue_groups(draft, plant), ("hidden", *plant.output_names)

    def convert(entry: Any) -> Complex:
        real, imaginary = parts(entry)
        return Complex(parameters.number(real), imaginary)

    values: dict[int, ComplexTuples] = {}
    with draft.reading("eigenvalues"):
        for k, tuples in groups.items():
            with located(printable(names[k])):
                values[k] = entries.each("tuple", tuples, lambda x: tuple(map(convert, x)))
                if k > 0 and any(map(_is_complex, values[k])):
                    raise InputError("an output shows only real ones; list complex ones as hidden")
        every = (x for own in values.values() for each in own for x in each)
        if "sample" in draft.settings and all(x.real < 0 for x in every):
            at_samples = partial(sampled_eigenvalue, period=plant.time_unit)
            values = {k: tuple(tuple(map(at_samples, x)) for x in own) for k, own in values.items()}
        pairs = _first_of_each_pair(values.get(0, ()))
    real = {
        k: tuple(tuple(x.real for x in each) for each in own if not _is_complex(each))
        for k, own in values.items()
    }
    return tuple(map(real.get, range(len(names)))), pairs


def _is_complex(values: tuple[Complex, ...]) -> bool:
    return any(x.imag for x in values)


def _first_of_each_pair(tuples: ComplexTuples) -> ComplexTuples:
    unpaired, pairs = list(filter(_is_complex, tuples)), []
    while unpaired:
        pairs.append(unpaired.pop(0))
        conjugate = tuple(Complex(x.real, -x.imag) for x in pairs[-1])
        if conjugate not in unpaired:
            raise InputError("a complex eigenvalue lacks its conjugate; give both a+bj and a-bj")
        unpaired.remove(conjugate)
    return tuple(pairs)


def eigenvalue_groups(draft: Draft, plant: Plant) -> dict[int, Tuples]:
    """The given tuples of each group: 0 for the hidden ones, and k for steered output k.

    y1, y2, … count the outputs, even if one of them has such a word as its name. Only in an option
    on a plant with watched outputs do the names come first, since those are what its user sees.
    """
    if "eigenvalues" not in draft.settings:
        return {}
    spellings = [tuple(f"y{k}" for k in draft.steered), plant.output_names]
    if draft.settings["eigenvalues"].is_option and len(draft.modes[0]["C"].value) > plant.p:
        spellings.reverse()
    groups = {"hidden": 0, "hidden_pairs": 0}
    for names in spellings:
        groups |= {name: k for k, name in enumerate(names, 1) if name not in groups}
    return draft.read("eigenvalues", partial(_groups, groups, len(plant.modes))) or {}


def _groups(groups: dict[str, int], modes: int, value: Any) -> dict[int, Tuples]:
    """The tuples under each key of the table. A bare number stands for the same in all modes."""
    if entries.is_list(value):
        raise InputError('say which output shows them, as in {"y1": [-2, -3]}')
    found: dict[int, Tuples] = {}
    for key, given in keys.table(value, list(groups)).items():
        if groups[key] and groups[key] in found:
            raise InputError(f"y{groups[key]} is given twice, once by its name; keep one")
        with located(key if key.isprintable() else f"y{groups[key]}"):
            unpacked = entries.unpacked(given)
            items = unpacked if entries.is_list(unpacked) else [unpacked]
            found.setdefault(groups[key], []).extend(
                _stored_pairs(items)
                if key == "hidden_pairs"
                else (entries.flat(x) if entries.is_nested(x) else [x] * modes for x in items)
            )
    return found


def _stored_pairs(pairs: Any) -> Iterator[list[Complex]]:
    """A record lists one tuple of each conjugate pair, with [real, imaginary] per mode."""
    for pair in pairs:
        table = entries.matrix(pair)
        if table.width != 2:
            raise InputError("give [real part, imaginary part] for each mode")
        yield from ([Complex(a, sign * b) for a, b in table.rows] for sign in (1, -1))


def parts(entry: Any) -> tuple[Any, Rational]:
    """The real part of an eigenvalue, which may be an expression, and its imaginary part."""
    return entry if isinstance(entry, Complex) else entries.complex_parts(entry)
