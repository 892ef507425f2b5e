"""Checking controllers with a state, whose evidence is a tube. docs/tube.md has the proofs."""
