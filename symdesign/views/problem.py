"""A problem, and the list of bundled ones, as plain text."""

from collections.abc import Iterator, Mapping

from symdesign.exact.rational import short_text
from symdesign.model import Plant, Problem, Range
from symdesign.model.plant import default_names
from symdesign.model.problem import Complex
from symdesign.text import counted, printable
from symdesign.views.text import bound_text, numbers, table


def plant_line(plant: Plant) -> str:
    """The sizes and the time base."""
    sizes = {"mode": len(plant.modes), "state": plant.n, "input": plant.m, "output": plant.p}
    time = "discrete time" if plant.discrete else "continuous time"
    step = [] if plant.dt is None else [f"dt = {short_text(plant.dt)}"]
    return ", ".join([*(counted(count, noun) for noun, count in sizes.items()), time, *step])


def problem_text(problem: Problem) -> str:
    """The sizes, a table of the outputs, and a table of everything else."""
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
    """Rows of a table with all that the problem states, apart from its matrices and outputs."""
    plant = problem.plant
    for label, letter, names in (
        ("states", "x", plant.state_names),
        ("inputs", "u", plant.input_names),
    ):
        if names != default_names(letter, len(names)):
            yield label, ", ".join(names)
    yield from model_settings(problem)
    yield "x0", numbers(problem.x0)
    if problem.initial_states:
        yield "also from", counted(len(problem.initial_states), "initial state")
    if (box := problem.x0_box) is not None:
        yield "x0 box", f"{numbers(box.lower)} to {numbers(box.upper)}"
    for k, given in enumerate(problem.eigenvalues):
        if given is not None:
            pairs = map(_pair_text, problem.hidden_pairs if k == 0 else ())
            text = " ".join([*map(numbers, given), *pairs])
            yield f"eigenvalues, {problem.group_name(k)}", text or "none"
    yield from _goal_settings(problem)
    if problem.rounded_digits is not None:
        yield "model rounded to", counted(problem.rounded_digits, "digit")


def model_settings(problem: Problem) -> Iterator[tuple[str, str]]:
    """Rows on the signals that are set apart, the model error and the sampling."""
    plant = problem.plant
    if problem.disturbance_names:
        yield "disturbances", ", ".join(problem.disturbance_names)
    if problem.watched_names:
        yield "watched", ", ".join(problem.watched_names)
    if (plants := problem.plant_set) is not None:
        if plants.ranges:
            yield "ranges", ", ".join(_range_text(name, ends) for name, ends in plants.ranges)
        count = sum(x != 0 for R in plants.radii for x in R.entries)
        if count:
            largest = bound_text(max(R.largest() for R in plants.radii), 3)
            yield "uncertain entries", f"{count} in A and B, off by at most {largest}"
    if problem.continuous_plant is not None:
        switching = "; the mode may change only at the samples" * (len(plant.modes) > 1)
        yield "sampled", f"every {short_text(plant.time_unit)} behind a zero-order hold{switching}"


def _goal_settings(problem: Problem) -> Iterator[tuple[str, str]]:
    goal = problem.goal
    if goal.partition is not None:
        yield "partition", str(goal.partition)
    for label, values in (("band", goal.band), ("input weights", goal.input_weights)):
        if values is not None:
            yield label, numbers(values)
    if goal.settling_time is not None:
        yield "settling time", short_text(goal.settling_time)
    if goal.input_limits is not None:
        limits = zip(problem.plant.input_names, goal.input_limits, strict=True)
        yield "input limits", ", ".join(_range_text(name, ends) for name, ends in limits if ends)
    if goal.controller or problem.controller != "static":
        yield "controller", problem.controller
    if goal.same_gains:
        yield "gains", "the same in all modes"
    if goal.objective is not None:
        yield "objective", goal.objective


def _range_text(name: str, ends: Range) -> str:
    return f"{short_text(ends.low)} ≤ {name} ≤ {short_text(ends.high)}"


def _pair_text(values: tuple[Complex, ...]) -> str:
    """Two conjugate tuples at once, such as (-2 ± 3j, -1 ∓ 4j)."""
    parts = (
        short_text(real) + f" {'±' if imag > 0 else '∓'} {short_text(abs(imag))}j" * (imag != 0)
        for real, imag in values
    )
    return f"({', '.join(parts)})"


def examples_text(problems: Mapping[str, Problem]) -> str:
    """A table of the bundled problems, with their sizes."""
    rows = [
        (name, *map(str, (len(x.plant.modes), x.plant.n, x.plant.m, x.plant.p)), x.name)
        for name, x in problems.items()
    ]
    listing = table([("example", "modes", "states", "inputs", "outputs", ""), *rows], "<>>>><")
    return f"{listing}\n\nTo start from one:  symdesign example NAME > problem.toml"
