"""Stated limits on input. Each lies well above what real plants need."""

STATES = 200
INPUTS = 200
MODES = 64
INITIAL_STATES = 256

DIGITS = 5_000
"""Digits of one number in a problem. The numbers of a design record may be longer."""

EXPONENT = 1_000
"""Size of a decimal exponent. Doubles end at 308."""
