"""What the user says about a result, which its file may not."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reading:
    """Each is None unless it is stated, and then it overrides what the file shows."""

    h: float | None = None  # the mesh size, in metres
    order: int | None = None  # of the elements
    length_unit: str | None = None  # of the coordinates, such as "mm"
    field: str | None = None  # which of a file's fields to read: NAME, RE,IM or B=NAME
    has_values: bool = False  # whether the solver gives its own force or loss too
