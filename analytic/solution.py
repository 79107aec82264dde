"""The exact solution of a case."""

from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..cases import MU0, Case, InputError, load_case
from ..cases.geometry import Local
from ..cases.models import model_of
from ..cases.results import Fields, Performance
from ..cases.scales import axis_exponent
from .expansion import Expansion
from .integrals import Integrals, performance
from .latitude import Latitude
from .maxwell import Maxwell
from .planar import Planar

_EXPANSIONS: dict[str, type[Expansion]] = {"planar": Planar, "latitude": Latitude, "maxwell": Maxwell}
_CHUNK = 2**14  # points whose temporaries stay in the processor's cache

LATITUDE_NOTE = (
    "The 'latitude' model keeps one component of A and is not a solution of Maxwell's equations: a correct 3-D "
    'solver will not converge to it, and differs by tens of percent. Use model = "maxwell" to test one.'
)
BAND_NOTE = (
    "B is unbounded at the edges of the band: the reactive power and the L2 norm of B diverge, and are given as null."
)


class ExactSolution:
    """Force, loss and power in `performance`, and the fields at any points."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._expansion = _EXPANSIONS[model_of(case).name](case)

    @cached_property
    def _integrals(self) -> Integrals:
        return self._expansion.integrals()

    @cached_property
    def performance(self) -> Performance:
        return performance(self.case, self._integrals, self.case.rotor_speed, self.case.pulsation)

    @property
    def force_scale(self) -> float:
        """The force that the mean magnetic pressure on the rotor would give if it acted along the travel."""
        return float(self._integrals.force_scale)

    @property
    def notes(self) -> list[str]:
        """What a reader of this case's figures must be told."""
        return [LATITUDE_NOTE] * (self.case.model == "latitude") + [BAND_NOTE] * self.case.sharp_band

    def to_dict(self) -> dict[str, Any]:
        return {"case": self.case.name, **self.performance.to_dict(self.case), "notes": self.notes}

    def fields(self, points: ArrayLike, layers: ArrayLike | None = None) -> Fields:
        """A, B, H and J at Cartesian points (..., 3) or (..., 2), in metres.

        A point on an interface belongs to the inner layer. `layers` (indices) names each point's layer instead; that
        layer's formula is then continued to the point. On the axis of a solid rotor, an unbounded B and H are NaN.
        """
        flat, shape = _as_points(points)
        given = None if layers is None else np.broadcast_to(np.asarray(layers, int), shape).ravel()
        if (
            given is not None
            and ((given < 0) | (given >= len(self.case.layers) + (self.case.exterior == "open"))).any()
        ):
            raise InputError(f"layers: must be indices from 0 to {len(self.case.layers) - 1}")
        result = np.empty((4, 3, len(flat)), complex)
        step = _CHUNK * (16 if self.case.wound or self.case.model else 1)
        for first in range(0, len(flat), step):
            rows = slice(first, first + step)
            at = self.case.coordinates.local(flat[rows])
            indices = self._layers_of(at, flat[rows]) if given is None else given[rows]
            self._fill(result[..., rows], at, indices)
        return Fields(*np.moveaxis(result, 1, -1).reshape(4, *shape, 3))

    def _fill(self, result: np.ndarray, at: Local, indices: np.ndarray) -> None:
        counts = np.bincount(indices)
        for index in np.flatnonzero(counts):
            rows = slice(None) if counts[index] == len(indices) else np.flatnonzero(indices == index)
            here = at.take(rows)
            local = self._in_layer(int(index), here)
            result[..., rows] = self.case.coordinates.to_cartesian(local.swapaxes(0, 1), here).swapaxes(0, 1)

    def _in_layer(self, index: int, at: Local) -> np.ndarray:
        local = np.empty((4, 3, len(at.x1)), complex)
        case, (A, B, H, J) = self.case, local
        inside = index < len(case.layers)
        nu = case.layers[index].nu if inside else np.eye(2) / MU0
        on_axis = at.x1 == 0 if index == 0 and case.solid else None
        if on_axis is not None:
            at = at._replace(x1=np.maximum(at.x1, 1e-100 * case.layers[0].outer))
        A[:], LB, J[:] = self._expansion.fields(index, at)
        np.multiply(LB, 1 / case.coordinates.lever(at.x1), out=B)
        if on_axis is not None and axis_exponent(case) < 1 + case.coordinates.s / 2 - 1e-12:
            B[:, on_axis] = np.nan
        H[0], H[1], H[2] = nu[0, 0] * B[0] + nu[0, 1] * B[1], nu[1, 0] * B[0] + nu[1, 1] * B[1], nu[1, 1] * B[2]
        if inside and case.layers[index].belts:
            J[2] += case.source_current(index, at.x2)
        return local

    def _layers_of(self, at: Local, points: np.ndarray) -> np.ndarray:
        case, indices = self.case, self.case.layer_at(at.x1)
        outside = (indices < 0) | ((indices == len(case.layers)) & (case.exterior != "open"))
        if outside.any():
            first = int(outside.argmax())
            raise InputError(
                f"{case.name}: the point ({', '.join(f'{x:g}' for x in points[first])}) lies in the ideal iron: "
                f"x1 = {at.x1[first]:.9g} m, and the layers span {case.inner:g} to {case.edges[-1]:g} m"
            )
        return indices


def _as_points(points: ArrayLike) -> tuple[np.ndarray, tuple[int, ...]]:
    try:
        array = np.asarray(points, dtype=float)
    except (TypeError, ValueError):
        raise InputError("points: must be an array of real numbers, (..., 3) or (..., 2)") from None
    if array.ndim == 0 or array.shape[-1] not in (2, 3):
        raise InputError(f"points: must have the shape (..., 3) or (..., 2), not {array.shape}")
    if not np.isfinite(array).all():
        raise InputError("points: must be finite")
    flat = array.reshape(-1, array.shape[-1])
    return (flat if flat.shape[1] == 3 else np.pad(flat, ((0, 0), (0, 1)))), array.shape[:-1]


def solve_exact(case: str | PathLike[str] | Case) -> ExactSolution:
    """The exact solution of a case, a bundled case's name or a case file."""
    return ExactSolution(load_case(case))
