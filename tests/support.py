"""Helpers that several test modules share."""

import json
from pathlib import Path
from typing import NamedTuple

import pytest

from symdesign import examples
from symdesign.exact import Matrix
from symdesign.exact.rational import parse

ROOT = Path(__file__).parents[1]


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def matrix(text):
    """An exact matrix from text such as "0 1; -2 1/3"."""
    return Matrix.of([[parse(word) for word in row.split()] for row in text.split(";")])


def vector(text):
    return matrix(text).entries


def plant_file(name):
    """A bundled example, or one of the further published plants in tests/plants."""
    return examples.path(name) or ROOT / "tests" / "plants" / f"{name}.toml"


def stored_record(name, version=1):
    """A certificate as a release wrote it. These files are never rewritten."""
    return ROOT / "tests" / "records" / f"format{version}_{name}.json"


def sample_file(name):
    """A third-party sample that is not part of the project; the test skips without it."""
    path = ROOT.parent / "shared" / "files" / name
    if not path.exists():
        pytest.skip(f"the sample {name} is absent")
    return path
