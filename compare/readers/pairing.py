"""The complex fields that a file's arrays make up."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from .content import Array
from .field_names import component_of, part_readings, quantity_of
from .labels import split_label

_AXES = (("x", "y", "z"), ("x", "y"), ("0", "1", "2"), ("1", "2", "3"), ("0", "1"), ("1", "2"))


@dataclass(frozen=True, eq=False)
class Candidate:
    """A complex field. Each part is a real and an imaginary array, or one array; the parts' components add up."""

    stem: str
    setting: str  # what tells it from others of that stem: "freq=50", or the index of a step
    parts: tuple[tuple[Array, Array | None], ...]
    packed: bool = False  # the two components of its one array are the real and the imaginary part
    note: str = ""

    @property
    def arrays(self) -> list[Array]:
        return [array for part in self.parts for array in part if array]

    @property
    def components(self) -> int:
        return 1 if self.packed else sum(real.components for real, _ in self.parts)

    @property
    def handle(self) -> str:
        """What `--field` takes for it."""
        return f"{self.stem}@{self.setting}" if self.setting else self.stem

    @property
    def name(self) -> str:
        return ", ".join(
            f"{real.name} + i {imaginary.name}" if imaginary else real.name for real, imaginary in self.parts
        )


def with_distinct_names(arrays: Sequence[Array]) -> list[Array]:
    """Steps of one name become NAME@0, NAME@1, …. Cell data gives way to point data of the same name."""
    finer = {(array.name, array.time) for array in arrays if not array.per_cell}
    arrays = [array for array in arrays if not (array.per_cell and (array.name, array.time) in finer)]
    totals, seen = Counter(array.name for array in arrays), Counter[str]()
    named = []
    for array in arrays:
        named.append(replace(array, name=f"{array.name}@{seen[array.name]}") if totals[array.name] > 1 else array)
        seen[array.name] += 1
    return named


def alone(array: Array, *, packed: bool = False) -> Candidate:
    """One array as a field."""
    label = split_label(array.name)
    note = f"the two components of '{array.name}' are read as its real and imaginary part" if packed else ""
    return Candidate(label.name, label.setting, ((array, None),), packed, note)


def complex_fields(arrays: Sequence[Array], *, named: bool) -> list[Candidate]:
    """The fields before their components are joined. Where the user has `named` one, weaker signs will do."""
    found = [alone(array) for array in arrays if array.is_complex]
    for spelling in (str, str.casefold):
        found += _paired_by_name(_unused(arrays, found), spelling)
    found += _paired_by_step(_unused(arrays, found), any_times=named)
    for array in _unused(arrays, found):
        quantity = quantity_of(split_label(array.name).name)
        if array.components == 2 and not _marks_a_part(array) and (quantity == "A" or (named and quantity != "B")):
            found.append(alone(array, packed=True))
    return found


def with_joined_components(fields: Sequence[Candidate], arrays: Sequence[Array]) -> list[Candidate]:
    """Bx, By and Bz become B. A vector with a component that is only partly there is not joined."""
    families = _families(field for field in fields if field.components == 1)
    strays = _families(_as_strays(_unused(arrays, fields)))
    joined, taken = [], set()
    for key, family in families.items():
        stray = strays.get(key, [])
        if stray and not all(array.is_complex for _, field in family for array in field.arrays):
            continue
        members = dict(family + stray)  # a column of complex numbers shows no "i" where all of them are real
        axes = next((axes for axes in _AXES if sorted(axis for axis, _ in family + stray) == list(axes)), None)
        vector = (component_of(family[0][1].stem) or ("",))[0]
        if axes and not (len(axes) == 2 and axes[0].isdigit() and quantity_of(vector) != "B"):
            joined.append(Candidate(vector, key[1], tuple(members[axis].parts[0] for axis in axes)))
            taken |= set(members.values())
    return [field for field in fields if field not in taken] + joined


def _as_strays(arrays: Iterable[Array]) -> Iterable[Candidate]:
    for array in arrays:
        if array.components == 1:
            field = alone(array)
            stems = [reading.stem for reading in part_readings(field.stem) if len(reading.word) > 1]
            yield replace(field, stem=stems[0]) if stems else field


def _families(fields: Iterable[Candidate]) -> dict[tuple[str, str], list[tuple[str, Candidate]]]:
    families: dict[tuple[str, str], list[tuple[str, Candidate]]] = {}
    for field in fields:
        if not field.packed and (component := component_of(field.stem)):
            families.setdefault((component[0].casefold(), field.setting), []).append((component[1], field))
    return families


def _unused(arrays: Sequence[Array], fields: Iterable[Candidate]) -> list[Array]:
    used = {array for field in fields for array in field.arrays}
    return [array for array in arrays if array not in used]


def _marks_a_part(array: Array) -> bool:
    readings = part_readings(split_label(array.name).name)
    return any(len(reading.word) > 1 and quantity_of(reading.stem) for reading in readings)


def _paired_by_name(arrays: Sequence[Array], spelling: Callable[[str], str]) -> list[Candidate]:
    """Two names that differ only in the word for the part."""
    reals: dict[tuple, tuple[Array, str, str]] = {}
    imaginaries: dict[tuple, Array] = {}
    for array in arrays:
        label = split_label(array.name)
        for reading in part_readings(label.name):
            key = (spelling(reading.before), spelling(reading.after), len(reading.word) == 1, label.setting)
            if reading.is_real:
                reals.setdefault((key, array.components), (array, reading.stem, label.setting))
            else:
                imaginaries.setdefault((key, array.components), array)
    pairs, used = [], set()
    for key, (real, stem, setting) in reals.items():
        imaginary = imaginaries.get(key)
        if imaginary and imaginary is not real and not used & {real, imaginary}:
            pairs.append(Candidate(stem or real.name, setting, ((real, imaginary),)))
            used |= {real, imaginary}
    return pairs


def _paired_by_step(arrays: Sequence[Array], *, any_times: bool) -> list[Candidate]:
    """Exactly two steps of one name, at the times 0 and 1: other times are those of a solution in time."""
    series: dict[str, list[Array]] = {}
    for array in arrays:
        name, mark, step = array.name.rpartition("@")
        if mark and step.isdigit() and not _marks_a_part(array):
            series.setdefault(name, []).append(array)
    return [
        Candidate(split_label(name).name, "", ((steps[0], steps[1]),))
        for name, steps in series.items()
        if len(steps) == 2
        and steps[0].components == steps[1].components
        and (any_times or (steps[0].time, steps[1].time) == (0, 1))
    ]
