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

TEXT_NUMBERS = 1_000_000
"""Numbers in a TOML file or a script. A JSON or CSV file may hold `ENTRIES` of them."""

NESTING = 32
"""Depth of brackets, tables, structs and cells."""

PARAMETERS = 100
"""Named parameters of one problem."""

EXPRESSION = 2_000
"""Characters of one entry that holds parameters."""

TERMS = 200
DEGREE = 40
"""Terms and degree of such an entry's numerator or denominator, once it is multiplied out."""

CORNERS = 64
"""Corners of one mode that ranges may give. Each is a matrix inequality for the design."""

RECORD_BYTES = 512 * 2**20
RECORD_DIGITS = 1_000_000
"""Digits of one number in a design record."""

VARIABLES = 20_000
"""Variables, fields and cells of one .mat or .npz file."""

HDF5_SECONDS = 20
"""Time for unpacking a .mat file of version 7.3."""

SCRIPT_TOKENS = 2_000_000
"""Numbers, names, signs and spaces in a script."""

SCRIPT_ENTRIES = 250_000
"""Entries of one array that a script computes."""

SCRIPT_WORK = 10_000_000
"""Operations on short numbers that a script may take in all: several seconds' worth."""

SCRIPT_FILES = 100
"""Other scripts, functions and .mat files that are opened for one script."""

SCRIPT_DEPTH = 8
"""Scripts that call scripts, one inside the other."""

SWITCHES = 10_000
SAMPLES = 100_001
"""Switches and samples of one simulation."""
