"""From a file's variables to the keys of a problem."""

from typing import Any

import numpy as np

from symdesign.analysis.wording import listed, printable
from symdesign.errors import InputError
from symdesign.exact.rational import short_text
from symdesign.formats import entries, keys
from symdesign.formats.layout import Document, check_mode_count
from symdesign.formats.messages import located, note
from symdesign.formats.readers import choice
from symdesign.formats.readers.candidates import Candidate, matrices, scope_of
from symdesign.formats.readers.systems import time_base
from symdesign.formats.readers.workspace import Unreadable, Workspace, flattened, readable

_EXTRAS = {
    "reference": ("reference",),
    "x0": ("x0",),
    "state_names": ("state_names", "StateName"),
    "input_names": ("input_names", "InputName"),
    "output_names": ("output_names", "OutputName"),
}
_SAMPLING_TIMES = ("Ts", "dt", "ts")


class PlantReader:
    """Reads the plant from a workspace, and says what it chose."""

    def __init__(
        self, workspace: Workspace, origin: str, options: Document, from_matlab: bool
    ) -> None:
        self._values, self._origin, self._options = flattened(workspace), origin, options
        self._from_matlab = from_matlab
        self._others: list[Candidate] = []
        if "variables" in options:
            self._chosen = choice.named(options["variables"], self._values)
        else:
            self._chosen, self._others = choice.choose(self._values)
        self.names = self._chosen.names
        self.used = self._chosen.variables
        """The names of the variables that were read."""

    def document(self) -> Document:
        try:
            document = self._matrices()
            document |= self._extras(document)
            self._check_no_descriptor(len(document.get("A", [[]])[0]))
            self._check_no_delay()
            return document | self._time()
        finally:
            self._say_what_was_read()

    def _say_what_was_read(self) -> None:
        is_plain = set(self.used) <= {*keys.MATRICES, *_EXTRAS} and "x0" not in self.used
        if self._others or not is_plain:
            others = f"; also possible: {choice.alternatives(self._others)}" if self._others else ""
            note(f"{self._origin}: read {listed(self.used, most=40)}{others}")
        if sampled := self._sampled():
            note(
                f"{self._origin}: passed over {listed(sampled)}, since c2d is not evaluated; to "
                "design for the sampled plant, save its matrices and Ts to a .mat file"
            )

    def _sampled(self) -> list[str]:
        """The variables that a script gets from c2d."""
        lost = ((name, x) for name, x in self._values.items() if isinstance(x, Unreadable))
        return [name for name, value in lost if "'c2d'" in value.reason]

    def _matrices(self) -> Document:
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
        """MATLAB stacks modes along the last axis and numpy along the first; sizes tell which."""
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
        """What stands beside the plant under the name of a key, if its size fits."""
        A, B, C = (document.get(key, [[]])[0] for key in "ABC")
        sizes = (len(C), len(A), len(A), np.shape(B)[-1], len(C))
        found = {}
        for (key, spellings), size in zip(_EXTRAS.items(), sizes, strict=True):
            if key in self.names:
                name = self.names[key][0]
                with located(printable(name)):
                    found[key] = readable(self._values[name])
            elif key not in self._options and (beside := self._beside(spellings)):
                value = self._values[beside]
                if _fits(key, value, size):
                    found[key] = [value] if isinstance(value, str) else value
                    self.used.append(beside)
                elif key not in keys.NAMES and not self._others:
                    why = value.reason if isinstance(value, Unreadable) else "its size does not fit"
                    note(f"{self._origin}: left out {beside}: {why}")
        for key in (x for x in keys.GOAL if x not in self._options and self._beside((x,))):
            note(f"{self._origin}: left out {key}; give it as --{key.replace('_', '-')}")
        guess = self._beside(("r", "ref"))  # but r may be a radius
        is_wanted = "reference" not in {*found, *self._options}
        if guess and is_wanted and _fits("reference", self._values[guess], len(C)):
            note(f"{self._origin}: {guess} is not taken as the set-point; give --reference")
        return found

    def _beside(self, spellings: tuple[str, ...]) -> str | None:
        names = (scope + word for scope in (self._chosen.scope, "") for word in spellings)
        return next((name for name in names if name in self._values), None)

    @property
    def _is_named_bare(self) -> bool:
        """Whether the user named plain matrices, and so left out whatever stands beside them."""
        return "variables" in self._options and not self._chosen.scope

    def _check_no_descriptor(self, n: int) -> None:
        scope = self._chosen.scope
        name = scope + ("e" if self.names["A"][0] == scope + "a" else "E")
        E = self._values.get(name)
        if n > 1 and getattr(E, "shape", ()) == (n, n) and not self._is_named_bare:
            with located(printable(name)):
                if entries.matrix(E) != entries.matrix(np.eye(n)):
                    raise InputError(
                        "descriptor systems E ẋ = A x + B u are not covered; save E\\A and E\\B. "
                        "If E means something else, name the matrices with --variables A,B,C"
                    )

    def _check_no_delay(self) -> None:
        """In any system that is made of the plant's A, unless the user named bare matrices."""
        if self._is_named_bare:
            return
        own = [self._values[name] for name in self.names["A"]]
        for name, value in self._values.items():
            system, _, field = name.rpartition(".")
            is_delay = field.lower().endswith("delay") and not _is_zero(value)
            if is_delay and any(choice.same_array(self._values.get(f"{system}.A"), A) for A in own):
                raise InputError(
                    f"{printable(name)}: delays are not covered; add a Padé approximation to the "
                    "states, or leave the delay out by naming the matrices with --variables"
                )

    def _time(self) -> Document:
        """A sampling time counts only if it surely is the plant's: one may be there for c2d."""
        if self._options.keys() & {"time", "dt"}:
            Ts = self._values.get(self._chosen.scope + "Ts") if self._chosen.scope else None
            return time_base(0) if _is_zero(Ts) or self._sampled() else {}
        scopes = dict.fromkeys(map(scope_of, self.names["A"]))
        own = [
            scope + word
            for scope in scopes
            for word in _SAMPLING_TIMES
            if scope + word in self._values
        ]
        names = self.names.get("dt") or own or list(filter(None, [self._beside(_SAMPLING_TIMES)]))
        stated = self._values.get(self._beside(("time",)) or "")
        if isinstance(stated, str) and not names:
            return {"time": stated}
        if not names:
            return {}
        if isinstance(stated, str):
            return self._sampling(names) | {"time": stated}
        if "dt" in self.names or (own and (self._chosen.scope or self._is_all(names))):
            return self._sampling(names)
        note(
            f"{self._origin}: taken as continuous time, although it holds {names[0]}; "
            "if the matrices are in discrete time, give --dt"
        )
        return {}

    def _is_all(self, names: list[str]) -> bool:
        """Whether the file holds nothing but the plant and these variables."""
        top = {name for name in self._values if not set(name) & set(".({")}
        return top <= {*self.used, *names, *keys.PROBLEM}

    def _sampling(self, names: list[str]) -> Document:
        with located(listed(names)):
            times = {entries.vector(readable(self._values[name])) for name in names}
            if len(times) > 1 or len(min(times)) > 1:
                raise InputError("the modes need one sampling time; give it with --dt")
        ((dt,),) = times
        if dt != 0:
            note(f"{self._origin}: taken as discrete time, since {names[0]} = {short_text(dt)}")
        return time_base(True if dt == -1 else dt)


def _array(name: str, value: Any) -> Any:
    with located(printable(name)):
        if not hasattr(readable(value), "shape") or len(value.shape) > 3:
            raise InputError("it is not a matrix; choose others with --variables")
        array = entries.unpacked(value)
        if array.size == 0:
            return np.zeros((0, 0))
        return array if array.ndim > 1 else array.reshape(1, -1)


def _is_zero(value: Any) -> bool:
    return hasattr(value, "shape") and all(map(entries.is_zero, np.ravel(value)))


def _pages(array: Any, axis: int) -> list[Any]:
    if array.ndim == 2:
        return [array]
    check_mode_count(array.shape[axis])
    return list(np.moveaxis(array, axis, 0))


def _oriented(key: str, page: Any, n: int) -> Any:
    """Files lose the difference between a row and a column, where only one of them can be meant."""
    return page.T if n > 1 and page.shape == {"B": (1, n), "C": (n, 1)}.get(key) else page


def _stacks_along(axis: int, A: list[Any], B: list[Any], C: list[Any]) -> bool:
    counts = {shape[axis] for shape in A + B + C if len(shape) == 3}
    As, Bs, Cs = (
        [shape[:axis] + shape[axis + 1 :] for shape in each if len(shape) == 3]
        for each in (A, B, C)
    )
    As += [shape for shape in A if len(shape) == 2]
    states = {*(size for shape in As for size in shape), *(b[0] for b in Bs), *(c[1] for c in Cs)}
    return len(counts) == 1 and len(states) == 1


def _fits(key: str, value: Any, size: int) -> bool:
    if key not in keys.NAMES:
        return hasattr(value, "shape") and value.size == size == max(value.shape, default=1)
    names = [value] if isinstance(value, str) else value
    is_text = isinstance(names, list) and all(isinstance(name, str) and name for name in names)
    return is_text and len(set(names)) == len(names) == size
