"""Checking static designs, whose evidence is a set of eigenvectors that all modes share."""
