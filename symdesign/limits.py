"""Stated limits on input. Each lies well above what real plants need."""

STATES = 200
INPUTS = 200
MODES = 64
INITIAL_STATES = 256

DIGITS = 5_000
"""Digits of one number in a problem. The numbers of a design record may be longer."""

EXPONENT = 1_000
"""Size of a decimal exponent. Doubles end at 308."""

FILE_BYTES = 256 * 2**20
"""Size of a JSON, .mat or .npz file, and of all that is unpacked from one."""

TEXT_BYTES = 16 * 2**20
"""Size of a TOML file, a CSV file or a script."""

ENTRIES = 4_000_000
"""Entries of one array as it is stored, zeros included, before states are selected."""

NESTING = 32
"""Depth of brackets, tables, structs and cells."""

PARAMETERS = 100
EXPRESSION = 2_000
"""Characters of one entry that holds parameters."""

TERMS = 200
DEGREE = 40
"""Of such an entry's numerator or denominator, multiplied out."""
