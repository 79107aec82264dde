"""Local processes and a Dask cluster: the same numbers, whatever is killed."""

import importlib.util
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from eddybench.cases import InputError
from eddybench.compare import run_study
from eddybench.compare.jobs.study import cluster
from paths import ROOT
from studies import alive, numbers, study_file, wait_for, with_stand_in

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals")
TUTORIAL_SOLVER = ROOT / "examples" / "tutorial_solver.py"
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def mixed_study(folder):
    return with_stand_in(folder, {"name": "scikit-fem"}, families=["gmsh"])


@pytest.fixture(scope="module")
def one_job(tmp_path_factory):
    folder = tmp_path_factory.mktemp("one-job")
    study = run_study(mixed_study(folder), folder)
    assert study.verdict == "pass"
    return numbers(json.loads(study.to_json()))


def test_two_jobs_give_the_same_numbers_though_a_worker_is_killed(tmp_path, one_job):
    path = mixed_study(tmp_path)
    (tmp_path / "kill1").touch()
    assert numbers(json.loads(run_study(path, tmp_path, jobs=2).to_json())) == one_job
    assert not (tmp_path / "kill1").exists()


def test_a_solve_that_always_kills_its_worker_fails_alone(tmp_path):
    path = with_stand_in(tmp_path, levels=2)
    (tmp_path / "kill0-always").touch()
    first, second = run_study(path, tmp_path, jobs=2).ladders[0].levels
    assert "worker died 2 times" in first.failure and second.errors


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_a_stopped_run_leaves_no_process_and_resumes(tmp_path, process, one_job, stop, status):
    path, out = mixed_study(tmp_path), tmp_path / "eddybench-study"
    (tmp_path / "hang2").touch()
    run = process("study", path, "--jobs", 2, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    wait_for(lambda: (tmp_path / "hanging").exists() and len(list(out.glob("store/*.json"))) == 5)
    children = [int(pid) for pid in (tmp_path / "hanging").read_text().split()]
    assert all(map(alive, children))
    run.send_signal(stop)
    run.communicate(timeout=30)  # every worker holds its standard error open
    assert run.returncode == status and not (out / "report.html").exists()
    wait_for(lambda: not any(map(alive, children)))

    (tmp_path / "hang2").unlink()
    resumed = run_study(path, out)
    assert resumed.solves == {"solved": 1, "stored": 5, "failed": 0}
    assert numbers(json.loads(resumed.to_json())) == one_job


@pytest.fixture
def dask(tmp_path):
    """Starts parts of a cluster on loopback."""
    if not importlib.util.find_spec("distributed"):
        (pytest.fail if os.environ.get("EDDYBENCH_REQUIRE_ALL") == "1" else pytest.skip)("dask is not installed")
    started = []

    def start(*words, env=None):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        command = [sys.executable, "-m", "dask", *words, *LOOPBACK]
        started.append(subprocess.Popen(command, cwd=tmp_path, env=env, **quiet))
        return started[-1]

    yield start
    for child in started:
        child.kill()
        child.wait()


def address_in(path):
    return json.loads(wait_for(lambda: path.exists() and path.read_text().strip().endswith("}") and path.read_text()))[
        "address"
    ]


def test_a_cluster_gives_the_same_numbers_though_a_worker_is_killed(tmp_path, dask, cli, monkeypatch, one_job):
    scheduler = dask("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
    address = address_in(tmp_path / "scheduler.json")
    assert address.startswith("tcp://127.0.0.1:")
    workers = [dask("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", ".") for _ in range(2)]
    path = mixed_study(tmp_path)
    (tmp_path / "kill1").touch()
    outcome = cli("study", path, "--scheduler", address, "--json")
    assert outcome.status == 0, outcome.stderr
    assert numbers(outcome.json) == one_job
    assert {worker.poll() for worker in workers} == {None, -signal.SIGKILL}

    def kill_the_scheduler_during_a_solve():
        wait_for((tmp_path / "hanging").exists)
        scheduler.kill()
        os.kill(int((tmp_path / "hanging").read_text().split()[0]), signal.SIGKILL)

    (tmp_path / "hang0").touch()
    monkeypatch.setattr(cluster, "CONNECTING", 2)  # the client tries that long to connect again
    with ThreadPoolExecutor() as threads:
        killing = threads.submit(kill_the_scheduler_during_a_solve)
        outcome = cli("study", path, "--scheduler", address, "--out", "other")
    killing.result()
    assert outcome.status == 2 and "the connection was lost" in outcome.stderr


def test_the_suite_runs_on_a_cluster(tmp_path, dask, cli):
    dask("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
    address = address_in(tmp_path / "scheduler.json")
    dask("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", ".")
    shutil.copy(TUTORIAL_SOLVER, tmp_path / "solver.py")
    arguments = ["suite", "--run", "{python} solver.py {mesh} {result} {case}", "--features", "motion", "--json"]
    here, there = (cli(*arguments, *more).json["features"] for more in ([], ["--scheduler", address]))
    assert [(each["verdict"], each["reason"]) for each in there] == [(each["verdict"], each["reason"]) for each in here]
    assert there[0]["verdict"] == "pass"


def finding_first(folder, name, text):
    """An environment in which Python finds this file before what is installed."""
    (folder / name).parent.mkdir(parents=True)
    (folder / name).write_text(text)
    return os.environ | {"PYTHONPATH": str(folder)}


def with_version(folder, package, version):
    return finding_first(folder, f"{package}-{version}.dist-info/METADATA", f"Name: {package}\nVersion: {version}\n")


def without_eddybench(folder):
    return finding_first(folder, "eddybench/__init__.py", "raise ModuleNotFoundError('no eddybench')")


def test_only_the_workers_that_match_are_used(tmp_path, dask, monkeypatch):
    dask("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
    address = address_in(tmp_path / "scheduler.json")
    from distributed import Client

    worker = ("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", ".")
    dask(*worker, env=with_version(tmp_path / "other", "scikit_fem", "0.1"))
    dask(*worker, env=without_eddybench(tmp_path / "bare"))
    path = study_file(tmp_path)
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2)
    with monkeypatch.context() as patch, pytest.raises(InputError, match=r"no worker can be used.*scikit-fem 0\.1"):
        patch.setattr(cluster, "WITHOUT_MATCH", 0)
        run_study(path, tmp_path, scheduler=address)

    monkeypatch.setattr(cluster, "WITHOUT_MATCH", cluster.WITHOUT_WORKERS)
    dask(*worker, env=with_version(tmp_path / "patched", "matplotlib", "3.9.99"))  # it joins during the study
    study = run_study(path, tmp_path, scheduler=address)
    assert study.verdict == "pass" and study.solves == {"solved": 3, "stored": 0, "failed": 0}
    assert len(study.notes) == 2
    assert "has another version (scikit-fem 0.1 in place of" in str(study) and "cannot load this version" in str(study)


def test_a_scheduler_without_eddybench(tmp_path, dask):
    dask("scheduler", "--port", "0", "--scheduler-file", "scheduler.json", env=without_eddybench(tmp_path / "bare"))
    with pytest.raises(InputError, match=r"the scheduler cannot load eddybench .*no eddybench"):
        run_study(study_file(tmp_path), tmp_path, scheduler=address_in(tmp_path / "scheduler.json"))


@contextmanager
def closed_port():
    with socket.socket() as held:  # bound, so that nothing else can listen there
        held.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{held.getsockname()[1]}"


def test_an_unreachable_scheduler(tmp_path, dask, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECTING", 0.3)
    with closed_port() as address, pytest.raises(InputError, match="no Dask scheduler can be reached"):
        run_study(study_file(tmp_path), tmp_path, scheduler=address)


def test_a_scheduler_without_workers(tmp_path, dask, monkeypatch):
    monkeypatch.setattr(cluster, "WITHOUT_WORKERS", 0)
    dask("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
    with pytest.raises(InputError, match="has had no worker"):
        run_study(study_file(tmp_path), tmp_path, scheduler=address_in(tmp_path / "scheduler.json"))
