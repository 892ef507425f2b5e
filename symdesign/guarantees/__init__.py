"""What can be proved of a design: signs of the errors, the initial set, rounding bounds."""
