"""The one-page statement of a case, for someone who sets it up in another solver."""

from pathlib import Path

import jinja2
import numpy as np

from ...analytic import ExactSolution
from ...cases import MU0
from ...meshes.nodal import BOUNDARY_TAGS, NodalMesh
from ..report import escape
from ..report.document import Table


def statement(exact: ExactSolution, mesh: NodalMesh) -> str:
    case = exact.case
    layers = [
        [
            index + 1,
            layer.name,
            case.edges[index],
            layer.outer,
            layer.conductivity,
            _matrix(layer.nu * MU0),
            index < case.gap,
        ]
        for index, layer in enumerate(case.layers)
    ]
    header = ["tag", "layer", "from (m)", "to (m)", "σ (S/m)", "μ0 ν", "moves"]
    waves = [
        [order, order * case.fundamental, mmf, case.slip_pulsation(order)] for order, mmf in case.stator_waves.items()
    ]
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    environment = jinja2.Environment(loader=loader, trim_blocks=True, keep_trailing_newline=True)  # Markdown, not HTML
    return environment.get_template("problem.md").render(
        case=case,
        title=escape.markdown(case.title or case.name),
        dimension=mesh.dimension,
        layers=Table("", header, layers, dict.fromkeys(header, ".10g")).to_markdown(),
        waves=Table(
            "", ["order", "m", "Θ (A)", "ω_s (rad/s)"], waves, {"ω_s (rad/s)": ".12g", "Θ (A)": ".12g"}
        ).to_markdown(),
        boundaries=", ".join(f"`{name}` ({BOUNDARY_TAGS[name]})" for name in mesh.boundaries),
        result=exact.performance,
        notes=exact.notes,
    )


def _matrix(tensor: np.ndarray) -> str:
    return "; ".join(", ".join(f"{entry if entry.imag else entry.real:.8g}" for entry in row) for row in tensor)
