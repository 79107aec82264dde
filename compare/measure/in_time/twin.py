"""What a solver would have written at some times, had it stepped some case on the result's own mesh."""

from copy import copy
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ....cases import Case
from ....fem.twin.modes import MODES, Modes, modes_of
from ....fem.twin.solver import KEPT_SOLUTIONS
from ....fem.twin.stepping import Stepping
from ....fem.wave import Wave
from ..predictors import Guess, Twin
from .kept import Kept

# On a small mesh more solutions are kept, up to 4 MB for each wave: the verdict asks again for those of the search.
KEPT_VALUES = 2**18


class Clock(NamedTuple):
    """What the fields of one run share."""

    mesh_speed: float
    rate: float  # in 1/s: a typical one of its times


class TwinInTime(Twin):
    """It has the kept values of one field. `still` writes that field at a single time."""

    written: Kept  # type: ignore
    stepping = Stepping()

    def __init__(self, still: Twin, kept: Kept, clock: Clock, first: "TwinInTime | None" = None) -> None:
        """A further field shares the solutions of the `first` one's twin."""
        self.still = still
        self.solver = still.solver
        self.written = kept  # type: ignore
        self.clock = clock
        solutions = max(KEPT_SOLUTIONS, KEPT_VALUES // (MODES * self.solver.space.count))
        self.modes = first.modes if first else lru_cache(solutions)(self._new_modes)
        self.scheme = first.scheme if first else self.plain.scheme
        self.stepping = first.stepping if first else Stepping()

    @property
    def plain(self) -> Guess:
        """On a mesh that stands still, a solver in time takes the motion as a convective term."""
        case, scheme = super().plain
        is_convected = case.rotor_speed and not (self.clock.mesh_speed or case.coordinates.meridian or case.wound)
        return Guess(case, scheme._replace(motion="convective" if is_convected else "slip"))

    def stepped(self, stepping: Stepping) -> "TwinInTime":
        twin = copy(self)
        twin.stepping = stepping
        return twin

    def of_case(self, case: Case) -> "TwinInTime":
        """The twin that takes another case for the right one."""
        twin = copy(self)
        twin.written = replace(self.written, case=case)  # type: ignore
        return twin

    def values(self, guess: Guess) -> np.ndarray:
        return self._at_times(guess, np.array(self.written.times))

    def at(self, guess: Guess, time: float) -> np.ndarray:
        """The complex values at one time, whose real parts are the field."""
        return self._at_times(guess, np.array([time]))

    def _at_times(self, guess: Guess, times: np.ndarray) -> np.ndarray:
        """Those of each time in turn."""
        steps = [np.zeros_like(self.still.written.values) for _ in times]
        for modes in self.modes(guess):
            terms = [(modes.wave, modes.amplitudes(times, self.stepping))]
            if self.written.name == "J":
                terms.append((_unit_rate(modes), modes.rates(times, self.stepping)))
            for wave, amplitudes in terms:
                for values, at_step in zip(steps, amplitudes, strict=True):
                    values += self._of(wave, guess, modes.shapes @ at_step)
        return np.concatenate(steps)

    def shapes(self, guess: Guess, modes: Modes, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
        """Some of the flattened values (1 + modes, rows), per unit of each amplitude; and for J, of each rate."""

        def under(wave: Wave) -> np.ndarray:
            return np.array([self._of(wave, guess, shape).ravel()[rows] for shape in modes.shapes.T])

        return under(modes.wave), under(_unit_rate(modes)) if self.written.name == "J" else None

    def _of(self, wave: Wave, guess: Guess, unknowns: np.ndarray) -> np.ndarray:
        values = self.still.of_wave(wave, guess.scheme, unknowns)
        return self.still.smoothing(values) if self.still.smoothing else values

    def change(self, guess: Guess, other: Guess) -> np.ndarray:
        return -self.values(guess) + self.values(other)  # in this order, the first's solution stays in the cache

    def rules(self) -> dict[str, list[str]]:
        rules = super().rules()
        if self.clock.mesh_speed:
            rules.pop("motion", None)
        return rules

    def _new_modes(self, guess: Guess) -> list[Modes]:
        return [modes_of(self.solver, wave, guess.scheme, *self.clock) for wave in self.solver.waves(*guess)]


class _UnitRate(Wave):
    """A wave whose J is −σ times its A."""

    def pulsation(self, layer: int) -> complex:  # type: ignore
        return -1j

    def speed(self, layer: int) -> float:
        return 0.0


def _unit_rate(modes: Modes) -> Wave:
    return _UnitRate(modes.wave.case, modes.wave.order)
