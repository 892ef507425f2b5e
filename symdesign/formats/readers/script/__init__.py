"""MATLAB and Octave scripts: their assignments are evaluated exactly, and nothing is run."""

from symdesign.formats.readers.script.statements import evaluate_script

__all__ = ["evaluate_script"]
