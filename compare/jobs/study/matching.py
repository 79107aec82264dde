"""Which workers of a Dask cluster would give the very solves that this process asks for."""

from collections.abc import Sequence
from typing import Any

from ....cases import InputError
from . import fingerprint
from .solve import Solve, without

# A note names so many workers for one reason, and counts the rest.
MOST_NAMED = 3


class Workers:
    """The cluster's workers, each of which is checked once, when it is first seen."""

    def __init__(self, client: Any, solves: Sequence[Solve]) -> None:
        self.threads: dict[str, int] = {}  # of each that is there and matches, by its address
        self._client = client
        self._samples = list({solve.inputs: solve for solve in solves}.values())
        self._mismatches: dict[str, str | None] = {}  # of each that was ever seen

    def refresh(self) -> None:
        """Ask the scheduler who is there now."""
        present = self._client.nthreads()
        if joined := [worker for worker in present if worker not in self._mismatches]:
            versions = fingerprint.computing_versions()
            replies = self._client.run(mismatch, versions, self._samples, workers=joined, on_error="return")
            self._mismatches |= {worker: _reason(reply) for worker, reply in replies.items()}
        matching = {worker for worker, reason in self._mismatches.items() if reason is None}
        self.threads = {worker: threads for worker, threads in present.items() if worker in matching}

    @property
    def none_matched(self) -> bool:
        """Whether there have been workers, and each was left out."""
        return bool(self._mismatches) and all(self._mismatches.values())

    def notes(self) -> list[str]:
        """A sentence for each reason that left workers out."""
        by_reason: dict[str, list[str]] = {}
        for worker, reason in sorted(self._mismatches.items()):
            if reason:
                by_reason.setdefault(reason, []).append(worker)
        notes = []
        for reason, workers in by_reason.items():
            named = ", ".join(workers[:MOST_NAMED])
            if len(workers) > MOST_NAMED:
                named += f" and {len(workers) - MOST_NAMED} more"
            subject = f"worker {named}, which" if len(workers) == 1 else f"workers {named}, each of which"
            notes.append(f"Left out: the {subject} {reason}.")
        return notes


def _reason(reply: str | BaseException | None) -> str | None:
    """A worker's own answer, or what its failure to give one means."""
    if not isinstance(reply, BaseException):
        return reply
    cause = f"{type(reply).__name__}: {reply}"
    if isinstance(reply, OSError):
        return f"cannot be reached ({cause})"
    return f"cannot load this version of eddybench ({cause})"


async def mismatch(versions: dict[str, str], samples: list[Solve]) -> str | None:
    """On a worker: how it differs from the client, or None. A thread reads the files, so that it stays in touch."""
    import asyncio  # slow to load, and only a cluster needs it

    return await asyncio.to_thread(_mismatch, versions, samples)


def _mismatch(versions: dict[str, str], samples: list[Solve]) -> str | None:
    own = fingerprint.computing_versions()
    if differing := [name for name in versions if own.get(name) != versions[name]]:
        differences = [f"{name} {own.get(name)} in place of {versions[name]}" for name in differing]
        return f"has another version ({', '.join(differences)})"
    if fingerprint.product() != samples[0].product:
        return "has another version of eddybench's source, or was started before an upgrade"
    for solve in samples:
        try:
            if solve.inputs_here() != solve.inputs:
                return f"has other files or programs for {solve.solver.name}"
        except InputError as error:
            return f"lacks a file or program of {solve.solver.name} ({without(solve.folder, str(error))})"
    return None
