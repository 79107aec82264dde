"""Which of a file's complex fields are A, B and J."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar, cast

from ...cases.errors import InputError
from .content import Array
from .field_names import quantity_of, without_physics
from .labels import folded, quoted, split_label
from .pairing import Candidate, alone, complex_fields, with_distinct_names, with_joined_components
from .records import Quantity

_LISTED = 24
_Item = TypeVar("_Item")


def choose_fields(source: str, arrays: Sequence[Array], request: str | None) -> dict[Quantity, Candidate]:
    """The fields by quantity: those that the file makes plain, or the one that `request` names."""
    arrays = with_distinct_names(arrays)
    if not arrays:
        raise InputError(f"{source}: holds a mesh or points, but no field")
    return _found(source, arrays) if request is None else _requested(source, arrays, request.strip())


def _found(source: str, arrays: list[Array]) -> dict[Quantity, Candidate]:
    fields = with_joined_components(complex_fields(arrays, named=False), arrays)
    chosen: dict[Quantity, Candidate] = {}
    for quantity in ("A", "B", "J"):
        rivals = [field for field in fields if quantity_of(field.stem) == quantity and _suits(field, quantity)]
        if len(rivals) > 1:
            raise InputError(
                f"{source}: more than one field could be {quantity}: {_listed([field.handle for field in rivals])}; "
                f"choose with --field, as in --field {quoted(rivals[-1].handle)}"
            )
        if rivals:
            chosen[quantity] = rivals[0]
    unknown = [field for field in fields if quantity_of(field.stem) is None and field.components <= 3]
    if not chosen and len(unknown) == 1:
        quantity = _by_shape(unknown[0])
        note = f"{quoted(unknown[0].handle)} is read as {quantity}, as it is the only complex field"
        return {quantity: replace(unknown[0], note=note)}
    if not chosen:
        raise InputError(f"{source}: {_nothing_found(fields, arrays)}")
    return chosen


def _nothing_found(fields: list[Candidate], arrays: list[Array]) -> str:
    if fields:
        return (
            f"no complex field is plainly A, B or J: there are {_listed([field.handle for field in fields])}, "
            f"from the arrays {_inventory(arrays)}; name one with --field A=NAME or --field B=NAME"
        )
    return (
        f"no field has both a real and an imaginary part: the file holds {_inventory(arrays)}; name the two parts "
        "with --field RE,IM, or a field that truly is real with --field RE,0"
    )


def _requested(source: str, arrays: list[Array], request: str) -> dict[Quantity, Candidate]:
    prefix = re.match(r"([ABJabj])\s*=\s*", request)
    name = request[prefix.end() :] if prefix else request
    place = f"{source}: --field {quoted(request)}"
    field = _named(place, arrays, name) or _from_two_names(place, arrays, name)
    if field is None:
        if _matches(arrays, name, _spellings_of_array):
            raise InputError(
                f"{place}: that has no imaginary part; the file holds {_inventory(arrays)}; name both parts with "
                "--field RE,IM, or a field that truly is real with --field RE,0"
            )
        raise InputError(f"{place}: there is no such field; the file holds {_inventory(arrays)}")
    quantity = cast(Quantity, prefix[1].upper()) if prefix else quantity_of(field.stem) or _by_shape(field)
    if quantity == "other":
        raise InputError(f"{place}: by its name that is none of A, B and J; if it is, say which, as in --field A=NAME")
    if not _suits(field, quantity):
        raise InputError(f"{place}: a field with {field.components} component(s) cannot be {quantity}")
    return {quantity: field}


def _named(place: str, arrays: list[Array], name: str) -> Candidate | None:
    singles = complex_fields(arrays, named=True)
    fields = list(dict.fromkeys([*singles, *with_joined_components(singles, arrays)]))
    found = _matches(fields, name, _spellings_of_field)
    if len(found) > 1:
        raise InputError(
            f"{place}: that fits {_listed([field.handle for field in found])}; give one in full, "
            f"or two of {_inventory(arrays)} as --field RE,IM"
        )
    return found[0] if found else None


def _from_two_names(place: str, arrays: list[Array], names: str) -> Candidate | None:
    """RE,IM or RE,0. A name may hold commas itself."""
    for comma in re.finditer(",", names):
        first, second = names[: comma.start()].strip(), names[comma.end() :].strip()
        reals, imaginaries = (_matches(arrays, name, _spellings_of_array) for name in (first, second))
        if second == "0" and not imaginaries and (field := _real_field(arrays, first)):
            return field
        if len(reals) == len(imaginaries) == 1:
            return _pair(place, reals[0], imaginaries[0])
    return None


def _real_field(arrays: list[Array], name: str) -> Candidate | None:
    singles = [alone(array) for array in arrays]
    fields = list(dict.fromkeys([*singles, *with_joined_components(singles, arrays)]))
    found = _matches(fields, name, _spellings_of_field)
    return found[0] if len(found) == 1 else None


def _pair(place: str, real: Array, imaginary: Array) -> Candidate:
    if real is imaginary or real.is_complex or imaginary.is_complex or real.components != imaginary.components:
        raise InputError(f"{place}: the parts must be two real arrays with as many components as each other")
    known = complex_fields([real, imaginary], named=True)
    stem = known[0].stem if len(known) == 1 else split_label(real.name).name
    return Candidate(stem, "", ((real, imaginary),))


def _spellings_of_array(array: Array) -> tuple[list[str], ...]:
    name = split_label(array.name).name
    return [array.name], [name], [without_physics(name)]


def _spellings_of_field(field: Candidate) -> tuple[list[str], ...]:
    members = [array.name for array in field.arrays] if len(field.parts) == 1 else []
    return [field.handle, field.name], [field.stem, *members], [without_physics(field.stem)]


def _matches(items: list[_Item], name: str, spellings: Callable[[_Item], tuple[list[str], ...]]) -> list[_Item]:
    """The items that a name fits best: in full before in part, and as typed before in another letter case."""
    for rank in range(3):
        for form in (str, folded):
            if found := [item for item in items if form(name) in map(form, spellings(item)[rank])]:
                return found
    return []


def _by_shape(field: Candidate) -> Quantity:
    return "A" if field.components == 1 else "B"


def _suits(field: Candidate, quantity: Quantity) -> bool:
    return (2 if quantity == "B" else 1) <= field.components <= 3


def _inventory(arrays: list[Array]) -> str:
    shown = [
        quoted(array.name) + (f" ({array.components} components)" if array.components != 1 else "")
        for array in arrays[:_LISTED]
    ]
    return ", ".join(shown) + _rest(len(arrays))


def _listed(names: list[str]) -> str:
    return ", ".join(map(quoted, names[:_LISTED])) + _rest(len(names))


def _rest(count: int) -> str:
    return f" and {count - _LISTED} more" if count > _LISTED else ""
