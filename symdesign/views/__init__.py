"""Text, LaTeX, plots and the report."""
