"""The versions that a result came from."""

import platform
from functools import cache
from importlib import metadata

from .document import Block, Heading, Paragraph
from .rows import row_table

PACKAGES = ("eddybench", "scikit-fem", "gmsh", "numpy", "scipy", "vtk", "matplotlib")


def versions() -> dict[str, str]:
    """Those of Python, the platform and each of the `PACKAGES`."""
    system = {
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
    }
    return system | {package: _version(package) for package in PACKAGES}


@cache
def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def reproduction(command: str) -> list[Block]:
    """The last section of every report: the command, if there was one, and the versions."""
    blocks: list[Block] = [Heading("To reproduce")]
    if command:
        blocks.append(Paragraph(command, "code"))
    blocks.append(row_table([versions()]))
    return blocks
