"""Finished solves on disk, one JSON file each."""

import json
from pathlib import Path
from typing import Any

from ...report.files import write_files
from .fingerprint import digest


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def get(self, key: str) -> dict[str, Any] | None:
        """None unless the entry is there, whole and unaltered."""
        try:
            stored = json.loads((self.folder / f"{key}.json").read_bytes())
            return stored["entry"] if stored["check"] == digest([key, stored["entry"]]) else None
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            return None

    def put(self, key: str, entry: dict[str, Any]) -> None:
        write_files(self.folder, {f"{key}.json": json.dumps({"check": digest([key, entry]), "entry": entry})})
