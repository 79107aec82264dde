"""Programs run one at a time beside their caller, and none outlives its block."""

import sys
from contextlib import ExitStack

from eddybench.compare.jobs.lane import Lane, Program
from studies import alive, wait_for

# It fails if another is running, as a solver with one licence would.
ALONE = "os.mkdir('licence'); time.sleep(0.1); os.rmdir('licence')"
HANGS = "open('part', 'w').write(str(os.getpid())); os.rename('part', 'pid'); time.sleep(300)"


def program(folder, code, timeout=60):
    return Program([sys.executable, "-S", "-c", f"import os, time; {code}"], folder / "log", timeout, folder)


def test_no_two_run_at_once(tmp_path):
    with Lane() as lane, ExitStack() as stack:
        endings = [stack.enter_context(lane.queued(program(tmp_path, ALONE))) for _ in range(4)]
        assert [ending().fault for ending in endings] == [None] * 4

    (tmp_path / "licence").mkdir()
    with Lane() as lane, lane.queued(program(tmp_path, ALONE)) as ending:
        assert ending().fault == "exited with status 1"


def test_leaving_stops_the_one_that_runs_and_never_starts_the_next(tmp_path):
    with Lane() as lane:
        with lane.queued(program(tmp_path, HANGS)), lane.queued(program(tmp_path, "os.mkdir('started')")):
            pid = int(wait_for(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text()))
        assert not alive(pid)
    assert not (tmp_path / "started").exists()


def test_the_wait_for_its_turn_does_not_count_against_the_time_limit(tmp_path):
    slow, quick = program(tmp_path, HANGS, timeout=3), program(tmp_path, "pass", timeout=2.5)
    with Lane() as lane, lane.queued(slow) as first, lane.queued(quick) as second:
        assert "time limit of 3 s" in first().fault
        assert second().fault is None
