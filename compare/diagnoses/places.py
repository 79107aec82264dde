"""Mistakes that spoil the equations only on one boundary, or at a few nodes. The residual K u − f shows where."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...fem.twin import Scheme, shortcuts
from ..measure.predictors import Guess, Predictor, Twin
from ..measure.thresholds import MOST_MISTAKES, PARSIMONY, TIE
from .diagnosis import Diagnosis, Explanation

Place = Callable[["Residual"], np.ndarray]  # gives some unknowns of a level


class Residual:
    """Of the result in the twin's equations, with the shortcuts under which most of them hold."""

    def __init__(self, twin: Twin) -> None:
        self.twin = twin
        self.solver = twin.solver
        self.space = twin.solver.space
        written = twin.written
        unknowns = dict(self.solver.solved(*twin.right))
        strongest = next(iter(unknowns))
        difference = written.without_constant(written.values - twin.values(twin.right))
        unknowns[strongest] = unknowns[strongest] + twin.unknowns_of(difference)

        def typical(scheme: Scheme) -> float:
            return float(np.sqrt(self.solver.residual(unknowns, scheme)).sum()) * TIE ** (len(scheme.in_words) / 2)

        scheme = twin.plain.scheme
        for part, rules in shortcuts(written.case, self.solver.formulation.order).items():
            scheme = min((scheme._replace(**{part: rule}) for rule in rules), key=typical)
        self.guess = Guess(written.case, scheme)
        self.sizes = self.solver.residual(unknowns, scheme)

    def values(self, place: np.ndarray) -> np.ndarray:
        """The nearest field that obeys every equation but those of the unknowns in `place`."""
        twin = self.twin
        written = twin.written
        right = twin.values(self.guess)
        difference = twin.unknowns_of(written.without_constant(written.values - right))
        solution = self.solver.solved(*self.guess)
        fields = []
        for wave in self.solver.waves(*self.guess)[:MOST_MISTAKES]:
            # The waves share the difference in a way that is not known, and B does not show a constant in it.
            given = np.column_stack([difference, solution[wave.order], np.ones(len(difference))])
            for field in self.solver.continued(wave, self.guess.scheme, place, given).T:
                fields.append(twin.written_from({wave.order: field}, self.guess))
        amplitudes, _ = written.nearest_sum(fields, beside=right)
        return right + np.tensordot(amplitudes, fields, 1)

    def worst_nodes(self) -> np.ndarray:
        """The unknowns with the largest residuals: as many as a few cells have, and never a large share of all."""
        per_cell = max(len(dofs.element_dofs) for dofs in self.space.dofs.values())
        count = min((MOST_MISTAKES + 1) * per_cell, max(per_cell, self.space.count // PARSIMONY))
        return np.argsort(-self.sizes)[:count]

    def worst_cells(self) -> list[tuple[np.ndarray, int]]:
        """The corners (2, corners) and the layer of the cells that account for the largest residuals."""
        sizes = np.where(self.sizes > self.sizes.max() / PARSIMONY, self.sizes, 0)
        cells = []
        while sizes.any() and len(cells) < MOST_MISTAKES:
            sums = {part: sizes[dofs.element_dofs].sum(axis=0) for part, dofs in self.space.dofs.items()}
            part = max(sums, key=lambda part: sums[part].max())
            cell = sums[part].argmax()
            cells.append((self.space.section.points[:, part.cell_vertices[:, cell]], int(part.layers[cell])))
            sizes[self.space.dofs[part].element_dofs[:, cell]] = 0
        return cells


def by_places(twin: Twin, only_local: bool = False) -> Iterator[Explanation]:
    """One explanation for each boundary that the mesh has, and one for its worst nodes."""
    residual_of = lru_cache(None)(Residual)
    residual = residual_of(twin)
    right = twin.values(residual.guess)
    places = [] if only_local else list(_boundaries(residual))
    for place, diagnosis, is_telling in [*places, _local(residual)]:
        if not len(place(residual)):
            continue

        @lru_cache(None)
        def values(predictor: Predictor, place: Place = place) -> np.ndarray:
            on_level = residual_of(predictor)
            return on_level.values(place(on_level))

        # A constant factor is a mistake of its own, and is no part of this one.
        _, effect = replace(twin.written, values=values(twin)).nearest_multiple(right)
        cost = PARSIMONY * TIE ** (3 if diagnosis.code == "local" else 2)
        yield Explanation([diagnosis], values, cost, effect, effect * is_telling)


def _boundaries(residual: Residual) -> Iterator[tuple[Place, Diagnosis, bool]]:
    """Each, with whether a residual there is telling: where a load acts, its discretisation leaves one too."""
    case = residual.guess.case

    def on(line: str) -> Place:
        return lambda each: np.unique(each.space.on_edges(getattr(each.space.outline, line)))

    def on_sides(each: Residual) -> np.ndarray:
        sides = each.space.outline.sides
        return np.unique(each.space.on_edges(np.concatenate([sides.start, sides.end])))

    def in_belts(each: Residual) -> np.ndarray:
        return each.space.in_layers(index for index, layer in enumerate(case.layers) if layer.belts)

    def found(code: str, where: str, mend: str) -> Diagnosis:
        return Diagnosis(code, f"The equations hold everywhere but {where}. {mend}")

    mend = "Ideal iron is a natural boundary: set no value of A on it."
    is_loaded = bool(case.rotor.mmf or case.rotor.sheet_conductance)
    yield on("core"), found("boundary", "on the core", mend), not is_loaded
    if any(case.stator_waves.values()):
        yield on("bore"), found("source", "on the bore", "Check the shape of the stator's potential there."), False
    else:
        yield on("bore"), found("boundary", "on the bore", mend), True
    phase = "Tie them with the phase exp(−i m Δx2), which is −1 over one pole pitch."
    yield on_sides, found("boundary", "on the sector's sides", phase), False
    yield on("far"), found("boundary", "where the exterior ends", "A vanishes far from the machine."), False
    yield in_belts, found("source", "in the winding", "Check each belt's place, current density and phase."), False


def _local(residual: Residual) -> tuple[Place, Diagnosis, bool]:
    """A residual is not telling on an axis, where quadratures differ, nor where a solver pins a free constant."""
    case = residual.guess.case
    cells = residual.worst_cells()
    centres = [corners.mean(axis=1).tolist() for corners, _ in cells]
    names = [*(layer.name for layer in case.layers), "exterior"]
    places = [f"({x:.4g}, {y:.4g}) m in '{names[layer]}'" for (x, y), (_, layer) in zip(centres, cells, strict=True)]
    message = (
        f"The equations hold everywhere but near {', and '.join(places)}. Check that those cells are assembled, "
        "with the right material, and that no node there is held."
    )
    from_axis = [corners[0] if case.coordinates.meridian else np.hypot(*corners) for corners, _ in cells]
    on_axis = case.coordinates.curved and any(radii.min() < np.ptp(radii) for radii in from_axis)
    pinned = not any(wave.conductors or wave.sheet_conducts for wave in residual.solver.waves(*residual.guess))
    return Residual.worst_nodes, Diagnosis("local", message, {"places": centres}), not (on_axis or pinned)
