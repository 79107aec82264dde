"""Every command and example of the manual runs, and every link leads somewhere."""

import importlib.util
import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from eddybench.cases import bundled_cases, limits, load_case
from eddybench.compare.jobs.suite.features import FEATURES
from optional import require
from paths import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    return re.findall(r"(?ms)^```(python|sh|toml)\n(.*?)^```", page.read_text("utf-8"))


def needs_ngsolve(command):
    scripts = re.findall(r"examples/[\w/]+\.py", command)
    return any(re.search(r"(?m)^import ngsolve", (ROOT / script).read_text("utf-8")) for script in scripts)


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_blocks_run_in_order(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for language, text in blocks(page):
        if language == "sh" and needs_ngsolve(text):
            require(importlib.util.find_spec("ngsolve"), "NGSolve")
        if language == "toml":
            (tmp_path / "block.toml").write_text(text, "utf-8")
            if "geometry" in tomllib.loads(text) and "format" not in tomllib.loads(text):
                assert load_case(tmp_path / "block.toml").layers
            continue
        command = [sys.executable, "-W", "error", "-c", text] if language == "python" else ["bash", "-ec", text]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=600)
        assert done.returncode == 0, f"{text}\n{done.stdout}\n{done.stderr}"


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\(([^)#:]*)(?:#([^)]*))?\)", re.sub(r"(?s)```.*?```|`.*?`", "", page.read_text("utf-8"))
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-")) for heading in headings]


def test_the_stated_limits_are_the_products():
    section = (ROOT / "docs" / "cases.md").read_text("utf-8").partition("## Limits")[2]
    for name, value in vars(limits).items():
        if name.isupper():
            forms = (f"{value:,}", f"{value // 2**20} MiB", f"{value // 2**30} GiB")
            assert any(re.search(rf"(?<![\d,]){form}(?![\d]|,\d)", section) for form in forms), name


def test_the_gallery_shows_every_case():
    shown = re.findall(r"pictures/(.*?)\.png", (ROOT / "docs" / "gallery.md").read_text("utf-8"))
    assert sorted(shown) == sorted([*bundled_cases(), *(feature.case for feature in FEATURES)])


def test_the_readme_shows_what_its_command_prints(cli):
    command, *lines = re.search(r"(?ms)^\$ eddybench (.*?)^```", PAGES[0].read_text("utf-8"))[1].splitlines()
    solver = shlex.join([sys.executable, str(ROOT / "examples")])
    printed = cli(*(word.replace("python examples", solver) for word in shlex.split(command))).stdout
    for line in lines:
        assert line.removesuffix("…") in printed.replace(Path(sys.executable).name, "python")
