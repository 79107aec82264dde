"""Readers of other solvers' files. They know no physics.

`read_result` takes three steps, and only the first depends on the format:

1. `formats` picks a reader, which gives a `Content`: points, cells, and named arrays that are not yet loaded.
   The readers are `vtk_*`, `xdmf*`, `msh*`, `pos*` and `point_table*`.
2. `field_*` tell from the arrays' names which of them make up A, B and J.
3. `assembly` loads those, and keeps the cells on which they are given.

To add a format, write a module that recognises a file and returns its `Content`, and give it a row in `formats`.
`read_table` reads CSV and its relatives, with `table*`.
VTK and HDF5 are loaded only for a file that needs them, in a child process: see `isolation`.
"""

from .records import Block, CellValues, Field, Result
from .result_file import read_result
from .table import Table, read_table

__all__ = ["Block", "CellValues", "Field", "Result", "Table", "read_result", "read_table"]
