"""A field that is written only in some regions, as J is in the conductors, with zeros in the other cells."""

import numpy as np

from ..records import Shape
from ..records.content import Content, Patch, Patches

# A selection of cells. By index into `Content.groups`, a boolean array (cells,); groups without any are absent.
Masks = dict[int, np.ndarray]


def padded(content: Content, patches: Patches, support: Masks, kept: Masks) -> Patches | None:
    """The field, which is given on the cells `support`, on the cells `kept`.

    Cells are matched by the coordinates of their nodes, since each view of a .pos file has a mesh of its own.
    None unless every cell of `support` is among those kept, and the values sit alike in all cells of one shape.
    """
    patterns = _patch_by_shape(content, {index: patches[index] for index in support})
    if any(content.groups[index].kind.shape not in patterns for index in kept):
        return None

    given: dict[bytes, np.ndarray] = {}
    for index, mask in support.items():
        given.update(zip(_cell_keys(content, index, mask), patches[index].values[mask], strict=True))

    unmatched = set(given)
    whole = {}
    for index, mask in kept.items():
        pattern = patterns[content.groups[index].kind.shape]
        zero = np.zeros_like(pattern.values[0])
        keys = _cell_keys(content, index, mask)
        values = np.array([given.get(key, zero) for key in keys])
        whole[index] = Patch(pattern.reference, values, pattern.precision)
        unmatched.difference_update(keys)
    return None if unmatched else whole


def _patch_by_shape(content: Content, patches: Patches) -> dict[Shape | None, Patch]:
    """One patch for each shape of cell. There are none if two of one shape differ in layout, or for loose points."""
    patterns: dict[Shape | None, Patch] = {}
    for index, patch in patches.items():
        shape = content.groups[index].kind.shape
        pattern = patterns.setdefault(shape, patch)
        if shape is None or not np.array_equal(pattern.reference, patch.reference):
            return {}
    return patterns


def _cell_keys(content: Content, index: int, mask: np.ndarray) -> list[bytes]:
    """The coordinates of the nodes of each selected cell of a group, in a form that can be looked up."""
    coordinates = content.points[content.groups[index].nodes[mask]]
    return [cell.tobytes() for cell in coordinates]
