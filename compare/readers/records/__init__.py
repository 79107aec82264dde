"""What the readers pass on: the `Content` that each format is parsed into, and the `Result` that the caller gets."""

from .result import Block, CellValues, Field, Quantity, Result, Shape

__all__ = ["Block", "CellValues", "Field", "Quantity", "Result", "Shape"]
