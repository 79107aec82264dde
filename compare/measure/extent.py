"""Whether a result's points fit the case, and what they leave out."""

import numpy as np

from ...cases import Case, InputError
from ...cases.errors import nearest

UNITS = {"m": 1.0, "dm": 0.1, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "in": 0.0254, "ft": 0.3048, "km": 1e3}
_SPELLINGS = {"µm": "um", "μm": "um", "inch": "in", "metre": "m", "meter": "m"}
SAG = 0.05  # how far, of its radius, a point on a straight edge may lie inside the true curve
ON_EDGE = 5e-4


def metres_per(unit: str, place: str) -> float:
    name = _SPELLINGS.get(unit.strip().lower(), unit.strip().lower())
    if name not in UNITS:
        raise InputError(f"{place}: unknown length unit '{unit}'; {nearest(name, UNITS)}")
    return UNITS[name]


def require_fit(case: Case, source: str, x1: np.ndarray, unit: float, is_mesh: bool) -> None:
    """`x1` is in metres, from a file read with `unit` metres to its unit."""
    low, high = float(x1.min()), float(x1.max())
    if _fits(case, low, high, is_mesh):
        return
    better = [name for name, size in UNITS.items() if _fits(case, low * size / unit, high * size / unit, is_mesh)]
    remedy = (
        f"It fits with --length-unit {better[0]}." if better else "No length unit makes it fit: is it the right case?"
    )
    axis, edges = "radii" if case.coordinates.curved else "x", ", ".join(f"{edge:g}" for edge in case.edges)
    raise InputError(
        f"{source}: does not fit the case {case.name}: its points span {axis} {low:.6g} to {high:.6g} m, and the case "
        f"spans {case.inner:g} to {case.edges[-1]:g} m (layer edges: {edges}). {remedy}"
    )


def _fits(case: Case, low: float, high: float, is_mesh: bool) -> bool:
    """Points lie within the layers. A mesh also ends on a layer's edge, or reaches out into an open exterior."""
    edges, curved, is_open = np.array(case.edges), case.coordinates.curved, case.exterior == "open"
    slack = ON_EDGE * np.abs(edges).max()
    sag = SAG * curved * edges + slack
    if low < edges[0] - sag[0] or low >= edges[-1] + slack or (high > edges[-1] + slack and not is_open):
        return False
    if not is_mesh:
        return high > edges[0] + (edges[1] - edges[0]) / 20
    ends_on_edge = np.abs(high - edges[1:]).min() <= slack or (is_open and high > edges[-1])
    return bool(ends_on_edge and (case.solid or ((low >= edges - sag) & (low <= edges + slack)).any()))


def require_interfaces(case: Case, source: str, x1: np.ndarray, unit: float) -> None:
    """Around an open exterior a mesh has no fixed extent, so its vertices on the interfaces show its scale."""

    def conforms(scale: float) -> bool:
        near = ON_EDGE * case.edges[-1]
        return all(
            np.count_nonzero(np.abs(x1 * scale - edge) <= near) > 1 for edge in case.edges[case.gap : case.gap + 2]
        )

    better = [] if conforms(1) else [name for name, size in UNITS.items() if conforms(size / unit)]
    if better:
        raise InputError(
            f"{source}: does not fit the case {case.name}: its points span {x1.min():.6g} to {x1.max():.6g} m, the "
            f"layers span {case.inner:g} to {case.edges[-1]:g} m, and no vertices lie on the gap. It fits with "
            f"--length-unit {better[0]}."
        )


def whole_measures(case: Case, dimension: int) -> np.ndarray:
    """Each layer's area in the section, or its volume."""
    edges = np.array(case.edges)
    if case.geometry == "linear":
        return np.diff(edges) * 2 * np.pi / case.fundamental
    if dimension == 3:
        return np.diff(edges**3) * 4 * np.pi / 3
    return np.diff(edges**2) * (np.pi / 2 if case.geometry == "sphere" else np.pi)


def gaps(case: Case, source: str, shares: np.ndarray, is_mesh: bool) -> list[str]:
    """`shares`: how much of each layer the result covers. A sector covers the same share of all."""
    found = []
    for layer, share in zip(case.layers, shares, strict=True):
        if not share:
            found.append(f"{source} leaves out the layer '{layer.name}'.")
        elif is_mesh and share < 0.85 * shares.max():
            found.append(f"{source} covers only {100 * share / shares.max():.0f} % of the layer '{layer.name}'.")
    return found
