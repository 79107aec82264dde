"""The errors that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches

# A word is suggested if at least this share of the two words' letters match.
SIMILAR = 0.5


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place and the cause."""


class RuleError(ValueError):
    """A broken rule, with the key to mend."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(f"{key}: {cause}")


def require(holds: object, key: str, cause: str) -> None:
    """Raise a `RuleError` at a case's `key` unless the rule holds."""
    if not holds:
        raise RuleError(key, cause)


def nearest(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or all of them."""
    known = list(known)
    close = get_close_matches(word, known, n=1, cutoff=SIMILAR)
    if close:
        return f"did you mean '{close[0]}'?"
    return f"known: {', '.join(known)}"
