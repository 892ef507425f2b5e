"""Laying the options over the draft of the source."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from symdesign.errors import InputError
from symdesign.reading import entries, keys
from symdesign.reading.draft import Draft, Given, Matrices
from symdesign.reading.layout import draft_of
from symdesign.reading.messages import note, quoted, suggestion, time_option
from symdesign.reading.readers.systems import time_base
from symdesign.text import option

_SPEEDS = ("band", "settling_time")


def with_options(draft: Draft, options: Mapping[str, Any]) -> Draft:
    """The draft with each option in place of what the source says."""
    given = _draft_of_options(options)
    settings = dict(given.settings)
    if "dt" in settings or "time" in settings:
        settings.pop("dt", None)
        settings |= _time_base(draft, given)
        if settings["time"].value == "continuous":
            draft = draft.without("dt")
    if "parameters" in settings and "parameters" in draft.settings:
        settings["parameters"] = _with_values(draft, settings["parameters"])
    if settings.keys() & _SPEEDS:
        draft = draft.without(*_SPEEDS)
    if given.modes:
        modes = draft.modes[:1] if "modes" in options else draft.modes
        draft = replace(draft, modes=_with_matrices(modes, given.modes)).without("rounded_digits")
    return draft.updated(
        {key: replace(x, overrides=draft.settings.get(key)) for key, x in settings.items()}
    )


def _draft_of_options(options: Mapping[str, Any]) -> Draft:
    stated = draft_of({key: options[key] for key in keys.PROBLEM if key in options}, None)
    return stated.updated(
        {key: Given(x, None) for key, x in options.items() if key not in keys.PROBLEM}
    )


def _with_matrices(old: tuple[Matrices, ...], new: tuple[Matrices, ...]) -> tuple[Matrices, ...]:
    """The modes with new matrices. On either side, a single mode stands for any number."""
    letters = {letter for mode in new for letter in mode}
    kept = [{key: x for key, x in mode.items() if key not in letters} for mode in old]
    if not any(kept):
        return new
    count = max(len(kept), len(new))
    if min(len(kept), len(new)) not in (1, count):
        raise InputError(f"{min(letters)} is given for {len(new)} modes, but needs {len(kept)}")
    return tuple({**kept[q % len(kept)], **new[q % len(new)]} for q in range(count))


def _with_values(draft: Draft, given: Given) -> Given:
    """The source's parameters with new values. A name that the source lacks is a slip."""
    if not isinstance(given.value, Mapping):
        return given
    known = draft.settings["parameters"].read("parameters", _by_name)
    values = _by_name(given.value)
    for name in values:
        if name not in known:
            raise draft.error(
                f"parameters: {quoted(name)} is not declared; {suggestion(name, known)}"
            )
    return Given(known | values, None)


def _by_name(table: Any) -> dict[str, Any]:
    if isinstance(table, Mapping):
        return {str(name): value for name, value in table.items()}
    return dict.fromkeys(entries.words(table))


def _time_base(draft: Draft, options: Draft) -> dict[str, Given]:
    """The time and dt that the options mean. A sampling time alone implies discrete time."""
    base = time_base(options.settings["dt"].value) if "dt" in options.settings else {}
    stated = options.read("time", entries.text)
    now = (base["time"] if stated is None else stated).lower()
    was = (draft.read("time", entries.text) or now).lower()
    if (was, now) == ("continuous", "discrete") and stated is None:
        discrete = time_option("discrete")
        raise draft.error(
            f"dt: the source is in continuous time, and dt does not sample it. To sample it, give "
            f"{option('sample', 'PERIOD')}. If its matrices are sampled already, add {discrete}"
        )
    if was != now:
        note(f"the source is in {was} time; its matrices are taken as {now}, not converted")
    return {key: Given(value, None) for key, value in (base | {"time": now}).items()}
