"""From a file's variables to the keys of a problem."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from symdesign import limits
from symdesign.errors import InputError
from symdesign.exact import Matrix, Rational
from symdesign.reading import entries, keys
from symdesign.reading.layout import Document, check_mode_count
from symdesign.reading.messages import located, note
from symdesign.reading.parameters import declared
from symdesign.reading.readers import choice, naming
from symdesign.reading.readers.candidates import Candidate, is_scalar, matrices
from symdesign.reading.readers.timing import TimeReader, is_zero
from symdesign.reading.readers.variables import read_script
from symdesign.reading.readers.workspace import (
    Provenance,
    Unreadable,
    Use,
    Workspace,
    attempt,
    flattened,
    readable,
)
from symdesign.text import listed, option, printable

_EXTRAS = {
    "reference": ("reference",),
    "x0": ("x0",),
    "state_names": ("state_names", "StateName"),
    "input_names": ("input_names", "InputName"),
    "output_names": ("output_names", "OutputName"),
}


def script_document(path: Path, origin: str, options: Document) -> Document:
    """Read the plant of a script, with the variables that the user names as parameters."""
    parameters = _wanted_parameters(options.get("parameters") or {})
    script = read_script(path, parameters)
    with located(origin):
        document = PlantReader(
            script.variables, origin, options, True, script.provenance
        ).document()
    if script.trusted:
        note(
            f"{origin}: did not find {listed(script.trusted)} in its folder, "
            "and assumed that using each changes no other variable"
        )
    texts = " ".join(
        x for key in keys.MATRICES for M in document.get(key, ()) for x in M.flat if type(x) is str
    )
    for name in (
        x for x in parameters if parameters[x] is None and x not in re.findall(r"\w+", texts)
    ):
        note(f"{origin}: the plant that was read does not depend on the parameter {name}")
    if not parameters:
        return document
    given = declared(options["parameters"])
    # The user's values follow with the options. Without the script's own, several scripts agree.
    own = {name: x if given.get(name) is None else None for name, x in script.parameters.items()}
    return document | {"parameters": own}


def _wanted_parameters(given: Any) -> dict[str, Rational | None]:
    """Each parameter with its value. One with a range or no value gets None: it stays a symbol."""
    with located("parameters"):
        if len(ranges := declared(given)) > limits.PARAMETERS:
            raise InputError(f"the limit is {limits.PARAMETERS}; name fewer")
    return {name: x.low if x and x.low == x.high else None for name, x in ranges.items()}


class PlantReader:
    """Reads the plant from a workspace, and says what it chose."""

    def __init__(
        self,
        workspace: Workspace,
        origin: str,
        options: Document,
        from_matlab: bool,
        provenance: Provenance | None = None,
    ) -> None:
        self._values, self._origin, self._options = flattened(workspace), origin, options
        self._from_matlab, self._provenance = from_matlab, provenance or Provenance()
        self._others: list[Candidate] = []
        if "variables" in options:
            self._chosen = naming.named(options["variables"], self._values, self._provenance)
        else:
            self._chosen, self._others = choice.choose(self._values, self._provenance)
        self.names = self._chosen.names
        self.used = self._chosen.variables
        """The names of the variables that were read."""

    def document(self) -> Document:
        """The plant, and what stands beside it, under the keys of a problem file."""
        try:
            self._check_readable()
            document = self._matrices()
            document |= self._extras(document)
            self._check_no_descriptor(len(document.get("A", [[]])[0]))
            self._check_no_delay()
            self._check_uses()
            self._check_feedthrough()
            time = TimeReader(self._values, self._chosen, self._provenance, self._origin)
            return document | time.document(self._options, self.used)
        finally:
            self._say_what_was_read()

    def _say_what_was_read(self) -> None:
        """Give a note for each choice or assumption that the user might not expect."""
        is_plain = set(self.used) <= {*keys.MATRICES, *_EXTRAS} and "x0" not in self.used
        if self._others or not is_plain:
            others = f"; also possible: {choice.alternatives(self._others)}" if self._others else ""
            count = max(len(self.names[key]) for key in keys.MATRICES if key in self.names)
            modes = f", as {count} modes" if count > len(self.names["A"]) else ""
            note(f"{self._origin}: read {listed(self.used, most=40)}{modes}{others}")
        if rounded := [name for name in self.used if name in self._provenance.rounded]:
            note(
                f"{self._origin}: entries of {listed(rounded)} are rounded, "
                "since pi, roots and elementary functions are taken as doubles"
            )
        lost = [x for x, value in self._values.items() if getattr(value, "is_sampled", False)]
        if lost and {*lost}.isdisjoint(self.used):
            note(
                f"{self._origin}: passed over {listed(lost, most=4)}, from a c2d that is not "
                f"evaluated; {option('sample', 'PERIOD')} samples behind a zero-order hold"
            )
        scope = self._chosen.scope
        for name in () if "D" in self.names else (scope + "D", scope + "d"):
            if is_scalar(self._values.get(name)) and not is_zero(self._values[name]):
                note(f"{self._origin}: {name} is taken for a constant, and not for the matrix D")
        is_guess = not (scope or self._options.keys() & {"variables", "D"})
        for name in self.names.get("D", ())[:1] if is_guess else ():
            if is_scalar(self._values[name]) and not is_zero(self._values[name]):
                note(
                    f"{self._origin}: the number {name} is taken as the feedthrough; "
                    f"if it means something else, give {option('D', 0)}"
                )

    def _check_readable(self) -> None:
        """Refuse a plant of which a matrix is unknown, with the line that would save them all."""
        for key in (key for key in keys.MATRICES if key not in self._options):
            for name in self.names.get(key, ()):
                if isinstance(self._values[name], Unreadable):
                    text = choice.unreadable_text(name, self._values, self.used)
                    may_go = key == "D" and self._provenance.is_script and "C" in self.names
                    raise InputError(text + (f". {self._without_d()}" if may_go else ""))

    def _without_d(self) -> str:
        names = ",".join(name for name in self._chosen.variables if name not in self.names["D"])
        return f"If it is not the feedthrough, give {option('variables', printable(names))}"

    def _check_feedthrough(self) -> None:
        """Refuse to guess about a number D that goes into B: it may be a duty cycle."""
        D = [x for x in self.names.get("D", ()) if is_scalar(self._values[x])]
        is_guess = "variables" not in self._options and "D" not in self._options
        if is_guess and choice.goes_into(D, self.names["B"], self._provenance):
            raise InputError(
                f"{listed(D)} is used to compute B, so its meaning is unclear. "
                f"{self._without_d()}; if it is, give {choice.alternatives([self._chosen])}"
            )

    def _matrices(self) -> Document:
        """For each of A, B, C and D, its matrices: one per mode, or one for all."""
        stored = {
            key: [pair for name in names for pair in matrices(name, self._values[name])]
            for key, names in self.names.items()
            if key in keys.MATRICES and key not in self._options
        }
        arrays = {key: [_array(*pair) for pair in pairs] for key, pairs in stored.items()}
        axis = self._mode_axis(arrays)
        pages = {
            key: [page for array in each for page in _pages(array, axis)]
            for key, each in arrays.items()
        }
        n = len(pages["A"][0]) if pages.get("A") else 0
        document = {
            key: [_oriented(key, page, n) for page in each if page.size]
            for key, each in pages.items()
        }
        for key in "AB":
            if key in pages and not 0 < len(pages[key]) == len(document[key]):
                raise InputError(f"{listed(self.names[key])} is empty, or one of its cells")
        return {key: each for key, each in document.items() if each}

    def _mode_axis(self, arrays: dict[str, list[Any]]) -> int:
        """The axis that counts the modes. MATLAB uses the last and numpy the first; sizes tell."""
        shapes = [[array.shape for array in arrays.get(key, ())] for key in "ABC"]
        if all(len(shape) < 3 for each in shapes for shape in each):
            return 2
        possible = [axis for axis in (2, 0) if _stacks_along(axis, *shapes)]
        if {shape for each in shapes for shape in each if len(shape) == 3} == {(1, 1, 1)}:
            return 2
        if len(possible) == 2 and not self._from_matlab:
            raise InputError(
                "the sizes do not tell whether the first or the last axis counts the modes; "
                "save them as A1, B1, A2, B2, …"
            )
        if len(possible) == 2:
            note(f"{self._origin}: the third dimension counts the modes")
        return possible[0] if possible else 2 * self._from_matlab

    def _extras(self, document: Document) -> Document:
        """The set-point, the start and the names that stand beside the plant, where sizes fit."""
        A, B, C = (document.get(key, [[]])[0] for key in "ABC")
        sizes = (len(C), len(A), len(A), np.shape(B)[-1], len(C))
        found = {}
        for (key, spellings), size in zip(_EXTRAS.items(), sizes, strict=True):
            if key in self.names:
                name = self.names[key][0]
                with located(printable(name)):
                    found[key] = readable(self._values[name])
            elif key not in self._options and (
                beside := self._chosen.beside(self._values, spellings)
            ):
                value = self._values[beside]
                if _fits(key, value, size):
                    found[key] = [value] if isinstance(value, str) else value
                    self.used.append(beside)
                elif key not in keys.NAMES and not self._others:
                    wrong = f"it must be a real vector of length {size}"
                    why = value.reason if isinstance(value, Unreadable) else wrong
                    note(f"{self._origin}: left out {beside}: {why}")
        for key in (
            x
            for x in keys.GOAL
            if x not in self._options and self._chosen.beside(self._values, (x,))
        ):
            note(f"{self._origin}: left out {key}; give it as {option(key)}")
        guess = self._chosen.beside(self._values, ("r", "ref"))  # but r may be a radius
        is_wanted = "reference" not in {*found, *self._options}
        if guess and is_wanted and _fits("reference", self._values[guess], len(C)):
            note(
                f"{self._origin}: {guess} is not taken as the set-point; give {option('reference')}"
            )
        return found

    @property
    def _is_named_bare(self) -> bool:
        """Whether the user named plain matrices, and so left out whatever stands beside them."""
        return "variables" in self._options and not self._chosen.scope

    def _check_no_descriptor(self, n: int) -> None:
        """Refuse a plant that has a matrix E beside it, other than the identity."""
        scope = self._chosen.scope
        name = scope + ("e" if self.names["A"][0] == scope + "a" else "E")
        E = self._values.get(name)
        if n > 1 and getattr(E, "shape", ()) == (n, n) and not self._is_named_bare:
            with located(printable(name)):
                if entries.matrix(E) != Matrix.identity(n):
                    raise InputError(
                        "descriptor systems E ẋ = A x + B u are not covered; save E\\A and E\\B. "
                        "If E means something else, name the matrices with "
                        + option("variables", "A,B,C")
                    )

    def _check_uses(self) -> None:
        """Refuse an A that a script puts in a descriptor system, or in one with a delay."""
        for use in () if self._is_named_bare else (Use.DESCRIPTOR, Use.DELAYED):
            if why := self._provenance.use(self.names["A"], use):
                raise InputError(
                    f"{why}, which is not covered; convert it to plain A and B. If these are the "
                    f"plant as they stand, give {choice.alternatives([self._chosen])}"
                )

    def _check_no_delay(self) -> None:
        """Refuse a delay in a system made of the plant's A, unless bare matrices were named."""
        if self._is_named_bare:
            return
        own = [self._values[name] for name in self.names["A"]]
        for name, value in self._values.items():
            system, _, field = name.rpartition(".")
            is_delay = field.lower().endswith("delay") and not is_zero(value)
            if is_delay and any(choice.same_array(self._values.get(f"{system}.A"), A) for A in own):
                raise InputError(
                    f"{printable(name)}: delays are not covered; add a Padé approximation to the "
                    f"states, or leave it out by naming the matrices with {option('variables')}"
                )


def _array(name: str, value: Any) -> Any:
    """A stored value as an array of two or three dimensions."""
    with located(printable(name)):
        if not hasattr(readable(value), "shape") or len(value.shape) > 3:
            raise InputError(f"it is not a matrix; choose others with {option('variables')}")
        array = entries.unpacked(value)
        if array.size == 0:
            return np.zeros((0, 0))
        return array if array.ndim > 1 else array.reshape(1, -1)


def _pages(array: Any, axis: int) -> list[Any]:
    """The matrices that an array holds, one per mode."""
    if array.ndim == 2:
        return [array]
    check_mode_count(array.shape[axis])
    return list(np.moveaxis(array, axis, 0))


def _oriented(key: str, page: Any, n: int) -> Any:
    """Transpose a B or C that was stored as the wrong kind of vector."""
    return page.T if n > 1 and page.shape == {"B": (1, n), "C": (n, 1)}.get(key) else page


def _stacks_along(axis: int, A: list[Any], B: list[Any], C: list[Any]) -> bool:
    """Whether these shapes of A, B and C agree if this axis counts the modes."""
    counts = {shape[axis] for shape in A + B + C if len(shape) == 3}
    As, Bs, Cs = (
        [shape[:axis] + shape[axis + 1 :] for shape in each if len(shape) == 3]
        for each in (A, B, C)
    )
    As += [shape for shape in A if len(shape) == 2]
    states = {*(size for shape in As for size in shape), *(b[0] for b in Bs), *(c[1] for c in Cs)}
    return len(counts) == 1 and len(states) == 1


def _fits(key: str, value: Any, size: int) -> bool:
    """Whether a value can serve as this key: a vector of numbers, or a list of distinct names."""
    if key not in keys.NAMES:
        is_vector = hasattr(value, "shape") and value.size == size == max(value.shape, default=1)
        is_formula = is_vector and value.dtype == object and str in map(type, value.flat)
        return is_vector and not is_formula and isinstance(attempt(entries.vector, value), tuple)
    names = [value] if isinstance(value, str) else value
    is_text = isinstance(names, list) and all(isinstance(name, str) and name for name in names)
    return is_text and len(set(names)) == len(names) == size
