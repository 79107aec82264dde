"""The one-page statement of a case, for someone who sets it up in another solver."""

from pathlib import Path

import jinja2
import numpy as np

from ...analytic import ExactSolution
from ...cases import MU0, Case
from ...cases.models import model_of
from ...meshes.nodal import BOUNDARY_TAGS, NodalMesh
from ..report import escape
from ..report.document import Table

TEMPLATES = Path(__file__).parent / "templates"


def statement(exact: ExactSolution, mesh: NodalMesh) -> str:
    """The text of problem.md. The records of the geometry and the model supply the sentences that are their own."""
    case = exact.case
    boundaries = [f"`{name}` ({BOUNDARY_TAGS[name]})" for name in mesh.boundaries]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=False,  # it is Markdown, and the user's text is escaped for that below
        undefined=jinja2.StrictUndefined,  # a sentence that a record lacks must not just be left out
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template("problem.md").render(
        case=case,
        geometry=case.coordinates,
        model=model_of(case),
        title=escape.markdown(case.title or case.name),
        dimension=mesh.dimension,
        on_half_plane=case.coordinates.meridian and mesh.dimension == 2,
        layers=_layer_table(case).to_markdown(),
        waves=_wave_table(case).to_markdown(),
        has_stator_mmf=any(case.stator_waves.values()),
        boundaries=", ".join(boundaries),
        result=exact.performance,
        notes=exact.notes,
    )


def _layer_table(case: Case) -> Table:
    """Each layer's tag in the mesh, its extent and its material."""
    header = ["tag", "layer", "from (m)", "to (m)", "σ (S/m)", "μ0 ν", "moves"]
    rows = []
    for index, layer in enumerate(case.layers):
        tag = index + 1
        inner = case.edges[index]
        reluctivity = _matrix_text(MU0 * layer.nu)
        moves = index < case.gap
        rows.append([tag, layer.name, inner, layer.outer, layer.conductivity, reluctivity, moves])
    return Table("", header, rows, dict.fromkeys(header, ".10g"))


def _wave_table(case: Case) -> Table:
    """Each wave of the stator, and the pulsation at which the rotor sees it."""
    header = ["order", "m", "Θ (A)", "ω_s (rad/s)"]
    rows = []
    for order, mmf in case.stator_waves.items():
        m = order * case.fundamental
        rows.append([order, m, mmf, case.slip_pulsation(order)])
    return Table("", header, rows, {"Θ (A)": ".12g", "ω_s (rad/s)": ".12g"})


def _matrix_text(tensor: np.ndarray) -> str:
    """As "a, b; c, d". A real entry is written without its imaginary part."""
    rows = []
    for row in tensor:
        entries = [entry if entry.imag else entry.real for entry in row]
        rows.append(", ".join(f"{entry:.8g}" for entry in entries))
    return "; ".join(rows)
