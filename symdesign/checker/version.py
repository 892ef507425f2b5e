"""The number of the format in which records and certificates are written."""

from typing import Final

FORMAT: Final = 2
"""The checker reads every format from 1 up to this one."""
