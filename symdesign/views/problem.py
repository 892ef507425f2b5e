"""A problem, and the list of bundled ones, as plain text."""

from collections.abc import Iterator, Mapping

from symdesign.analysis.wording import printable
from symdesign.exact.rational import short_text
from symdesign.model import Plant, Problem
from symdesign.model.plant import default_names
from symdesign.views.text import counted, numbers, table


def plant_line(plant: Plant) -> str:
    """The sizes and the time base."""
    sizes = {"mode": len(plant.modes), "state": plant.n, "input": plant.m, "output": plant.p}
    time = "discrete time" if plant.discrete else "continuous time"
    step = [] if plant.dt is None else [f"dt = {short_text(plant.dt)}"]
    return ", ".join([*(counted(count, noun) for noun, count in sizes.items()), time, *step])


def problem_text(problem: Problem) -> str:
    plant = problem.plant
    outputs = zip(plant.output_names, problem.reference, problem.goal.guarantees, strict=True)
    rows = [(name, short_text(value), goal.value) for name, value, goal in outputs]
    blocks = [
        f"{printable(problem.name) or 'Problem'}: {plant_line(plant)}",
        table([("output", "reference", "goal"), *rows], "<><"),
        table(settings(problem)),
    ]
    return "\n\n".join(blocks)


def settings(problem: Problem) -> Iterator[tuple[str, str]]:
    plant, goal, box = problem.plant, problem.goal, problem.x0_box
    for label, letter, names in (
        ("states", "x", plant.state_names),
        ("inputs", "u", plant.input_names),
    ):
        if names != default_names(letter, len(names)):
            yield label, ", ".join(names)
    yield "x0", numbers(problem.x0)
    if problem.initial_states:
        yield "also from", counted(len(problem.initial_states), "initial state")
    if box is not None:
        yield "x0 box", f"{numbers(box.lower)} to {numbers(box.upper)}"
    for k, given in enumerate(problem.eigenvalues):
        if given is not None:
            yield f"eigenvalues, {problem.group_name(k)}", " ".join(map(numbers, given)) or "none"
    if goal.partition is not None:
        yield "partition", str(goal.partition)
    for label, values in (("band", goal.band), ("input weights", goal.input_weights)):
        if values is not None:
            yield label, numbers(values)
    if goal.settling_time is not None:
        yield "settling time", short_text(goal.settling_time)
    if problem.rounded_digits is not None:
        yield "model rounded to", counted(problem.rounded_digits, "digit")


def examples_text(problems: Mapping[str, Problem]) -> str:
    rows = [
        (name, *map(str, (len(x.plant.modes), x.plant.n, x.plant.m, x.plant.p)), x.name)
        for name, x in problems.items()
    ]
    listing = table([("example", "modes", "states", "inputs", "outputs", ""), *rows], "<>>>><")
    return f"{listing}\n\nTo start from one:  symdesign example NAME > problem.toml"
