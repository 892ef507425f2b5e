"""Hypothesis strategies for testing conjectures about switched plants."""
