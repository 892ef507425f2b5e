"""A problem on its way in: what was given, and who gave it.

A draft flows one way. `sources` reads it, `options` lays the options over it, `selection` picks
its signals, and `plant` and `task` turn it into exact, validated objects. Each step returns a new
draft. Numbers are converted last, so that a few states can be taken from a very large model.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from symdesign.errors import InputError
from symdesign.model import Plant, PlantSet
from symdesign.model.plant import FieldError
from symdesign.reading.messages import located

T = TypeVar("T")


@dataclass(frozen=True)
class Given:
    """A value as the user wrote it."""

    value: Any
    origin: str | None
    """The file that holds it. That is "" for a Python object, and None for an option."""
    overrides: Given | None = None
    """What the source said before an option replaced it."""

    @property
    def is_option(self) -> bool:
        """Whether the value came from a flag or a keyword."""
        return self.origin is None

    def read(self, place: str, convert: Callable[[Any], T]) -> T:
        """Convert the value. An error names the file, if the value is from one, and the place."""
        with located(self.origin or ""), located(place):
            return convert(self.value)

    def changed(self, place: str, convert: Callable[[Any], Any]) -> Given:
        """The converted value, which still knows where it came from."""
        return replace(self, value=self.read(place, convert))


Matrices = Mapping[str, Given]
"""The matrices of one mode, by their letters."""


@dataclass(frozen=True)
class Draft:
    """The matrices and the settings of a problem, each still as it was given."""

    origin: str = ""
    """The files that were read, for errors that no single value is to blame for."""
    modes: tuple[Matrices, ...] = ()
    settings: Mapping[str, Given] = field(default_factory=dict)
    """All else by its key. Those of [goal] stand among the others, as does "uncertainty.A"."""
    plant_set: PlantSet | None = None
    """The model error of a problem that was loaded before."""
    continuous_plant: Plant | None = None
    """The plant from which a problem that was loaded before had been sampled."""
    driven: tuple[int, ...] = ()
    """After the selection: the numbers of the driven inputs, which now come first."""
    steered: tuple[int, ...] = ()
    """After the selection: the numbers of the steered outputs, which now come first."""

    def read(self, key: str, convert: Callable[[Any], T]) -> T | None:
        """The converted value of a setting, or None if it was left out."""
        return self.settings[key].read(key, convert) if key in self.settings else None

    @contextmanager
    def reading(self, key: str) -> Iterator[None]:
        """Put the origin of a setting, and its key, in front of an error."""
        try:
            yield
        except InputError as error:
            raise self.error(f"{key}: {error}", key) from None

    def without(self, *keys: str) -> Draft:
        """The draft with these settings left out."""
        return replace(self, settings={k: x for k, x in self.settings.items() if k not in keys})

    def updated(self, settings: Mapping[str, Given]) -> Draft:
        """The draft with these settings added, or put in place of others."""
        return replace(self, settings={**self.settings, **settings})

    def place(self, letter: str, q: int) -> str:
        """A matrix as messages name it. The mode q counts from 0."""
        return f"{letter} of mode {q + 1}" if len(self.modes) > 1 else letter

    def matrices(self, convert: Callable[[Any], T]) -> list[dict[str, T]]:
        """The converted matrices of each mode."""
        return [
            {letter: given.read(self.place(letter, q), convert) for letter, given in mode.items()}
            for q, mode in enumerate(self.modes)
        ]

    def error(self, message: str, key: str = "") -> InputError:
        """An error that names the origin of this key's value, or else that of the whole draft."""
        given = {**(self.modes[0] if self.modes else {}), **self.settings}.get(key)
        origin = self.origin if given is None else given.origin
        return InputError(f"{origin}: {message}" if origin else message)

    @contextmanager
    def validating(self) -> Iterator[None]:
        """Put the origin of the value at fault in front of an error that the model raises."""
        try:
            yield
        except InputError as error:
            raise self.error(
                str(error), error.key if isinstance(error, FieldError) else ""
            ) from None
