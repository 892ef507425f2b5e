"""Reopening a problem that was loaded before: a `Problem`, its JSON, or a design record.

Such a problem holds what ranges, uncertainty, watch, disturbances and sample led to, and no longer
those keys. If its plant is to stay as it is, all of that is kept exactly. If it is to change, the
keys are restored where that is possible, so that nothing stale is kept and nothing is lost unsaid.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from symdesign.errors import InputError
from symdesign.model import Plant, PlantSet, Problem, Range, StateSpace
from symdesign.reading import entries, keys, layout
from symdesign.reading.draft import Draft, Given
from symdesign.reading.messages import note
from symdesign.reading.parameters import Parameters
from symdesign.reading.plant import whole_plant
from symdesign.text import listed

_REWRITING = {"A", "B", "modes", "time", "dt", "round_model"}
"""Options that replace the dynamics, so that a stored set or continuous plant no longer fits."""

_REDERIVING = {"C", "D", *keys.AXES, "watch", "disturbances", "sample", "parameters", "uncertainty"}
"""Options that apply to the continuous plant, and from which the set must be worked out anew."""


def reopened(draft: Draft, options: Collection[str]) -> Draft:
    """The draft of the whole plant, ready for these options."""
    if not draft.settings.keys() & keys.STORED:
        return draft
    plant = whole_plant(layout.shaped(draft), Parameters())
    whole, continuous = (draft.read(key, _plant) for key in ("whole_plant", "continuous_plant"))
    plants = draft.read("plant_set", _plant_set)
    with draft.validating():
        Problem(plant, plant_set=plants, whole_plant=whole, continuous_plant=continuous)
    beside = {key.partition(".")[0] for key in draft.settings} & _REDERIVING
    changes = (_REWRITING | _REDERIVING) & {*options, *beside}
    draft = _with_signals_apart(draft.without(*keys.STORED), plant, whole or plant)
    if plants and changes - (set() if continuous else {"sample"}):
        draft, plants = _without_set(draft, plants, plant, changes, continuous is None), None
    if continuous and changes & _REWRITING:
        note("the sampled matrices are changed, so the continuous plant is left out")
    elif continuous and changes:
        sample = draft.settings.get("sample", draft.settings["dt"])
        draft = _with_plant(draft.without("dt"), continuous).updated({"sample": sample})
    return replace(draft, plant_set=plants, continuous_plant=None if changes else continuous)


def _with_signals_apart(draft: Draft, plant: Plant, whole: Plant) -> Draft:
    """Restore the keys watch and disturbances, unless the source has them too."""
    apart = {
        "disturbances": range(plant.m + 1, whole.m + 1),
        "watch": range(plant.p + 1, whole.p + 1),
    }
    for key, last in apart.items():
        if last and key in draft.settings:
            raise draft.error(f"{key}: whole_plant says that already; give it as an option", key)
    restored = {key: Given(last, draft.origin) for key, last in apart.items() if last}
    return _with_plant(draft, whole).updated(restored)


def _with_plant(draft: Draft, plant: Plant) -> Draft:
    modes = tuple(
        {letter: Given(M.rows, draft.origin) for letter, M in system._asdict().items()}
        for system in plant.systems
    )
    names = {key: Given(getattr(plant, key), draft.origin) for key in keys.NAMES}
    time = Given("discrete" if plant.discrete else "continuous", draft.origin)
    return replace(draft, modes=modes).updated(names | {"time": time})


def _without_set(
    draft: Draft, plants: PlantSet, plant: Plant, changes: set[str], is_unsampled: bool
) -> Draft:
    """Restore the key uncertainty from a set that is only radii, or else refuse the changes."""
    is_radii = not plants.ranges and all(len(corners) == 1 for corners in plants.corners)
    is_around = plants.corners == PlantSet.exactly(plant).corners
    if is_radii and is_around and is_unsampled and not changes & _REWRITING:
        sides = zip(keys.UNCERTAINTY, (slice(plant.n), slice(plant.n, None)), strict=True)
        radii = {
            key: Given([[row[side] for row in R.rows] for R in plants.radii], draft.origin)
            for key, side in sides
        }
        return replace(draft, settings={**radii, **draft.settings})
    if is_radii and "uncertainty" in changes:
        note("the new uncertainty replaces all of the model error that the problem had")
        return draft
    raise draft.error(
        f"{listed(sorted(changes))}: this problem's model error was worked out for its plant as it "
        "is. Make the change on the file or the matrices that the problem came from"
    )


def _plant(document: Any) -> Plant:
    table = keys.table(document, (*keys.MATRICES, "modes", "time", "dt", *keys.NAMES))
    return whole_plant(layout.shaped(layout.draft_of(table, "")), Parameters())


def _plant_set(value: Any) -> PlantSet:
    table = keys.table(value, ("corners", "radii", "ranges", "is_widened"))
    ranges = table.get("ranges", {})
    if not isinstance(ranges, Mapping) or any(len(entries.flat(x)) != 2 for x in ranges.values()):
        raise InputError("ranges: give [low, high] for each name")
    return PlantSet(
        tuple(tuple(map(_system, _items(own))) for own in _items(table.get("corners"))),
        tuple(map(entries.matrix, _items(table.get("radii")))),
        tuple((entries.text(name), Range(*entries.vector(x))) for name, x in ranges.items()),
        bool(table.get("is_widened")),
    )


def _system(value: Any) -> StateSpace:
    table = keys.table(value, keys.MATRICES)
    return StateSpace(*(entries.matrix(table.get(letter)) for letter in keys.MATRICES))


def _items(value: Any) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise InputError("it needs a list of corners, and a matrix of radii, for each mode")
    return list(value)
