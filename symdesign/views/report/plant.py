"""The report's sections on the plant: its description, and at the end its matrices."""

from collections.abc import Iterator

from symdesign.model import Design, Problem, StaticDesign
from symdesign.views.problem import plant_line, settings
from symdesign.views.report.blocks import (
    MOST_ENTRIES,
    TALL,
    Block,
    Heading,
    Table,
    indexed,
    matrix_tables,
    minus,
)

_DIGITS = 5
"""Enough to recognise a plant, and few enough that about ten columns fit a line."""

_NUMERIC = ("x0", "eigenvalues", "band")
"""How the labels of those settings begin that hold numbers alone, and none of a user's names."""


def plant_blocks(problem: Problem) -> Iterator[Block]:
    """The plant's equations, and a table of everything else that the problem states."""
    plant, whole = problem.plant, problem.whole_plant or problem.plant
    q = "_q" * (len(plant.modes) > 1)
    output = "C x" if whole.has_plain_output else f"C{q} x + D{q} u"
    sentences = [
        f"The plant is {'x⁺' if plant.discrete else 'dx/dt'} = A{q} x + B{q} u and y = {output}."
    ]
    if q:
        moment = "sample" if plant.discrete else "time"
        knows = "need not know" if problem.goal.same_gains else "knows"
        sentences.append(f"The mode q may switch at any {moment}, and the controller {knows} it.")
    if problem.plant_set is not None:
        sentences.append("The true matrices are constant, but only known to lie in the stated set.")
    yield Heading("Plant")
    yield " ".join([*sentences, "The last section has the matrices."])
    rows = [("source", problem.source)] * bool(problem.source) + [("size", plant_line(plant))]
    rows += [(key, minus(x) if key.startswith(_NUMERIC) else x) for key, x in settings(problem)]
    yield Table(rows, has_head=False)


def matrix_blocks(design: Design) -> Iterator[Block]:
    """The nominal plant with all its signals, and for static gains the basis V and x_ss."""
    problem = design.problem
    plant, is_static = problem.whole_plant or problem.plant, isinstance(design, StaticDesign)
    subject = "The" + " nominal" * bool(problem.plant_set)
    subject += " sampled" * bool(problem.continuous_plant) + " plant"
    subject += ", the basis V and the steady state" * is_static
    yield Heading("Matrices")
    rows = (plant.n + plant.m) * len(plant.modes) + plant.n * is_static + plant.p
    if plant.n * rows > MOST_ENTRIES:
        yield "The matrices are too large to print. The record holds them."
        return
    yield (
        f"{subject}, to {_DIGITS} significant digits. The record holds them exactly."
        + " Rows of zeros are left out." * (plant.n > TALL)
    )
    x, u, y = plant.state_names, plant.input_names, plant.output_names
    names = {"A": (x, x), "B": (x, u), "C": (y, x), "D": (y, u)}
    for q, system in enumerate(plant.systems):
        for letter in "AB" if plant.has_plain_output else "ABCD":
            symbol, matrix = indexed(letter, q, plant), getattr(system, letter)
            yield from matrix_tables(symbol, matrix, *names[letter], _DIGITS)
    if plant.has_plain_output:
        yield from matrix_tables("C", plant.C, y, x, _DIGITS)
    if isinstance(design, StaticDesign):
        v = [f"v{j}" for j in range(1, plant.n + 1)]
        yield from matrix_tables("V", design.V, x, v, _DIGITS)
        yield from matrix_tables("x_ss", design.x_ss.T, [""], x, _DIGITS)
