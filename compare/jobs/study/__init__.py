"""Studies: many cases, methods and solvers from one file, in one report."""
