"""A field's complex values, from the arrays that hold its parts and components."""

import numpy as np

from ....cases.errors import InputError
from ..parsing.labels import quoted
from ..records.content import Array, Patch, Patches
from .candidates import Candidate


def load_field(source: str, field: Candidate) -> Patches:
    """The field's complex patches. All its arrays must be given on the same groups and at the same nodes."""
    patches_by_array = {array: array.load() for array in field.arrays}
    first, *others = patches_by_array.values()
    if any(patches.keys() != first.keys() for patches in others):
        raise InputError(f"{source}: the parts of {quoted(field.name)} are given on different cells")
    complex_patches = {}
    for index in sorted(first):
        on_group = {array: patches[index] for array, patches in patches_by_array.items()}
        complex_patches[index] = _complex_patch(source, field, on_group)
    return complex_patches


def _complex_patch(source: str, field: Candidate, patch_by_array: dict[Array, Patch]) -> Patch:
    """The field on one group of cells. A cell has values where it has them in every array."""
    patches = list(patch_by_array.values())
    reference = patches[0].reference
    if not all(np.array_equal(patch.reference, reference) for patch in patches):
        raise InputError(f"{source}: the parts of {quoted(field.name)} are given at different nodes")
    masks = [patch.given for patch in patches if patch.given is not None]
    given = np.logical_and.reduce(masks) if masks else None
    values = _complex_values(field, patch_by_array)
    return Patch(reference, values, _rounding(patches), given)


def _complex_values(field: Candidate, patch_by_array: dict[Array, Patch]) -> np.ndarray:
    """(cells, values per cell, components), complex."""
    first = patch_by_array[field.arrays[0]].values
    cell_count, value_count, _ = first.shape
    values = np.zeros((cell_count, value_count, field.components), complex)
    if field.packed:
        values.real = np.real(first[..., :1])
        values.imag = first[..., 1:]
        return values
    start = 0
    for real, imaginary in field.pairs:
        end = start + real.components
        values[..., start:end] = patch_by_array[real].values
        if imaginary:
            values[..., start:end].imag = patch_by_array[imaginary].values
        start = end
    return values


def _rounding(patches: list[Patch]) -> float:
    """The relative rounding of a field with these parts.

    One writer wrote them all, so the longest numbers tell its digits. A part that is all zero tells nothing.
    """
    nonzero = [patch for patch in patches if patch.values.any()]
    return min(patch.precision for patch in nonzero or patches)
