"""Everything public is documented and typed, and the examples in docstrings are right."""

import dataclasses
import doctest
import inspect
import re
import typing
from importlib import import_module

import pytest

import symdesign
import symdesign.testing
from symdesign.api.options import ProblemOptions
from symdesign.reading import keys
from tests.support import ROOT

PUBLIC = {
    name: getattr(package, name)
    for package in (symdesign, symdesign.testing)
    for name in package.__all__
    if name != "__version__"
}
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted((ROOT / "symdesign").rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]


def listed_under(title, subject):
    """The names in one section of a numpydoc docstring."""
    pattern = rf"(?ms)^{title}\n-+\n(.*?)(?=^\w[\w ]*\n-+$|\Z)"
    section = re.search(pattern, inspect.getdoc(subject) or "")
    heads = re.findall(r"(?m)^(\S.*?)(?: : .*)?$", section[1] if section else "")
    return {name.lstrip("*") for head in heads for name in head.split(", ")}


def argument_faults(name, function):
    """Each argument is listed under Parameters, and nothing else is."""
    arguments = set(inspect.signature(function).parameters)
    described = listed_under("Parameters", function)
    yield from (f"{name}: {x} is not described" for x in arguments - described - {"self"})
    yield from (f"{name}: {x} is not an argument" for x in described - arguments)


def faults(name, subject):
    """What a reader of help() would miss in a function, or in a class and its members."""
    if not subject.__doc__ or subject.__doc__.startswith(f"{name}("):  # that of a bare dataclass
        yield f"{name} has no docstring"
    if not inspect.isclass(subject):
        yield from argument_faults(name, subject)
        if not listed_under("Returns", subject):
            yield f"{name} has no Returns"
        if ">>> " not in (subject.__doc__ or ""):
            yield f"{name} has no example"
        return
    fields = getattr(subject, "_fields", ())
    if dataclasses.is_dataclass(subject):
        fields = [field.name for field in dataclasses.fields(subject)]
    for field in set(fields) - listed_under("Attributes", subject):
        if not field.startswith("_"):
            yield f"{name}: {field} is not under Attributes"
    own = (base for base in subject.__mro__ if base.__module__ != "builtins")
    for key in {key for base in own for key in vars(base) if key[0] != "_"} - set(fields):
        member = getattr(subject, key)
        if not inspect.getdoc(member):
            yield f"{name}.{key} has no docstring"
        elif inspect.isfunction(member):
            yield from argument_faults(f"{name}.{key}", member)


@pytest.mark.parametrize("name", PUBLIC)
def test_it_is_documented(name):
    missing = sorted(faults(name, PUBLIC[name]))
    assert not missing, "\n".join(missing)


def test_missing_documentation_is_noticed():
    @dataclasses.dataclass
    class Sample:
        size: int

        @property
        def area(self): ...

        def scaled(self, factor):
            """Parameters
            ----------
            ratio : float
            """

    found = " ".join(faults("Sample", Sample))
    assert all(word in found for word in ("Sample has no", "size", "area", "factor", "ratio"))


def test_an_editor_knows_exactly_the_options_that_are_taken():
    typed = set(typing.get_type_hints(ProblemOptions))
    # A file may hold these two. As keywords, one names the first argument and one is a result.
    assert typed == set(keys.OPTIONS) - {"source", "rounded_digits"}
    assert typed | {"source"} == set(inspect.signature(symdesign.load).parameters)


def test_each_class_that_a_public_member_returns_is_public():
    classes = {
        name
        for path in (ROOT / "symdesign" / "api").glob("*.py")
        for name in re.findall(r"(?m)^class ([A-Z]\w+)\b(?!\(Protocol)", path.read_text("utf-8"))
    }
    members = [*PUBLIC.values()]
    for owner in filter(inspect.isclass, PUBLIC.values()):
        members += [x for key, x in inspect.getmembers(owner) if not key.startswith("_")]
    functions = filter(inspect.isfunction, (getattr(x, "fget", x) for x in members))
    returned = " ".join(str(x.__annotations__.get("return")) for x in functions)
    assert set(re.findall(r"\w+", returned)) & classes <= set(PUBLIC)


def test_the_version_is_that_of_the_project():
    """It is read from the installed package, so install again after a change of version."""
    assert f'version = "{symdesign.__version__}"' in (ROOT / "pyproject.toml").read_text("utf-8")


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_in_docstrings_are_right(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
    failed, attempted = doctest.testmod(import_module(name), optionflags=flags, verbose=False)
    assert attempted
    assert not failed
