"""A set of files is replaced whole, or not at all."""

import errno
import os
import signal

import pytest
from eddybench.cases import InputError
from eddybench.compare.report.files import write_files


@pytest.mark.parametrize(
    "fault", [OSError(errno.ENOSPC, "No space left on device"), OSError(errno.EROFS, "Read-only"), KeyboardInterrupt()]
)
def test_a_fault_while_writing_leaves_the_earlier_files(tmp_path, monkeypatch, fault):
    write_files(tmp_path, {"a": "earlier", "b": "earlier"})
    calls = iter([None, fault])

    def fsync(_):
        if error := next(calls):
            raise error

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises((InputError, KeyboardInterrupt)):
        write_files(tmp_path, {"a": "later", "b": "later"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "earlier", "b": "earlier"}


def test_an_interrupt_between_two_files_waits(tmp_path, monkeypatch):
    replace, earlier = os.replace, signal.signal(signal.SIGINT, signal.default_int_handler)
    monkeypatch.setattr(os, "replace", lambda *paths: (replace(*paths), signal.raise_signal(signal.SIGINT)))
    try:
        with pytest.raises(KeyboardInterrupt):
            write_files(tmp_path, {"a": "later", "b": "later"})
    finally:
        signal.signal(signal.SIGINT, earlier)
    assert sorted(os.listdir(tmp_path)) == ["a", "b"]


def test_a_real_write_that_runs_out_of_room(process, tmp_path):
    import resource

    def little_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000))

    write_files(tmp_path / "out", {"report.html": "earlier", "mine.txt": "mine"})
    running = process("validate", "linear-carriage", "--order", "1", "--out", "out", preexec_fn=little_room)
    assert "out: cannot be written" in running.communicate()[1] and running.returncode == 2
    assert {path.name: path.read_text() for path in (tmp_path / "out").iterdir()} == {
        "report.html": "earlier",
        "mine.txt": "mine",
    }
