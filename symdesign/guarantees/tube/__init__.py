"""What can be proved of a controller with a state from its tubes. See docs/tube.md."""
