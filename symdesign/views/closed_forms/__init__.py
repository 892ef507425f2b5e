"""Closed forms as text, LaTeX, JSON and a plot. `outline` says what is shown, once for all."""
