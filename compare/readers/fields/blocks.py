"""The cells and values that are kept, laid out as the blocks and fields of a `Result`."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..records import Block, CellValues, Field, Quantity
from ..records.content import Cells, Patches

Groups = dict[int, Cells]  # by index into `Content.groups`


class LoadedField(NamedTuple):
    """A field's complex values, on all the cells that are kept."""

    name: str
    patches: Patches
    is_padded: bool = False

    @property
    def precision(self) -> float:
        """The relative rounding of its longest numbers."""
        return min(patch.precision for patch in self.patches.values())


class Arrangement(NamedTuple):
    """The members of a `Result` that have these names."""

    points: np.ndarray
    blocks: tuple[Block, ...]
    fields: dict[Quantity, Field]


def lay_out(points: np.ndarray, groups: Groups, loaded: dict[Quantity, LoadedField]) -> Arrangement:
    """The groups as blocks, or as a table of points if they are no cells. Points that no group uses are dropped."""
    first = next(iter(groups.values()))
    if first.kind.shape is None:
        return _at_points(points, groups, loaded)
    return _on_cells(points, groups, loaded)


def _at_points(points: np.ndarray, groups: Groups, loaded: dict[Quantity, LoadedField]) -> Arrangement:
    """The points of all groups, with one value of each field for each point."""
    fields: dict[Quantity, Field] = {}
    for quantity, field in loaded.items():
        values = _stacked([field.patches[index].values for index in groups])
        fields[quantity] = Field(field.name, at_points=values[:, 0], precision=field.precision)
    rows = _stacked([cells.nodes[:, 0] for cells in groups.values()])
    return Arrangement(points[rows], (), fields)


def _on_cells(points: np.ndarray, groups: Groups, loaded: dict[Quantity, LoadedField]) -> Arrangement:
    """The points that the cells use, one block for each set of alike groups, and the fields on those blocks."""
    is_used = np.zeros(len(points), bool)
    for cells in groups.values():
        is_used[cells.nodes] = True
    new_row = np.cumsum(is_used) - 1
    if not is_used.all():
        points = points[is_used]

    indices_by_block = _alike_groups(groups, loaded)
    blocks = []
    for indices in indices_by_block:
        kind = groups[indices[0]].kind
        assert kind.shape
        nodes = _stacked([groups[index].nodes for index in indices])
        blocks.append(Block(kind.shape, kind.reference, new_row[nodes]))

    fields: dict[Quantity, Field] = {}
    for quantity, field in loaded.items():
        on_blocks = [_cell_values(field.patches, indices) for indices in indices_by_block]
        fields[quantity] = Field(field.name, tuple(on_blocks), precision=field.precision, is_padded=field.is_padded)
    return Arrangement(points, tuple(blocks), fields)


def _alike_groups(groups: Groups, loaded: dict[Quantity, LoadedField]) -> list[list[int]]:
    """For each block, the indices of its groups: those whose nodes and values sit at the same places in the cell."""
    indices_by_layout: dict[tuple, list[int]] = defaultdict(list)
    for index, cells in groups.items():
        value_layouts = [field.patches[index].reference.tobytes() for field in loaded.values()]
        layout = (cells.kind.lattice, *value_layouts)
        indices_by_layout[layout].append(index)
    return list(indices_by_layout.values())


def _cell_values(patches: Patches, indices: list[int]) -> CellValues:
    """A field on the block that the groups with these indices make up."""
    reference = patches[indices[0]].reference
    values = _stacked([patches[index].values for index in indices])
    return CellValues(reference, values)


def _stacked(arrays: list[np.ndarray]) -> np.ndarray:
    """The arrays joined along their first axis. A single one is not copied."""
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)
