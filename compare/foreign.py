"""Another solver's result, brought to the form in which every result is compared."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ..cases import Case, InputError
from ..cases.results import Samples
from ..cases.scales import leading_orders
from . import extent, polynomials
from .frames import Frame, Meridian, Section, frame_of
from .norms import graded_layers
from .numerical import Numerical
from .readers.records import Block, CellValues, Result
from .survey import Survey, survey

CHUNK = 2**16  # points at a time
SOLVER_TOLERANCE = 1e-9  # no solver is asked for more digits than this

Functions = Mapping[str, Callable[[np.ndarray], np.ndarray]]  # fields that are evaluated, not interpolated


@dataclass(frozen=True)
class Reading:
    """What the user says about a result."""

    h: float | None = None
    order: int | None = None
    length_unit: str | None = None


def from_result(
    case: Case, result: Result, reading: Reading, functions: Functions | None = None
) -> tuple[Numerical, int]:
    """The level, and the order of its elements."""
    named = reading.length_unit or result.length_unit or "m"
    unit, frame = (
        extent.metres_per(named, "--length-unit" if reading.length_unit else result.source),
        frame_of(case, result),
    )
    if np.abs(result.points).max() > 1e30:
        raise InputError(f"{result.source}: a coordinate is {np.abs(result.points).max():.3g}, beyond any machine")
    x1 = case.coordinates.local(frame.points(result.points * unit)).x1
    if not result.blocks:
        extent.require_fit(case, result.source, x1, unit, is_mesh=False)
        return _from_points(frame, result, x1, unit, reading), reading.order or 1
    corners = np.concatenate(
        [x1[block.nodes[:, : polynomials.CORNERS[block.shape]]].ravel() for block in result.blocks]
    )
    if case.exterior == "open":
        extent.require_interfaces(case, result.source, corners, unit)
    extent.require_fit(case, result.source, corners, unit, is_mesh=True)
    return _Cells(frame, result, x1, unit, functions or {}).numerical(reading)


def _gradable(case: Case, source: str, orders: dict[str, int]) -> dict[str, int]:
    orders = {name: orders[name] for name in "ABJ" if name in orders and graded_layers(case, name)}
    if not orders:
        raise InputError(f"{source}: this case has no eddy currents by which to fix J or the gauge of A; write B")
    return orders


def _from_points(frame: Frame, result: Result, x1: np.ndarray, unit: float, reading: Reading) -> Numerical:
    """Every row counts the same."""
    case, order, layers = frame.case, reading.order or 1, frame.case.layer_at(x1)
    inside = layers < len(case.layers) if case.exterior == "open" else np.ones(len(x1), bool)
    points, layers = frame.points(result.points * unit)[inside], np.clip(layers[inside], 0, len(case.layers) - 1)
    fields = {
        name: frame.vector(name, field.at_points[inside], points)
        for name, field in result.fields.items()
        if field.at_points is not None
    }
    potential = order + (case.model != "maxwell")
    orders = _gradable(case, result.source, {name: order if name == "B" else potential for name in fields})
    # On an interface B and J have two values, and a point does not say which one it holds.
    on_interface = (
        np.abs(x1[inside, None] - case.edges[1:-1]).min(axis=1, initial=np.inf)
        < 2 * result.precision * case.edges[-1] + 1e-12
    )
    notes = list(result.notes) + [f"{np.count_nonzero(~inside)} points in the open exterior are not graded."] * (
        not inside.all()
    )
    if "A" in orders and on_interface.any() and len(orders) > 1 and case.model != "maxwell":
        notes.append("Points lie on interfaces, where B and J have two values, so A alone is graded.")
        orders = {"A": orders["A"]}
    weights = np.where(on_interface & (set(orders) != {"A"} or case.model == "maxwell"), 0.0, 1.0)
    if not weights.all():
        notes.append(
            f"{result.source}: {np.count_nonzero(weights == 0)} points on interfaces, where the field has two values, are not graded."
        )

    def samples() -> Iterator[Samples]:
        for first in range(0, len(points), CHUNK):
            rows = slice(first, first + CHUNK)
            yield Samples(
                points[rows, None],
                weights[rows, None],
                layers[rows],
                {name: fields[name][rows, None] for name in orders},
            )

    return Numerical(
        samples=samples,
        h=reading.h,
        cells=len(points),
        orders=orders,
        round_off=dict.fromkeys(orders, max(3 * result.precision, SOLVER_TOLERANCE)),
        source=result.source,
        gaps=tuple(extent.gaps(case, result.source, np.bincount(layers, minlength=len(case.layers)), is_mesh=False)),
        notes=(
            *notes,
            *[f"Points are taken to come from elements of order {order}; --order says otherwise."]
            * (not reading.order),
        ),
    )


class _Cells:
    def __init__(self, frame: Frame, result: Result, x1: np.ndarray, unit: float, functions: Functions) -> None:
        self.frame, self.case, self.result, self.unit, self.functions = frame, frame.case, result, unit, functions
        self.survey: Survey = survey(self.case, result, x1, unit)
        self.degrees = {
            name: min(
                polynomials.degree_present(block.shape, values.reference, values.values, result.precision)
                for block, values in zip(result.blocks, field.on_blocks, strict=True)
            )
            for name, field in result.fields.items()
        }
        self.notes = list(result.notes) + self.survey.notes
        # Where A has a curl, that is the solver's own B; a written B has often been smoothed.
        written_A = result.fields["A"].on_blocks[0].values if "A" in result.fields else np.zeros((1, 1, 1))
        waves, nodal = leading_orders(self.case), written_A.shape[1] > 1
        scalar = isinstance(frame, Section) or written_A.shape[-1] == 1
        self.derive_B = (
            nodal and (scalar or "B" not in result.fields) and not (isinstance(frame, Meridian) and len(waves) > 1)
        )
        self.derive_J = nodal and scalar and len(waves) == 1
        self.scalar_A = scalar and ("A" in result.fields or "A" in functions)
        unused = [name for name in result.fields if (name == "B" and self.derive_B) or (name == "J" and self.derive_J)]
        self.notes += [
            f"{name} is taken from A; --field {name}=NAME grades the file's own {name} instead." for name in unused
        ]

    def numerical(self, reading: Reading) -> tuple[Numerical, int]:
        case, found, source = self.case, self.survey, self.result.source
        order, uncertain = (reading.order, False) if reading.order else self._order()
        potential = order + (self.scalar_A or case.model != "maxwell")
        held = {name: degree + 1 for name, degree in self.degrees.items()}
        orders = {
            name: min(order if name == "B" else potential, held.get(name, 99))
            if not reading.order or held.get(name) == 1
            else (order if name == "B" else potential)
            for name in (*self.result.fields, *self.functions)
        }
        if self.derive_B:
            orders["B"] = order
        if self.derive_J:
            orders["J"] = orders["A"]
        if case.model == "maxwell" and "B" in orders and not isinstance(self.frame, Meridian) and not self.scalar_A:
            if orders.pop("A", None):
                self.notes.append("In 3-D, A depends on the gauge and is not graded.")
        if "J" in orders and not self.derive_J and len(orders) > 1 and (case.wound or self._smeared("J")):
            del orders["J"]
            self.notes.append(
                "J is not graded: it jumps where the file has one value to a node, or may hold the belts' own."
            )
        if case.wound and "J" in orders:
            raise InputError(f"{source}: under belts J alone cannot be graded; write A or B")
        orders = _gradable(case, source, orders)

        smeared = [
            name for name in orders if name != "A" and not getattr(self, f"derive_{name}") and self._smeared(name)
        ]
        self.notes += [
            f"{name} has one value at each interface node, where it jumps; write it cell by cell, or write A."
            for name in smeared
        ]
        floor = max(3 * self.result.precision, SOLVER_TOLERANCE)
        steep = min(self.result.precision * found.steepness * order**2, 0.3) if self.derive_B else 0
        numerical = Numerical(
            samples=lambda: self._samples(order, tuple(orders)),
            h=reading.h or found.h,
            cells=found.cells,
            orders=orders,
            round_off={name: max(floor, steep * (name == "B")) for name in orders},
            source=source,
            straight=order > 1
            and case.coordinates.curved
            and found.straight
            and (found.has_midside_nodes or not uncertain),
            stretched=found.stretched,
            smeared=bool(smeared),
            uncertain_order=uncertain,
            gaps=tuple(extent.gaps(case, source, found.shares, is_mesh=True)),
            notes=tuple(self.notes),
        )
        return numerical, order

    def _order(self) -> tuple[int, bool]:
        """The elements' order, and whether it may be one more."""
        if "A" in self.degrees and (self.scalar_A or "B" not in self.degrees):
            return max(1, self.degrees["A"]), False
        if not self.degrees:
            return 1, False
        degree = self.degrees.get("B", min(self.degrees.values()))
        if "B" not in self.degrees:
            return max(1, degree), False
        if (
            degree == 1
            and self.survey.has_midside_nodes
            and self.survey.straight
            and self.result.blocks[0].shape != "quadrilateral"
            and not self._smeared("B")
        ):
            return 2, False
        return max(1, degree), degree > 0

    def _smeared(self, name: str) -> bool:
        """Whether cells on both sides of an interface have the same value at their common corners."""
        if name not in self.result.fields:
            return False
        case, block, values = self.case, self.result.blocks[0], self.result.fields[name].on_blocks[0].values
        layers, points = self.survey.layers[0], self.result.points
        for index, (inner, outer) in enumerate(zip(case.layers, case.layers[1:], strict=False)):
            jumps = inner.conductivity != outer.conductivity if name == "J" else not np.array_equal(inner.nu, outer.nu)
            if not jumps or values.shape[1] == 1:
                continue
            sides = []
            for side in (index, index + 1):
                nodes = block.nodes[layers == side, :3]
                on = np.abs(self.survey.x1[nodes] - inner.outer) <= extent.ON_EDGE * case.edges[-1] / 10
                sides.append(
                    dict(
                        zip(
                            map(bytes, points[nodes[on]].astype(np.float32)),
                            values[layers == side, :3][on],
                            strict=True,
                        )
                    )
                )
            pairs = np.array([(sides[0][key], sides[1][key]) for key in sides[0].keys() & sides[1].keys()])
            if len(pairs) and np.abs(pairs[:, 0] - pairs[:, 1]).max() <= 1e-4 * np.abs(pairs).max():
                return True
        return False

    def _samples(self, order: int, names: tuple[str, ...]) -> Iterator[Samples]:
        for number, (block, layers) in enumerate(zip(self.result.blocks, self.survey.layers, strict=True)):
            highest = max([order, *self.degrees.values()]) + self.survey.has_midside_nodes * (order == 1)
            reference, weights = polynomials.quadrature(block.shape, 2 * highest + 2)
            inside, step = np.flatnonzero(layers < len(self.case.layers)), max(1, CHUNK // len(weights))
            written = {name: field.on_blocks[number] for name, field in self.result.fields.items()}
            for first in range(0, len(inside), step):
                cells = inside[first : first + step]
                yield self._sampled(block, cells, layers[cells], written, names, reference, weights)

    def _sampled(
        self,
        block: Block,
        cells: np.ndarray,
        layers: np.ndarray,
        written: dict[str, CellValues],
        names: tuple[str, ...],
        reference: np.ndarray,
        weights: np.ndarray,
    ) -> Samples:
        case, frame, dimension = self.case, self.frame, reference.shape[1]
        nodes = self.result.points[block.nodes[cells]] * self.unit
        shapes = polynomials.interpolation(block.shape, block.reference, reference)
        raw, points = shapes[0] @ nodes, frame.points(shapes[0] @ nodes)
        adjugate, determinant = _adjugate(np.stack([slope @ nodes[..., :dimension] for slope in shapes[1:]], axis=-2))

        fields = {
            name: frame.vector(name, _called(function, raw / self.unit), points)
            for name, function in self.functions.items()
        }
        for name, values in written.items():
            if name in names or name == "A":
                local = polynomials.interpolation(block.shape, values.reference, reference)
                here = local[0] @ values.values[cells]
                fields.setdefault(name, frame.vector(name, here, points))
                if name == "A" and self.derive_B:
                    slopes = [slope @ values.values[cells] / determinant[..., None] for slope in local[1:]]
                    gradient = sum(adjugate[..., k, None] * slope[..., None, :] for k, slope in enumerate(slopes))
                    fields["B"] = frame.curl(here, np.asarray(gradient), points)
        if self.derive_J:
            wave = leading_orders(case)[0]
            factors = np.array(
                [
                    -1j * layer.conductivity * case.layer_pulsation(index, wave)
                    for index, layer in enumerate(case.layers)
                ]
            )
            fields["J"] = factors[layers, None, None] * fields["A"]
        outlines = _outline(block) @ nodes[..., :2] if dimension == 2 else None
        measure = np.abs(determinant) * weights * frame.depth(points)
        return Samples(points, measure, layers, {name: fields[name] for name in names}, reference, outlines)


def _called(function: Callable[[np.ndarray], np.ndarray], points: np.ndarray) -> np.ndarray:
    values = np.asarray(function(points.reshape(-1, 3)), complex)
    if values.shape[:1] != (math.prod(points.shape[:-1]),) or values.ndim > 2 or not np.isfinite(values).all():
        raise InputError(f"a field's function must give finite values, (n,) or (n, components); it gave {values.shape}")
    return values.reshape(*points.shape[:-1], -1)


def _adjugate(jacobian: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of ∂x_j/∂ξ_i (..., i, j): the inverse times the determinant, and the determinant."""
    if jacobian.shape[-1] == 2:
        adjugate = jacobian[..., ::-1, ::-1].swapaxes(-1, -2) * [[1, -1], [-1, 1]]
    else:
        adjugate = np.stack([np.cross(jacobian[..., i - 2, :], jacobian[..., i - 1, :]) for i in range(3)], axis=-1)
    return adjugate, (jacobian[..., 0, :] * adjugate[..., :, 0]).sum(axis=-1)


def _outline(block: Block) -> np.ndarray:
    """From a cell's nodes to points around it."""
    count = polynomials.CORNERS[block.shape]
    corners, steps = block.reference[:count], np.arange(3 if len(block.reference) > count else 1)[:, None] / 3
    around = corners[:, None] + steps * (np.roll(corners, -1, axis=0) - corners)[:, None]
    return polynomials.interpolation(block.shape, block.reference, around.reshape(-1, 2))[0]
