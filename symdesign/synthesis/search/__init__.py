"""The floating-point search over eigenvalues and eigenvectors. It proposes, and claims nothing.

`landscape`, `shaping` and `evolution` need numpy alone, so that workers start quickly.
"""
