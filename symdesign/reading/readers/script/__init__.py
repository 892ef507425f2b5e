"""MATLAB and Octave scripts: their assignments are evaluated exactly, and nothing is run.

`tokens` and `program` parse a script, and `statements` follows it. `assignments` and `expressions`
evaluate what they can. For everything else, `effects` and `calls` make unknown what it could reach.
"""

from symdesign.reading.readers.script.result import Script, evaluate_script

__all__ = ["Script", "evaluate_script"]
