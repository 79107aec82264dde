"""Which fields of a foreign mesh are graded, and what order their polynomials promise."""

from itertools import pairwise

import numpy as np

from ...cases import Case, InputError
from ..readers.records import Result
from . import extent, polynomials
from .frames import Frame, Meridian, Section
from .graded import graded_layers
from .survey import Survey


def gradable(case: Case, source: str, orders: dict[str, int]) -> dict[str, int]:
    if case.wound and "J" in orders:
        raise InputError(f"{source}: under belts J cannot be graded, as it may hold their own current; write A or B")
    orders = {name: orders[name] for name in "ABJ" if name in orders and graded_layers(case, name)}
    if not orders:
        raise InputError(f"{source}: this case has no eddy currents by which to fix J or the gauge of A; write B")
    return orders


class CellFields:
    """`orders` has the rate that each graded field should reach; those in `derived` are computed from A."""

    def __init__(
        self, frame: Frame, result: Result, mesh: Survey, functions: tuple[str, ...], order: int | None
    ) -> None:
        self.frame, self.case, self.result, self.mesh = frame, frame.case, result, mesh
        self.notes: list[str] = []
        self.degrees: dict[str, int] = {
            name: min(
                polynomials.degree_present(block.shape, values.reference, values.values, result.precision)
                for block, values in zip(result.blocks, field.on_blocks, strict=True)
            )
            for name, field in result.fields.items()
        }
        self.given = (*result.fields, *functions)
        self.lagrange = "A" in self.given and (isinstance(frame, Section) or self.case.model == "latitude")
        self.derived = self._derivable()
        self.order, self.uncertain = (order, False) if order else self._order()
        self.orders = gradable(
            self.case, result.source, {name: self._rate(name, bool(order)) for name in self._graded()}
        )

    def _derivable(self) -> set[str]:
        """Where A has a curl, that is the solver's own B; a written B has often been smoothed."""
        if "A" not in self.result.fields or self.result.fields["A"].on_blocks[0].values.shape[1] == 1:
            return set()
        is_phasor = self.case.frequency or np.imag(self.result.fields["A"].on_blocks[0].values).any()
        one_wave = len(self.case.leading_orders) == 1 and is_phasor
        has_curl = (one_wave or not isinstance(self.frame, Meridian)) and (self.lagrange or "B" not in self.given)
        derived = {name for name, can in (("B", has_curl), ("J", self.lagrange and one_wave)) if can}
        for name in sorted(derived & set(self.given)):
            self.notes.append(f"{name} is taken from A; --field {name}=NAME grades the file's own {name} instead.")
        return derived

    def _order(self) -> tuple[int, bool]:
        """The elements' order, and whether it may be one more: B of degree d comes from order d + 1, or from order
        d on quadrilaterals, on curved cells and after smoothing."""
        if "B" in self.derived or "B" not in self.degrees or (self.lagrange and "A" in self.degrees):
            return max(1, self.degrees.get("A", self.degrees.get("J", 1))), False
        degree, mesh = self.degrees["B"], self.mesh
        simplices = all(block.shape != "quadrilateral" for block in self.result.blocks)
        if degree == 1 and mesh.has_midside_nodes and mesh.straight and simplices and not self.smeared("B"):
            return 2, False
        return max(1, degree), degree > 0

    def _graded(self) -> list[str]:
        names = [name for name in "ABJ" if name in self.given or name in self.derived]
        if "A" in names and len(names) > 1 and not self.lagrange and not isinstance(self.frame, Meridian):
            names.remove("A")
            self.notes.append("In 3-D, A depends on the gauge and is not graded.")
        if "J" in names and "J" not in self.derived and len(names) > 1 and (self.case.wound or self.smeared("J")):
            names.remove("J")
            self.notes.append("J is not graded: it has one value where it jumps, or may hold the belts' own current.")
        for name in (name for name in names if name not in self.derived and self.smeared(name)):
            self.notes.append(f"{name} has one value at interface nodes, where it jumps; write it cell by cell.")
        return names

    def _rate(self, name: str, stated: bool) -> int:
        """What the elements promise, unless the file's polynomials cannot hold that much."""
        written = "A" if name in self.derived else name
        promised = self.order + (name != "B" and self.case.model != "maxwell")
        degree = self.degrees.get(written, promised)
        return promised if stated and degree else max(1, min(promised, degree + 1))

    def smeared(self, name: str) -> bool:
        """Whether B or J has the same value on both sides of an interface at which it jumps."""
        if name == "A" or name not in self.result.fields:
            return False
        values = self.result.fields[name].on_blocks[0].values
        for index, (inner, outer) in enumerate(pairwise(self.case.layers)):
            jumps = inner.conductivity != outer.conductivity if name == "J" else (inner.nu != outer.nu).any()
            if jumps and values.shape[1] > 1:
                below, above = (self._on_interface(values, side, inner.outer) for side in (index, index + 1))
                pairs = np.array([(below[point], above[point]) for point in below.keys() & above.keys()])
                if len(pairs) and np.abs(pairs[:, 0] - pairs[:, 1]).max() <= 1e-5 * np.abs(pairs).max():
                    return True
        return False

    def _on_interface(self, values: np.ndarray, layer: int, x1: float) -> dict[bytes, np.ndarray]:
        """The values that one layer's cells have at their corners there, by position."""
        cells = self.mesh.layers[0] == layer
        nodes = self.result.blocks[0].nodes[cells, :3]
        on = np.abs(self.mesh.x1[nodes] - x1) <= extent.ON_EDGE * np.abs(self.case.edges).max() / 10
        positions = self.result.points[nodes[on]].astype(np.float32)
        return dict(zip(map(bytes, positions), values[cells, :3][on], strict=True))
