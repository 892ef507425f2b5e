"""A problem under the keys of its file, as records and `Problem.to_json` hold it."""

from typing import Any

from symdesign.model import Plant, PlantSet, Problem, StateSpace
from symdesign.model.plant import default_names
from symdesign.reading import keys
from symdesign.reading.layout import Document


def problem_document(problem: Problem) -> Document:
    """The problem, ready for JSON, with exact numbers as strings such as "-7/3"."""
    plant, goal, box = problem.plant, problem.goal, problem.x0_box
    groups = zip(("hidden", *default_names("y", plant.p)), problem.eigenvalues, strict=True)
    eigenvalues = dict(groups) | {"hidden_pairs": problem.hidden_pairs or None}
    document = {
        "name": problem.name,
        "source": problem.source,
        **_plant_document(plant),
        "rounded_digits": problem.rounded_digits,
        "plant_set": problem.plant_set and _set_document(problem.plant_set),
        "whole_plant": problem.whole_plant and _plant_document(problem.whole_plant),
        "continuous_plant": problem.continuous_plant and _plant_document(problem.continuous_plant),
        "reference": _strings(problem.reference),
        "x0": _strings(problem.x0),
        "initial_states": _strings(problem.initial_states) or None,
        "x0_box": box and _strings((box.lower, box.upper)),
        "eigenvalues": _given({key: _strings(tuples) for key, tuples in eigenvalues.items()})
        or None,
        "goal": _given(
            {
                "guarantee": [guarantee.value for guarantee in goal.guarantees],
                "partition": goal.partition and list(goal.partition),
                "band": _strings(goal.band),
                "settling_time": _strings(goal.settling_time),
                "input_weights": _strings(goal.input_weights),
                "controller": goal.controller,
                "same_gains": goal.same_gains or None,
                "input_limits": _strings(goal.input_limits),
                "objective": goal.objective,
            }
        ),
    }
    return _given(document)


def _plant_document(plant: Plant) -> Document:
    """C stands at the top if y = C x in all modes. Otherwise each mode has its C and its D."""
    names = (plant.state_names, plant.input_names, plant.output_names)
    letters = "AB" if plant.has_plain_output else "ABCD"
    document = {
        "time": "discrete" if plant.discrete else "continuous",
        "dt": _strings(plant.dt),
        **{
            key: list(given)
            for key, letter, given in zip(keys.NAMES, "xuy", names, strict=True)
            if given != default_names(letter, len(given))
        },
        "modes": [_matrices_document(system, letters) for system in plant.systems],
        "C": _strings(plant.C.rows) if plant.has_plain_output else None,
    }
    return _given(document)


def _set_document(plants: PlantSet) -> Document:
    return {
        "ranges": {name: _strings(ends) for name, ends in plants.ranges},
        "corners": [[_matrices_document(x, "ABCD") for x in own] for own in plants.corners],
        "radii": [_strings(R.rows) for R in plants.radii],
        **({"is_widened": True} if plants.is_widened else {}),
    }


def _matrices_document(system: StateSpace, letters: str) -> Document:
    return {letter: _strings(M.rows) for letter, M in zip(letters, system, strict=False)}


def _given(table: Document) -> Document:
    return {key: value for key, value in table.items() if value is not None}


def _strings(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_strings(item) for item in value]
    return None if value is None else str(value)
