"""Readers of other solvers' files. VTK and HDF5 are loaded only for a file that needs them, in a child process."""

from .formats import read_result
from .records import Block, CellValues, Field, Result
from .table import Table, read_table

__all__ = ["Block", "CellValues", "Field", "Result", "Table", "read_result", "read_table"]
