"""The one path from a source and its options to a problem: read, merge, select and validate."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from symdesign.exact.rational import ZERO
from symdesign.model import Problem
from symdesign.model.problem import Complex
from symdesign.model.sampling import sampled_eigenvalue
from symdesign.reading import entries, keys, task
from symdesign.reading.draft import Draft
from symdesign.reading.eigenvalues import given_eigenvalues
from symdesign.reading.layout import draft_of
from symdesign.reading.messages import note
from symdesign.reading.options import with_options
from symdesign.reading.parameters import Parameters
from symdesign.reading.plant import build_plants
from symdesign.reading.selection import selected
from symdesign.reading.sources import is_list_of_sources, read_sources
from symdesign.reading.stored import reopened


def read_problem(source: Any, options: Mapping[str, Any]) -> Problem:
    """The problem that a source and its options state."""
    problem = validated(read_draft(source, options))
    for k, name in enumerate(problem.plant.output_names):
        if not any(any(x.C.rows[k] + x.D.rows[k]) for x in problem.plant.systems):
            note(f"the row of C for {name} is zero, so no controller can move that output")
    return problem


def build_problem(document: Mapping[str, Any], origin: str) -> Problem:
    """The problem in a document that was parsed already. Every error starts with `origin`."""
    return validated(selected(reopened(draft_of(document, origin), ())))


def read_draft(source: Any, options: Mapping[str, Any]) -> Draft:
    """The draft with the options applied and the signals selected."""
    given = keys.table(options, keys.OPTIONS)
    if source is None and is_list_of_sources(given.get("modes")):
        source = given.pop("modes")
    return selected(with_options(reopened(read_sources(source, given), given), given))


def validated(draft: Draft) -> Problem:
    """Convert every value of a selected draft, and check that they fit together.

    Beside `sample`, a negative band is in continuous time, and is carried over to the samples.
    """
    parameters = Parameters.of(draft)
    plants = build_plants(draft, parameters)
    plant = plants.plant
    goal, (real, pairs) = task.build_goal(draft, plant), given_eigenvalues(draft, plant, parameters)
    if "sample" in draft.settings and goal.band is not None and max(goal.band) < 0:
        fast, slow = (sampled_eigenvalue(Complex(x, ZERO), plant.time_unit).real for x in goal.band)
        goal = replace(goal, band=(fast, slow))
    problem = partial(
        Problem,
        reference=draft.read("reference", entries.vector) or (),
        x0=draft.read("x0", entries.vector) or (),
        eigenvalues=real,
        hidden_pairs=pairs,
        goal=goal,
        initial_states=draft.read("initial_states", partial(task.states, plant.n)) or (),
        x0_box=draft.read("x0_box", partial(task.box, plant.n)),
        name=draft.read("name", entries.text) or "",
        source=draft.read("source", entries.text) or "",
    )
    with draft.validating():
        return problem(**plants._asdict())
