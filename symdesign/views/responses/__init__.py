"""Simulated responses as tables and plots, and the slice of X0."""
