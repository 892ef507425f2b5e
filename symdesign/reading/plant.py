"""From a selected draft to the exact plant, and to the set of plants around it."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.exact.polynomial import Ring
from symdesign.exact.rational import ZERO, short_text
from symdesign.model import Mode, Plant, PlantSet, StateSpace
from symdesign.model.digits import round_plant
from symdesign.model.model_error import Tolerance, widened
from symdesign.model.ranges import set_of_ranges
from symdesign.model.sampling import sampled_plant, sampled_set
from symdesign.reading import entries, keys, layout
from symdesign.reading.draft import Draft
from symdesign.reading.messages import note
from symdesign.reading.parameters import Parameters
from symdesign.text import listed, option


class Plants(NamedTuple):
    """The fields of a `Problem` that describe its plant."""

    plant: Plant
    plant_set: PlantSet | None
    whole_plant: Plant | None
    continuous_plant: Plant | None
    rounded_digits: int | None


def build_plants(draft: Draft, parameters: Parameters) -> Plants:
    """Put the nominal values in, round, add the model error, and sample, in this order."""
    whole, digits = (
        whole_plant(draft, parameters),
        draft.read("rounded_digits", entries.whole_number),
    )
    if (wanted := draft.read("round_model", entries.whole_number)) is not None:
        whole, digits = _rounded(draft, whole, wanted, parameters), wanted
    sizes = len(draft.driven), len(draft.steered)
    plants = draft.plant_set or _plant_set(draft, whole.leading(*sizes), parameters)
    continuous = draft.continuous_plant and replace(
        draft.continuous_plant, **{key: getattr(whole, key) for key in keys.NAMES}
    )
    if (period := draft.read("sample", entries.number)) is not None:
        if whole.discrete:
            raise draft.error(
                "sample: the plant is in discrete time already; leave it out", "sample"
            )
        with draft.reading("sample"):
            continuous, whole, digits = whole, sampled_plant(whole, period), None
            plants = plants and sampled_set(plants, continuous.leading(*sizes), period)
    plant = whole.leading(*sizes)
    return Plants(plant, plants, None if plant == whole else whole, continuous, digits)


def whole_plant(draft: Draft, parameters: Parameters) -> Plant:
    """The nominal plant with all its signals, from a draft whose matrices are rows."""
    check_sizes(draft)
    modes = [
        Mode(x["A"], x["B"], x["C"], None if "D" not in x or x["D"].is_zero() else x["D"])
        for x in draft.matrices(lambda M: Matrix.of(entries.converted(M, parameters.number)))
    ]
    time = draft.read("time", partial(entries.choice, choices=("continuous", "discrete")))
    discrete, dt = time == "discrete", draft.read("dt", entries.number)
    names = [draft.read(key, entries.words) or () for key in keys.NAMES]
    with draft.validating():
        C = modes[0].C or Matrix.zeros(0, 0)
        return Plant(tuple(modes), C, discrete, None if dt == 0 and not discrete else dt, *names)


def check_sizes(draft: Draft) -> None:
    """Refuse a large plant before its entries are touched."""
    for mode in draft.modes:
        if "C" not in mode:
            raise draft.error("C is missing; give it")
        A, B, C = (mode[letter].value for letter in "ABC")
        for what, count, most in (
            ("states", max(len(A), len(A[0]), len(B)), limits.STATES),
            ("inputs", len(B[0]), limits.INPUTS),
            ("outputs", len(C), limits.STATES),
        ):
            if count > most:
                raise draft.error(
                    f"the plant has {count} {what}, and the limit is {most}; "
                    f"reduce the model, or select some with {option(what)}"
                )


def _rounded(draft: Draft, plant: Plant, digits: int, parameters: Parameters) -> Plant:
    """Round the plant, and say which entries were taken for noise."""
    if parameters.ranges:
        raise InputError("round_model: a plant with ranges cannot be rounded; round it in the file")
    with draft.reading("round_model"):
        short = round_plant(plant, digits)
    lost = [
        (abs(x) / M.largest(), f"{draft.place(f'{letter}({i + 1},{j + 1})', q)} = {short_text(x)}")
        for q, (before, after) in enumerate(zip(plant.systems, short.systems, strict=True))
        for letter, M, N in zip(keys.MATRICES, before, after, strict=True)
        for i, j, x in _lost_entries(M, N)
    ]
    if lost:
        largest_first = (text for _, text in sorted(lost, reverse=True))
        note(f"rounding took {listed(largest_first, most=5)} for noise, and put 0 instead")
    return short


def _lost_entries(M: Matrix, N: Matrix) -> list[tuple[int, int, Rational]]:
    return [
        (i, j, x) for i, row in enumerate(M.rows) for j, x in enumerate(row) if x and not N[i, j]
    ]


def _plant_set(draft: Draft, plant: Plant, parameters: Parameters) -> PlantSet | None:
    """The set that the ranges and the uncertainty allow, or None for an exact model."""
    if not (parameters.ranges or draft.settings.keys() & keys.UNCERTAINTY):
        return None
    plants = exact = PlantSet.exactly(plant)
    if parameters.ranges:
        plants = _set_of_ranges(draft, plant, parameters)
    of_a, of_b = (
        draft.read(key, partial(_tolerance, plant, width)) or ZERO
        for key, width in zip(keys.UNCERTAINTY, (plant.n, plant.m), strict=True)
    )
    plants = widened(plants, plant.discrete, of_a, of_b)
    return None if (plants.corners, plants.radii) == (exact.corners, exact.radii) else plants


def _set_of_ranges(draft: Draft, plant: Plant, parameters: Parameters) -> PlantSet:
    """The set of plants, from the entries that depend on a parameter with a range."""
    names = tuple(parameters.ranges)
    read = parameters.arithmetic(Ring(names), names).read
    shapes = {
        letter: M.shape for letter, M in zip(StateSpace._fields, plant.systems[0], strict=True)
    }
    varying = [
        {
            (letter, i, j): value
            for letter, rows in mode.items()
            for i, row in enumerate(rows[: shapes[letter][0]])
            for j, value in enumerate(row[: shapes[letter][1]])
            if value.constant_value is None
        }
        for mode in draft.matrices(lambda M: entries.converted(M, read))
    ]
    values = [value for mode in varying for value in mode.values()]
    for i, name in enumerate(names):
        if not any(x.numerator.degrees[i] or x.denominator.degrees[i] for x in values):
            note(f"the range of {name} has no effect: no entry of the controlled plant holds it")
    with draft.validating():
        plants = set_of_ranges(plant, varying, parameters.ranges)
    if plants.has_radii:
        note(
            f"the ranges need more than {limits.CORNERS} corners, so each entry gets its "
            "own range. That is safe, but a design is harder to find"
        )
    return plants


def _tolerance(plant: Plant, width: int, value: Any) -> Tolerance:
    """A share such as 0.05 or "5%", or radii: one matrix for all modes, or one for each."""
    if isinstance(value, str) and value.endswith("%"):
        value = entries.number(value[:-1]) / 100
    if not entries.depth(value):
        if (share := entries.number(entries.unpacked(value))) < 0:
            raise InputError("a share must not be negative")
        if share >= 1:
            note(
                f"an uncertainty of {short_text(share)} is {short_text(100 * share)}% of each entry"
            )
        return share
    radii = [entries.matrix(entries.rows(M, plant.n > 1)) for M in layout.per_mode(value)]
    if len(radii) not in (1, len(plant.modes)) or {R.shape for R in radii} != {(plant.n, width)}:
        raise InputError(f"give a share, or {plant.n} × {width} radii for all modes or for each")
    if any(x < 0 for R in radii for x in R.entries):
        raise InputError("a radius must not be negative")
    return radii * (len(plant.modes) // len(radii))
