"""Limits, well above real use. Past them input is refused before the memory is taken."""

from .errors import InputError

LAYERS = 200
HARMONICS = 200
BELTS = 720
POLE_PAIRS = 10_000
WAVES = 200_000
SKIN_DEPTHS = 10_000_000
SWEEP_POINTS = 100_000
UNKNOWNS = 3_000_000
STUDY_SOLVES = 100_000
SETTINGS_BYTES = 10 * 2**20
UNPACKED_BYTES = 4 * 2**30


def require_within(count: float, limit: int, what: str) -> None:
    """Refuse `count` of `what` (such as "a.vtu: bytes once unpacked") if it is past `limit`."""
    if count > limit:
        raise InputError(f"{what}: {count:,.0f} is past the limit of {limit:,}")
