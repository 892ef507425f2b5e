"""The benchmarks of whole commands still run, on their smallest cases. No time is judged here."""

import sys

import pytest

from tests.benchmarks import controllers, designs, kernel


@pytest.mark.parametrize(
    ("benchmark", "words", "row"),
    [
        (controllers, "buck", "| `buck` | 2, 1 | static |"),
        (designs, "buck --dense 0", "| `buck` | 2, 1 |"),
        (kernel, "--only kernel points --sizes 7 --point-sizes 7 --runs 1 --peers sympy", "| 7 |"),
    ],
    ids=["controllers", "designs", "kernel"],
)
def test_a_benchmark_prints_its_table(benchmark, words, row, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["benchmark", *words.split()])
    benchmark.main()
    assert row in capsys.readouterr().out
