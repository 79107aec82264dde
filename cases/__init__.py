"""What a problem is: frozen records, the TOML reader and the bundled cases."""

from .case import Case
from .errors import InputError
from .reader import bundled_cases, load_case
from .records import MU0, Belt, Harmonic, Layer, Rotor, Stator

__all__ = ["MU0", "Belt", "Case", "Harmonic", "InputError", "Layer", "Rotor", "Stator", "bundled_cases", "load_case"]
