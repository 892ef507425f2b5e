"""Switching signals and trajectories, in floating point. Nothing here is a proof."""
