"""Reading whatever a user gives as the source of a problem into one draft."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from symdesign.errors import InputError
from symdesign.model import Problem
from symdesign.reading import entries, keys
from symdesign.reading.document import problem_document
from symdesign.reading.draft import Draft, Given
from symdesign.reading.layout import draft_of
from symdesign.reading.readers import files
from symdesign.reading.readers.systems import is_system, is_transfer_function, system_document
from symdesign.text import counted, listed


def read_sources(source: Any, options: Mapping[str, Any]) -> Draft:
    """The draft of one source, or of a list of them.

    The options only tell the readers of files what to look for. None of them is applied here.
    """
    parts = _parts(source)
    drafts = [_read(part, options) for part in files.grouped(parts)]
    origin = listed(os.fsdecode(part) for part in parts if _is_path(part))
    draft = _merged(drafts, origin, options)
    if len(draft.modes) > 1 and any(map(is_transfer_function, parts)):
        raise InputError(
            "a transfer function serves for one mode only, since it does not say which states "
            "carry over at a switch; give state-space models with the same states"
        )
    return draft


def is_list_of_sources(value: Any) -> bool:
    """Whether a list holds paths, systems or problems, as opposed to matrices."""
    return isinstance(value, list | tuple) and any(
        _is_path(item) or is_system(item) or isinstance(item, Problem) for item in value
    )


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) and not entries.is_nested(source)


def _parts(source: Any) -> list[Any]:
    """The source as a list of sources, each with one mode or more."""
    if not isinstance(source, list | tuple):
        return [] if source is None else [source]
    kinds = Mapping | tuple if isinstance(source, list) else Mapping
    if is_list_of_sources(source) or all(isinstance(item, kinds) for item in source):
        return list(source)
    return [source]


def _read(source: Any, options: Mapping[str, Any]) -> Draft:
    """The draft of one source: files, a problem, a mapping, a tuple or a system."""
    if isinstance(source, files.Files):
        return draft_of(source.read(options), source.origin)
    if isinstance(source, Problem):
        document = problem_document(source)
        if len(set(source.goal.guarantees)) == 1:  # one word still fits if C is replaced
            document["goal"]["guarantee"] = source.goal.guarantees[0].value
    elif isinstance(source, Mapping):
        if "__header__" in source:
            raise InputError("this is what loadmat returns; give the path of the .mat file instead")
        document = files.problem_of(source)
    elif isinstance(source, list | tuple):
        if not 2 <= len(source) <= len(keys.MATRICES):
            found = counted(len(source), "matrix", "matrices")
            raise InputError(f"give (A, B, C) or (A, B, C, D), not {found}")
        document = dict(zip(keys.MATRICES, source, strict=False))
    else:
        document = system_document(source)
    return draft_of(document, "")


def _merged(drafts: Sequence[Draft], origin: str, options: Mapping[str, Any]) -> Draft:
    """The modes of all drafts in order. Whatever else two of them state must agree."""
    may_differ = {"name", "source", *(key for key in keys.NAMES if key in options)}
    settings: dict[str, Given] = {}
    for i, draft in enumerate(drafts, 1):
        for key, given in draft.settings.items():
            first = settings.setdefault(key, given)
            if not (first is given or key in may_differ or _agree(first.value, given.value)):
                other = f", or give {key}=[…]" if key in keys.NAMES and not origin else ""
                raise Draft(origin).error(
                    f"{key} differs in source {i}; make it the same in all modes{other}"
                )
    modes = [mode for draft in drafts for mode in draft.modes]
    whole = [mode for mode in modes if mode.keys() & {"A", "B"}]
    if whole and len(drafts) > 1:  # a file with the task may add C to those with the plant
        added = {k: x for mode in modes if not mode.keys() & {"A", "B"} for k, x in mode.items()}
        modes = [{**mode, **added} for mode in whole]
    return Draft(origin, tuple(modes), settings)


def _agree(first: Any, second: Any) -> bool:
    """Whether two values mean the same, as tables, numbers or words."""
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        return first.keys() == second.keys() and all(_agree(first[k], second[k]) for k in first)
    try:
        return entries.same(entries.rows(first), entries.rows(second))
    except InputError:
        pass
    try:
        return entries.words(first) == entries.words(second)
    except InputError:
        return isinstance(first, list) and repr(first) == repr(second)
