"""From the keys of a problem file to a `Problem`, and back."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.formats import entries, keys, layout
from symdesign.formats.layout import Document
from symdesign.formats.messages import located, quoted, suggestion
from symdesign.model import Box, Eigenvalues, Goal, Guarantee, Mode, Plant, Problem, Vector
from symdesign.model.plant import default_names

T = TypeVar("T")

_GUARANTEES = {goal.value: goal for goal in Guarantee if goal is not Guarantee.NONE}
_TIMES = {"continuous": False, "discrete": True}


def build_problem(document: Mapping[str, Any], origin: str) -> Problem:
    """The problem that a document states. Every error starts with `origin`."""
    with located(origin):
        found = layout.laid_out(document)
        if "parameters" in found:
            raise InputError("parameters: the matrices must hold numbers here; put the values in")
        plant = _plant(found)
        return Problem(
            plant,
            reference=_read(found, "reference", entries.vector) or (),
            x0=_read(found, "x0", entries.vector) or (),
            eigenvalues=_read(found, "eigenvalues", lambda x: _eigenvalues(x, plant)) or (),
            goal=_read(found, "goal", lambda x: _goal(x, plant)) or Goal(),
            initial_states=_read(found, "initial_states", lambda x: _states(x, plant)) or (),
            x0_box=_read(found, "x0_box", lambda x: _box(x, plant)),
            name=_read(found, "name", _text) or "",
            source=_read(found, "source", _text) or "",
            rounded_digits=_read(found, "rounded_digits", entries.whole_number),
        )


def _read(table: Mapping[str, Any], key: str, convert: Callable[[Any], T]) -> T | None:
    with located(key):
        return convert(table[key]) if key in table else None


def _plant(found: Document) -> Plant:
    def exact(place: str, value: Any) -> Matrix:
        with located(place):
            return entries.matrix(value)

    modes = tuple(
        Mode(*(exact(layout.place(key, q, found["modes"]), mode[key]) for key in "AB"))
        for q, mode in enumerate(found["modes"], 1)
    )
    discrete = bool(_read(found, "time", lambda word: _choice(word, _TIMES)))
    dt = _read(found, "dt", entries.number)
    return Plant(
        modes,
        exact("C", found["C"]),
        discrete,
        None if dt == 0 and not discrete else dt,
        *(_read(found, key, words) or () for key in keys.NAMES),
    )


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"expected text, but found {quoted(value)}; put it in quotes")
    return str(value.encode("utf-8", "replace"), "utf-8")


def words(value: Any) -> tuple[str, ...]:
    """A list of words, or one text with commas between them."""
    if entries.is_list(value):
        return tuple(map(_text, entries.unpacked(value)))
    return tuple(word.strip() for word in _text(value).split(","))


def _choice(word: Any, choices: Mapping[str, T]) -> T:
    for name, meaning in choices.items():
        if keys.folded(_text(word)) == keys.folded(name):
            return meaning
    raise InputError(f"unknown word {quoted(word)}; {suggestion(word, choices)}")


def _goal(table: Document, plant: Plant) -> Goal:
    given = _read(table, "guarantee", lambda x: [_choice(w, _GUARANTEES) for w in words(x)]) or []
    return Goal(
        tuple(given * plant.p if len(given) == 1 else given),
        _read(table, "partition", lambda x: tuple(map(entries.whole_number, entries.vector(x)))),
        _read(table, "band", _band),
        _read(table, "settling_time", entries.number),
        _read(table, "input_weights", entries.vector),
    )


def _band(value: Any) -> tuple[Rational, Rational]:
    edges = entries.vector(value)
    if len(edges) != 2:
        raise InputError("give two numbers, [fast, slow]")
    return edges[0], edges[1]


def _states(value: Any, plant: Plant) -> tuple[Vector, ...]:
    states = entries.unpacked(value)
    if not entries.is_list(states) or (
        plant.n > 1 and len(states) and not entries.depth(states[0])
    ):
        states = [states]
    if len(states) > limits.INITIAL_STATES:
        raise InputError(f"the limit is {limits.INITIAL_STATES} states; use x0_box for more")
    found = []
    for i, state in enumerate(states, 1):
        with located(f"state {i}"):
            found.append(entries.vector(state))
    return tuple(found)


def _box(value: Any, plant: Plant) -> Box:
    corners = _states(value, plant)
    if len(corners) != 2:
        raise InputError("give two states, [lower, upper]")
    return Box(*corners)


def _eigenvalues(value: Any, plant: Plant) -> tuple[tuple[Eigenvalues, ...] | None, ...]:
    """y1, y2, … always count the outputs, even if one of them has such a word as its name."""
    groups = ("hidden", *default_names("y", plant.p))
    aliases = {name: k for k, name in enumerate(plant.output_names, 1) if name not in groups}
    if entries.is_list(value):
        raise InputError('say which output shows them, as in {"y1": [-2, -3]}')
    found: dict[int, tuple[Eigenvalues, ...]] = {}
    for key, given in keys.table(value, (*groups, *aliases)).items():
        k = aliases.get(key) or groups.index(key)
        if k in found:
            raise InputError(f"{groups[k]} is given twice, once by its name; keep one")
        with located(key if key.isprintable() else groups[k]):
            found[k] = _tuples(given, len(plant.modes))
    return tuple(found.get(k) for k in range(len(groups)))


def _tuples(value: Any, modes: int) -> tuple[Eigenvalues, ...]:
    items = entries.unpacked(value)
    found = []
    for i, item in enumerate(items if entries.is_list(items) else [items], 1):
        with located(f"tuple {i}"):
            is_bare = not entries.is_nested(item)
            found.append((entries.number(item),) * modes if is_bare else entries.vector(item))
    return tuple(found)


def problem_document(problem: Problem) -> Document:
    """The problem, ready for JSON, with exact numbers as strings such as "-7/3"."""
    plant, goal, box = problem.plant, problem.goal, problem.x0_box
    names = (plant.state_names, plant.input_names, plant.output_names)
    groups = zip(("hidden", *default_names("y", plant.p)), problem.eigenvalues, strict=True)
    document = {
        "name": problem.name,
        "source": problem.source,
        "time": "discrete" if plant.discrete else "continuous",
        "dt": _strings(plant.dt),
        **{
            key: list(given)
            for key, letter, given in zip(keys.NAMES, "xuy", names, strict=True)
            if given != default_names(letter, len(given))
        },
        "modes": [{"A": _strings(mode.A.rows), "B": _strings(mode.B.rows)} for mode in plant.modes],
        "C": _strings(plant.C.rows),
        "rounded_digits": problem.rounded_digits,
        "reference": _strings(problem.reference),
        "x0": _strings(problem.x0),
        "initial_states": _strings(problem.initial_states) or None,
        "x0_box": box and _strings((box.lower, box.upper)),
        "eigenvalues": _given({key: _strings(tuples) for key, tuples in groups}) or None,
        "goal": _given(
            {
                "guarantee": [guarantee.value for guarantee in goal.guarantees],
                "partition": goal.partition and list(goal.partition),
                "band": _strings(goal.band),
                "settling_time": _strings(goal.settling_time),
                "input_weights": _strings(goal.input_weights),
            }
        ),
    }
    return _given(document)


def _given(table: Document) -> Document:
    return {key: value for key, value in table.items() if value is not None}


def _strings(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_strings(item) for item in value]
    return None if value is None else str(value)
