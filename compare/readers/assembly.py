"""From a file's content and its chosen fields to a `Result`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...cases.errors import InputError
from .content import Cells, Content, Patch, Patches
from .labels import quoted, split_label
from .pairing import Candidate
from .records import Block, CellValues, Field, Quantity, Result

_SI_UNITS = {"Wb/m", "T", "A/m^2", "A/m2", "A/m²", "T*m", "T m", "Tm", "Vs/m", "V*s/m", "Wb/m^2"}

Masks = dict[int, np.ndarray]  # for each group, which of its cells count


def assemble(source: str, content: Content, chosen: dict[Quantity, Candidate]) -> Result:
    """Keep the cells of the field that covers most, and the fields that are given on all of those."""
    loaded: dict[Quantity, Patches] = {quantity: _load(source, field) for quantity, field in chosen.items()}
    covers = {quantity: _cover(content.groups, patches) for quantity, patches in loaded.items()}
    widest = max(chosen, key=lambda quantity: _extent(content.groups, covers[quantity]))
    if not covers[widest]:
        raise InputError(f"{source}: {quoted(chosen[widest].name)} has no cell or point with all its values")
    notes = [*content.notes, *_left_out(content, covers[widest], chosen[widest])]
    kept = _without_repeats(content.groups, covers[widest], notes)
    for quantity, field in chosen.items():
        if all(index in covers[quantity] and covers[quantity][index][mask].all() for index, mask in kept.items()):
            loaded[quantity] = {index: _masked(loaded[quantity][index], mask) for index, mask in kept.items()}
            _require_finite(source, content, kept, loaded[quantity], field)
            notes += _remarks(field)
        else:
            del loaded[quantity]
            notes.append(f"{quoted(field.name)} is not used, as it is not given wherever {widest} is")
    groups = {
        index: Cells(content.groups[index].kind, content.groups[index].nodes[mask]) for index, mask in kept.items()
    }
    names: dict[Quantity, str] = {quantity: chosen[quantity].name for quantity in loaded}
    has_cells = next(iter(groups.values())).kind.shape is not None
    points, blocks, fields = (_on_cells if has_cells else _at_points)(content.points, groups, loaded, names)
    rounding = max(content.precision, *(min(p.precision for p in patches.values()) for patches in loaded.values()))
    return Result(source, points, blocks, fields, rounding, tuple(notes), content.length_unit)


def _load(source: str, field: Candidate) -> Patches:
    """The field's complex values, on the groups where all its arrays are given."""
    arrays = {array: array.load() for array in field.arrays}
    shared = set.intersection(*(set(patches) for patches in arrays.values()))
    if any(set(patches) != shared for patches in arrays.values()):
        raise InputError(f"{source}: the parts of {quoted(field.name)} are given on different cells")
    loaded = {}
    for index in sorted(shared):
        own = {array: patches[index] for array, patches in arrays.items()}
        first = next(iter(own.values()))
        if not all(np.array_equal(patch.reference, first.reference) for patch in own.values()):
            raise InputError(f"{source}: the parts of {quoted(field.name)} are given at different nodes")
        masks = [patch.given for patch in own.values() if patch.given is not None]
        values = np.zeros((*first.values.shape[:2], field.components), complex)
        start = 0
        for real, imaginary in field.parts:
            part = values[..., start : start + real.components]
            part[:] = own[real].values[..., : part.shape[2]]
            if imaginary or field.packed:
                part.imag = own[imaginary].values if imaginary else own[real].values[..., 1:]
            start += real.components
        rounding = _rounding(list(own.values()))
        loaded[index] = Patch(first.reference, values, rounding, np.logical_and.reduce(masks) if masks else None)
    return loaded


def _rounding(parts: list[Patch]) -> float:
    """One writer wrote all parts, so the longest numbers tell its digits; a part that is all zero tells nothing."""
    return min(patch.precision for patch in [patch for patch in parts if patch.values.any()] or parts)


def _cover(groups: Sequence[Cells], patches: Patches) -> Masks:
    """The cells of the highest dimension that have values."""
    masks = {
        index: np.ones(len(patch.values), bool) if patch.given is None else patch.given
        for index, patch in patches.items()
    }
    masks = {index: mask for index, mask in masks.items() if mask.any()}
    dimension = max((groups[index].kind.dimension for index in masks), default=0)
    return {index: mask for index, mask in masks.items() if groups[index].kind.dimension == dimension}


def _extent(groups: Sequence[Cells], masks: Masks) -> tuple[int, int]:
    dimension = max((groups[index].kind.dimension for index in masks), default=-1)
    return dimension, sum(int(mask.sum()) for mask in masks.values())


def _left_out(content: Content, masks: Masks, field: Candidate) -> list[str]:
    dimension, count = _extent(content.groups, masks)
    groups = content.groups if content.is_one_mesh else [content.groups[index] for index in masks]
    total = sum(len(cells.nodes) for cells in groups if cells.kind.dimension == dimension)
    what = "cells" if dimension else "points"
    note = f"{total - count:,} of {total:,} {what} are left out, as {quoted(field.name)} is not given on them"
    return [note] if total > count else []


def _without_repeats(groups: Sequence[Cells], masks: Masks, notes: list[str]) -> Masks:
    """MSH 2 lists a cell once for each physical group that holds it."""
    kept, repeats = {}, 0
    for index, mask in masks.items():
        rows = np.flatnonzero(mask)
        nodes = groups[index].nodes[rows]
        again = rows[1:][(nodes[1:] == nodes[:-1]).all(axis=1)]
        kept[index] = mask.copy()
        kept[index][again] = False
        repeats += len(again)
    if repeats:
        notes.append(f"{repeats:,} cells repeat the cell before them, and are counted once")
    return kept


def _masked(patch: Patch, mask: np.ndarray) -> Patch:
    return patch if mask.all() else replace(patch, values=patch.values[mask], given=None)


def _require_finite(source: str, content: Content, kept: Masks, patches: Patches, field: Candidate) -> None:
    for index, patch in patches.items():
        wrong = ~np.isfinite(patch.values).all(axis=(1, 2))
        if wrong.any():
            cells, row = content.groups[index], np.flatnonzero(kept[index])[wrong.argmax()]
            place = ", ".join(f"{coordinate:.6g}" for coordinate in content.points[cells.nodes[row, 0]])
            raise InputError(
                f"{source}: {cells.kind.shape or 'point'} {row + 1} of {len(cells.nodes)}, at ({place}): "
                f"{quoted(field.name)} is NaN or infinite there, and in {wrong.sum() - 1:,} more"
            )


def _remarks(field: Candidate) -> list[str]:
    units = {split_label(array.name).unit for array in field.arrays} - _SI_UNITS
    notes = [
        f"{quoted(field.handle)} has the unit {quoted(unit)}, but is read as SI" for unit in sorted(filter(None, units))
    ]
    return [field.note, *notes] if field.note else notes


_Assembled = tuple[np.ndarray, tuple[Block, ...], dict[Quantity, Field]]


def _at_points(
    points: np.ndarray, groups: dict[int, Cells], loaded: dict[Quantity, Patches], names: dict[Quantity, str]
) -> _Assembled:
    fields: dict[Quantity, Field] = {
        quantity: Field(names[quantity], at_points=_stacked([patches[index].values[:, 0] for index in groups]))
        for quantity, patches in loaded.items()
    }
    return points[_stacked([cells.nodes[:, 0] for cells in groups.values()])], (), fields


def _on_cells(
    points: np.ndarray, groups: dict[int, Cells], loaded: dict[Quantity, Patches], names: dict[Quantity, str]
) -> _Assembled:
    """Groups with the same layout form one block. Points that no cell uses are dropped."""
    alike: dict[tuple, list[int]] = {}
    used = np.zeros(len(points), bool)
    for index, cells in groups.items():
        layouts = tuple(patches[index].reference.tobytes() for patches in loaded.values())
        alike.setdefault((cells.kind.lattice, layouts), []).append(index)
        used[cells.nodes] = True
    renumbered = np.cumsum(used) - 1
    blocks = []
    for indices in alike.values():
        kind = groups[indices[0]].kind
        assert kind.shape
        blocks.append(Block(kind.shape, kind.reference, renumbered[_stacked([groups[i].nodes for i in indices])]))
    fields: dict[Quantity, Field] = {
        quantity: Field(names[quantity], tuple(_cell_values(patches, indices) for indices in alike.values()))
        for quantity, patches in loaded.items()
    }
    return points if used.all() else points[used], tuple(blocks), fields


def _cell_values(patches: Patches, indices: list[int]) -> CellValues:
    return CellValues(patches[indices[0]].reference, _stacked([patches[index].values for index in indices]))


def _stacked(arrays: list[np.ndarray]) -> np.ndarray:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)
