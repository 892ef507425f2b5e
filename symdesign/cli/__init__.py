"""The command line: argument parsing and exit codes, nothing else."""

from symdesign.cli.program import main, run

__all__ = ["main", "run"]
