"""The one-page statement of a case, for someone who sets it up in another solver."""

from pathlib import Path
from typing import Any

import numpy as np

from ...analytic import ExactSolution
from ...analytic.drives import Drives, drives_of
from ...cases import MU0, Case
from ...cases.models import model_of
from ...meshes.formats import format_holds
from ...meshes.nodal import BOUNDARY_TAGS, NodalMesh
from ..report import escape
from ..report.document import Table
from .probes import rows_at
from .schedule import Schedule

TEMPLATES = Path(__file__).parent / "templates"

# The column of each form of a wave
_AMPLITUDES = {"mmf": "Θ (A)", "flux_density": "B0 (T)", "winding_mmf": "Θ_J (A)"}


def statement(exact: ExactSolution, mesh: NodalMesh, schedule: Schedule | None = None) -> str:
    """The text of problem.md. The records of the geometry and the model supply the sentences that are their own."""
    import jinja2  # slow to load, and only an export needs it

    case = exact.case
    # Another drive with the same phasor has other time constants, and so another start.
    drives = None if case.from_rest else drives_of(case)
    boundaries = [f"`{name}` ({BOUNDARY_TAGS[name]})" for name in mesh.boundaries]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=False,  # it is Markdown, and the user's text is escaped for that below
        undefined=jinja2.StrictUndefined,  # a sentence that a record lacks must not just be left out
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    template = environment.get_template("problem-in-time.md" if case.from_rest else "problem.md")
    return template.render(
        case=case,
        geometry=case.coordinates,
        model=model_of(case),
        title=escape.markdown(case.title or case.name),
        dimension=mesh.dimension,
        has_vol=format_holds("vol", mesh.order),
        periodic=mesh.periodic,
        order=mesh.order,
        on_half_plane=case.coordinates.meridian and mesh.dimension == 2,
        slab_depth=0 if case.coordinates.meridian else mesh.points[:, 2].max(),
        layers=_layer_table(case).to_markdown(),
        waves=_wave_table(case, drives).to_markdown(),
        has_waves=any(case.stator_waves.values()),
        forms=model_of(case).source_forms(case),
        drives=drives,
        boundaries=", ".join(boundaries),
        result=exact.performance,
        notes=exact.notes_in_time if case.from_rest else exact.notes,
        schedule=schedule,
        instants=_instant_table(exact, schedule).to_markdown() if schedule and case.from_rest else "",
    )


def _instant_table(exact: ExactSolution, schedule: Schedule) -> Table:
    """The exact force and loss at each stored time."""
    geometry = exact.case.coordinates
    header = ["t (s)", f"{geometry.force_name} ({geometry.force_unit})", "loss (W)"]
    rows = [list(row.values()) for row in rows_at(exact, list(schedule.plan.times), None)]
    return Table("", header, rows, dict.fromkeys(header, ".10g"))


def _layer_table(case: Case) -> Table:
    """Each layer's tag in the mesh, its extent and its material."""
    header = ["tag", "layer", "from (m)", "to (m)", "σ (S/m)", "μ0 ν", "moves"]
    rows = []
    for index, layer in enumerate(case.layers):
        tag = index + 1
        inner = case.edges[index]
        reluctivity = _matrix_text(MU0 * layer.nu)
        moves = index < case.gap and not case.axisymmetric
        rows.append([tag, layer.name, inner, layer.outer, layer.conductivity, reluctivity, moves])
    return Table("", header, rows, dict.fromkeys(header, ".10g"))


def _wave_table(case: Case, drives: Drives | None) -> Table:
    """Each wave of the stator, the pulsation at which the rotor sees it, and its amplitude in each form."""
    numbers = list(case.amplitudes)
    columns: dict[str, list[Any]] = {"n": numbers}
    if not case.axisymmetric:
        columns = {
            "order": numbers,
            "m": [order * case.fundamental for order in numbers],
            "ω_s (rad/s)": [case.slip_pulsation(order) for order in numbers],
        }
    if drives:
        columns |= {label: list(map(_complex_text, getattr(drives, form))) for form, label in _AMPLITUDES.items()}
    columns[_AMPLITUDES[case.drive]] = list(case.amplitudes.values())
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    return Table("", list(columns), rows, dict.fromkeys([_AMPLITUDES[case.drive], "ω_s (rad/s)"], ".12g"))


def _complex_text(number: complex) -> str:
    return f"{number.real + 0:.10g} {'−' if number.imag < 0 else '+'} {abs(number.imag):.10g}i"


def _matrix_text(tensor: np.ndarray) -> str:
    """As "a, b; c, d". A real entry is written without its imaginary part."""
    rows = []
    for row in tensor:
        entries = [entry if entry.imag else entry.real for entry in row]
        rows.append(", ".join(f"{entry:.8g}" for entry in entries))
    return "; ".join(rows)
