"""What a problem is: frozen records, with the keys of a case file."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, BeforeValidator, ConfigDict, StrictBool, StrictStr, model_validator

from .geometry import GEOMETRIES, Geometry
from .values import NonNegative, Positive, Real, Tensor, Whole, as_matrix

MU0 = 4e-7 * math.pi

_PI = (314159265358979323846264338327950288419716939937510, 10**50)
AnyCase = BeforeValidator(lambda word: word.strip().lower() if isinstance(word, str) else word)


class Record(BaseModel):
    """A frozen record that refuses unknown keys and reads known ones in any letter case."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _lower_keys(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        lowered = {str(key).strip().lower(): value for key, value in data.items()}
        if len(lowered) < len(data):
            raise ValueError("has a key twice, in different letter case")
        return lowered


class Harmonic(Record):
    """A further wave of the stator's magnetic potential; a negative order runs backwards."""

    order: Whole
    mmf: Real


class Stator(Record):
    mmf: Real = 0.0
    harmonics: tuple[Harmonic, ...] = ()
    band: tuple[Real, Real] | None = None
    degree: Whole | None = None


class Rotor(Record):
    mmf: Real = 0.0
    load_angle: Real = 0.0
    sheet_conductance: NonNegative = 0.0
    sheet_thickness: Positive | None = None


class Belt(Record):
    """A winding belt across its layer. Angles are electrical degrees, so it recurs once per pole pair."""

    angle: Real
    width: Positive
    current_density: Real  # peak A/m²
    phase: Real = 0.0

    @property
    def phasor(self) -> complex:
        return self.current_density * complex(np.exp(1j * np.radians(self.phase)))

    def holds(self, electrical_angle: np.ndarray) -> np.ndarray:
        """Whether each angle, in radians, lies in the belt."""
        return (np.degrees(electrical_angle) - self.angle + self.width / 2) % 360 < self.width


class Layer(Record):
    name: StrictStr
    outer: Real
    conductivity: NonNegative = 0.0
    permeability: Tensor | None = None
    reluctivity: Tensor | None = None
    stationary: StrictBool = False
    belts: tuple[Belt, ...] = ()

    @property
    def nu(self) -> np.ndarray:
        """The 2×2 reluctivity in m/H, in the local axes: (H1, H2) = ν (B1, B2)."""
        if self.permeability is None:
            return np.array(as_matrix(self.reluctivity or 1 + 0j)) / MU0
        (a, b), (c, d) = as_matrix(self.permeability)
        determinant = a * d - b * c
        return np.array([[d / determinant, -b / determinant], [-c / determinant, a / determinant]]) / MU0

    @property
    def tensor_key(self) -> str:
        """The key under which the layer's tensor is given."""
        return "reluctivity" if self.permeability is None else "permeability"

    @property
    def hermitian(self) -> bool:
        """Whether the material is free of loss and force of its own."""
        return bool(np.array_equal(self.nu, self.nu.conj().T))

    @property
    def isotropic(self) -> bool:
        return bool(np.array_equal(self.nu, self.nu[0, 0] * np.eye(2)))


class Machine(Record):
    """The keys of a case, and what follows from them alone. `Case` adds the rules between them."""

    title: StrictStr = ""
    geometry: Annotated[Literal["linear", "cylinder", "sphere"], AnyCase]
    model: Annotated[Literal["maxwell", "latitude"] | None, AnyCase] = None
    frequency: NonNegative
    speed: Real | None = None
    pole_pairs: Whole | None = None
    wavenumber: Positive | None = None
    length: Positive | None = None
    inner: Real = 0.0
    exterior: Annotated[Literal["iron", "open"], AnyCase] = "iron"
    stator: Stator = Stator.model_construct()
    rotor: Rotor = Rotor.model_construct()
    layers: tuple[Layer, ...]
    name: StrictStr = "case"  # the file's stem, unless the file gives one

    def to_dict(self) -> dict[str, Any]:
        """The keys of a case file that gives this case."""
        return self.model_dump(mode="json", exclude_unset=True, exclude_none=True)

    @property
    def coordinates(self) -> Geometry:
        return GEOMETRIES[self.geometry]

    @property
    def pulsation(self) -> float:
        return 2 * math.pi * self.frequency

    @property
    def fundamental(self) -> float:
        """m of the fundamental exp(−i m x2): the pole pairs, or the wavenumber."""
        return self.wavenumber or self.pole_pairs or 0

    @property
    def synchronous_speed(self) -> float:
        return self.pulsation / self.fundamental

    @property
    def rotor_speed(self) -> float:
        """`speed`, or its default: zero, or the synchronous speed if the rotor is excited."""
        return self.synchronous_speed if self.rotor.mmf else self.speed or 0.0

    def slip_pulsation(self, order: int) -> float:
        """ω_s = ω − m·speed of a harmonic, without cancellation; zero within the rounding of `speed`."""
        (a, b), (f, g) = _PI, self.frequency.as_integer_ratio()
        (m, n), (v, w) = self.fundamental.as_integer_ratio(), self.rotor_speed.as_integer_ratio()
        slip = (2 * a * f * n * w - int(order) * m * v * b * g) / (b * g * n * w)  # exact, in whole numbers
        return slip if abs(slip) > 1e-15 * abs(self.pulsation) else 0.0

    @property
    def stator_waves(self) -> dict[int, float]:
        """The mmf of each harmonic order on the bore, the fundamental first."""
        return {1: self.stator.mmf} | {harmonic.order: harmonic.mmf for harmonic in self.stator.harmonics}

    @property
    def leading_orders(self) -> list[int]:
        """The harmonic orders that carry the field. A winding's first few stand for its series."""
        orders = [order for order, mmf in self.stator_waves.items() if mmf or (order == 1 and self.rotor.mmf)]
        if self.wound:
            orders += [1, -1, 3, -3]
        return list(dict.fromkeys(orders)) or [1]

    @property
    def rotor_mmf(self) -> complex:
        """Θr exp(−iδ), on the core."""
        return self.rotor.mmf * complex(np.exp(-1j * np.radians(self.rotor.load_angle)))

    def sheet_conductance(self, slip_pulsation: ArrayLike) -> np.ndarray:
        """G of the core's sheet; with a thickness d it is G·tanh(κd)/(κd), κ² = i ω_s μ0 G / d."""
        G, d = self.rotor.sheet_conductance, self.rotor.sheet_thickness or 0.0
        square = 1j * np.asarray(slip_pulsation) * MU0 * G * d
        small = np.abs(square) < 1e-4
        root = np.sqrt(np.where(small, 1, square))
        series = 1 - square / 3 * (1 - 2 * square / 5 * (1 - 17 * square / 42))
        return G * np.where(small, series, np.tanh(root) / root)

    @property
    def edges(self) -> tuple[float, ...]:
        """x1 of the core, the interfaces and the bore."""
        return (self.inner, *(layer.outer for layer in self.layers))

    @property
    def solid(self) -> bool:
        """Whether the first layer reaches the axis."""
        return self.coordinates.curved and self.inner == 0

    @property
    def gap(self) -> int:
        """The gap's index: the layers before it move, and those after it stand still."""
        first = next((index for index, layer in enumerate(self.layers) if layer.stationary), None)
        if first is None:
            return len(self.layers) - 1
        layer = self.layers[first]
        is_air = not (layer.conductivity or layer.belts) and np.array_equal(layer.nu, np.eye(2) / MU0)
        return first if is_air else max(first - 1, 0)

    def layer_pulsation(self, index: int, order: int) -> float:
        """The pulsation at which a layer sees a harmonic."""
        return self.slip_pulsation(order) if index <= self.gap else self.pulsation

    @property
    def wound(self) -> bool:
        return any(layer.belts for layer in self.layers)

    def layer_at(self, x1: ArrayLike) -> np.ndarray:
        """The layer that holds each x1, the inner one on an interface; −1 in the core, len(layers) outside."""
        slack = 1e-12 * max(abs(self.edges[0]), abs(self.edges[-1]))
        return np.searchsorted([self.inner - slack, *(edge + slack for edge in self.edges[1:])], x1) - 1

    def source_current(self, index: int, x2: np.ndarray) -> np.ndarray:
        """The belts' current density along z in one layer."""
        belts = self.layers[index].belts
        return sum((belt.phasor * belt.holds(self.fundamental * x2) for belt in belts), np.zeros(x2.shape, complex))

    @property
    def coil(self) -> tuple[tuple[int, Belt], ...]:
        """The (layer, belt) sides of the turn whose voltage is given: the first belt and its opposite, if any."""
        belts = [(index, belt) for index, layer in enumerate(self.layers) for belt in layer.belts if belt.phasor]
        if not belts:
            return ()
        go = belts[0][1]
        back = [side for side in belts if abs(side[1].phasor + go.phasor) < 1e-9 * abs(go.phasor)]
        back.sort(key=lambda side: abs((side[1].angle - go.angle) % 360 - 180))
        return (belts[0], back[0]) if back else ()
