"""The suite: a whole solver, tested one feature at a time."""
