"""From whatever a user gives, and the options beside it, to one document."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from symdesign.analysis.wording import listed
from symdesign.errors import InputError
from symdesign.formats import entries, keys, layout
from symdesign.formats.document import problem_document, words
from symdesign.formats.layout import Document
from symdesign.formats.messages import located, note, quoted, suggestion
from symdesign.formats.readers import files
from symdesign.formats.readers.systems import is_system, system_document, time_base
from symdesign.formats.selection import AXES, selected
from symdesign.model import Problem

OPTIONS = (*keys.PROBLEM, *keys.GOAL, *AXES, "variables", "round_model")


def gather(source: Any, options: Mapping[str, Any]) -> tuple[Document, str]:
    """The document, in the layout of `layout.laid_out`, and the origin for its errors.

    Options that describe the plant apply before the selection of signals, and the others after it.
    """
    options = keys.table(options, OPTIONS)
    if source is None and _is_list_of_sources(options.get("modes")):
        source = options.pop("modes")
    parts = _parts(source)
    origin = listed(os.fsdecode(part) for part in parts if _is_path(part))
    documents = [_read(part, options) for part in files.grouped(parts)]
    with located(origin):
        document = _with_plant_options(_merged(documents), options)
        if wanted := {axis: options[axis] for axis in AXES if axis in options}:
            document = selected(document, wanted)
        return layout.laid_out(_with_task_options(document, options)), origin


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) and not entries.is_nested(source)


def _is_list_of_sources(value: Any) -> bool:
    return isinstance(value, list | tuple) and any(
        _is_path(item) or is_system(item) or isinstance(item, Problem) for item in value
    )


def _parts(source: Any) -> list[Any]:
    """The source as a list of sources, each with one mode or more."""
    if not isinstance(source, list | tuple):
        return [] if source is None else [source]
    kinds = Mapping | tuple if isinstance(source, list) else Mapping
    if _is_list_of_sources(source) or all(isinstance(item, kinds) for item in source):
        return list(source)
    return [source]


def _read(source: Any, options: Mapping[str, Any]) -> Document:
    origin = ""
    if isinstance(source, files.Files):
        origin, document = source.origin, source.read(options)
    elif isinstance(source, Problem):
        document = problem_document(source)
        if len(set(source.goal.guarantees)) == 1:  # one word still fits if C is replaced
            document["goal"]["guarantee"] = source.goal.guarantees[0].value
    elif isinstance(source, Mapping):
        if "__header__" in source:
            raise InputError("this is what loadmat returns; give the path of the .mat file instead")
        document = files.problem_of(source)
    elif isinstance(source, list | tuple):
        if not 2 <= len(source) <= len(keys.MATRICES):
            raise InputError(f"give (A, B, C) or (A, B, C, D), not {len(source)} matrices")
        document = dict(zip(keys.MATRICES, source, strict=False))
    else:
        document = system_document(source)
    with located(origin):
        return layout.by_modes(document)


def _merged(documents: Sequence[Document]) -> Document:
    """The modes of all documents in order. Whatever else two of them state must agree."""
    merged: Document = {"modes": [mode for document in documents for mode in document["modes"]]}
    for i, document in enumerate(documents, 1):
        for key, value in document.items():
            is_free = key in ("modes", "name", "source")
            if key in merged and not is_free and not _agree(merged[key], value):
                raise InputError(f"{key} differs in source {i}; make it the same in all modes")
            merged.setdefault(key, value)
    whole = [mode for mode in merged["modes"] if mode.keys() & {"A", "B"}]
    for part in (mode for mode in merged["modes"] if whole and not mode.keys() & {"A", "B"}):
        if len(documents) > 1:  # a file with the task, and perhaps C, beside those of the plant
            merged["modes"] = whole
            for mode in whole:
                mode.update(part)
    return merged


def _agree(first: Any, second: Any) -> bool:
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        return first.keys() == second.keys() and all(_agree(first[k], second[k]) for k in first)
    try:
        return layout.same(entries.rows(first), entries.rows(second))
    except InputError:
        pass
    try:
        return words(first) == words(second)
    except InputError:
        return isinstance(first, list) and repr(first) == repr(second)


def _with_plant_options(document: Document, options: Mapping[str, Any]) -> Document:
    given = {key: options[key] for key in keys.PLANT if key in options}
    if "dt" in given or "time" in given:
        given = _with_time(document, given)
    if isinstance(given.get("parameters"), Mapping) and "parameters" in document:
        given["parameters"] = _with_values(document["parameters"], given["parameters"])
    modes = [
        {key: matrix for key, matrix in mode.items() if key not in given}
        for mode in document.pop("modes")
    ]
    if given.keys() & {*keys.MATRICES, "modes"}:
        document.pop("rounded_digits", None)
    if "modes" in given:
        supplied = {key for mode in layout.by_modes(given)["modes"] for key in mode}
        modes = [{key: mode[key] for key in mode.keys() - supplied} for mode in modes[:1]]
    if len(modes) == 1:
        document |= modes[0]  # at the top it holds for any number of modes
    elif any(modes):
        document["modes"] = modes
    return layout.by_modes(document | given)


def _with_values(declared: Any, values: Mapping[Any, Any]) -> Document:
    """The file's parameters with new values. A name that the file lacks is a slip."""
    with located("parameters"):
        table = dict(declared) if isinstance(declared, Mapping) else dict.fromkeys(words(declared))
        known = {str(name): value for name, value in table.items()}
        for name in map(str, values):
            if name not in known:
                raise InputError(f"{quoted(name)} is not declared; {suggestion(name, known)}")
    return known | {str(name): value for name, value in values.items()}


def _with_time(document: Document, given: Document) -> Document:
    """A sampling time implies discrete time, and continuous time removes it."""
    is_stated = "time" in given
    if "dt" in given:
        base = time_base(given.pop("dt"))
        given = base | given
    was, now = (str(table.get("time", given["time"])).lower() for table in (document, given))
    if (was, now) == ("continuous", "discrete") and not is_stated:
        raise InputError(
            "dt: the source is in continuous time, and dt does not sample it. Give the sampled "
            'matrices; or, if these are sampled already, add --discrete (time="discrete")'
        )
    if was != now:
        note(f"the source is in {was} time; its matrices are taken as {now}, not converted")
    if now == "continuous":
        document.pop("dt", None)
    return given


def _with_task_options(document: Document, options: Mapping[str, Any]) -> Document:
    with located("goal"):
        goal = keys.table(options.get("goal", {}), keys.GOAL)
    goal |= {key: options[key] for key in keys.GOAL if key in options}
    speeds = {"band", "settling_time"}
    replaced = speeds if speeds & goal.keys() else set()
    kept = {key: value for key, value in document.get("goal", {}).items() if key not in replaced}
    given = {key: options[key] for key in keys.PROBLEM if key in options and key not in keys.PLANT}
    return document | given | {"goal": kept | goal}
