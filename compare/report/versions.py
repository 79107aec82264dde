"""The versions that a result came from."""

import platform
from importlib import metadata

from .document import Block, Heading, Paragraph, Table

PACKAGES = ("eddybench", "scikit-fem", "gmsh", "numpy", "scipy", "vtk", "matplotlib")


def versions() -> dict[str, str]:
    found = {"python": platform.python_version(), "platform": f"{platform.system()} {platform.machine()}"}
    for package in PACKAGES:
        try:
            found[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            found[package] = "not installed"
    return found


def reproduction(command: str) -> list[Block]:
    """The last section of every report."""
    found = versions()
    return [
        Heading("To reproduce"),
        *[Paragraph(command, "code")] * bool(command),
        Table("", list(found), [list(found.values())]),
    ]
