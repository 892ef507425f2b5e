"""Eigenvectors, and the curves that matter to them, as functions of the eigenvalues."""
