"""One level of a ladder, as it reaches the comparison from any solver."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from ...cases.results import Samples


@dataclass(frozen=True)
class Numerical:
    samples: Callable[[], Iterable[Samples]]
    h: float | None  # None for points without a stated size
    cells: int
    orders: dict[str, int]  # the rate that each field's polynomials promise
    round_off: dict[str, float]  # the relative error that the rounding of each field's numbers explains
    values: dict[str, float] = field(default_factory=dict)  # the solver's own force, loss, …
    source: str = ""
    unknowns: int | None = None
    seconds: float | None = None
    straight: bool = False  # cells of high order with straight edges on a curved boundary
    stretched: bool = False  # triangles much longer than they are thick, or any in the latitude model
    smeared: bool = False  # one value at a node where the field jumps
    uncertain_order: bool = False  # B alone, whose polynomials may promise one order more
    written_B_differs: float | None = None  # from the curl of A, which is graded in its place
    gaps: tuple[str, ...] = ()  # parts of the machine that the result leaves out
    notes: tuple[str, ...] = ()
