"""How much of an error, in a field or in a position, the rounding of a result's numbers explains."""

from ..readers.records import Result

# No solver is asked for more digits than this.
SOLVER_TOLERANCE = 1e-9

# A field's error may be this many roundings of its numbers: its points are rounded too.
FIELD_ROUNDINGS = 3

# However few digits a file has, no larger error in the curl of A is put down to them.
LARGEST_IN_CURL = 0.3

# Coordinates with few digits are often round and exact, so they are taken to be at least this precise.
COARSEST_POSITION = 1e-5

# What the arithmetic of a mesher leaves in a position, relative to the machine's size
MESHER_ROUND_OFF = 1e-12


def of_field(result: Result) -> float:
    """The relative error that rounding explains in a written field."""
    return max(FIELD_ROUNDINGS * result.precision, SOLVER_TOLERANCE)


def of_curl(result: Result, steepness: float, order: int) -> float:
    """The same in the curl of a written A. A derivative magnifies it by order² times the mesh's `steepness`."""
    magnified = result.precision * steepness * order**2
    return max(of_field(result), min(magnified, LARGEST_IN_CURL))


def of_position(result: Result) -> float:
    """The rounding of one coordinate, relative to the machine's size."""
    return min(result.precision, COARSEST_POSITION)
