"""Seeded property tests of the parsers of study files and of `--vary`."""

import random

import pytest
from eddybench.cases import InputError
from eddybench.compare.jobs.study.settings import read_settings
from eddybench.compare.jobs.sweeping import parse_range
from fuzz_settings import mutated
from hypothesis import given
from hypothesis import strategies as st
from paths import ROOT

STUDIES = sorted((ROOT / "examples" / "studies").glob("*.toml"))


@pytest.mark.parametrize("study", STUDIES, ids=lambda path: path.stem)
def test_a_damaged_study_gives_settings_or_a_message(study, tmp_path):
    rng = random.Random(0)
    path = tmp_path / "damaged.toml"
    for _ in range(100):
        path.write_text(mutated(study.read_text("utf-8"), rng), "utf-8")
        try:
            assert read_settings(path).format == 1
        except InputError as error:
            assert "damaged.toml" in str(error)


@given(st.floats(-1e20, 1e20), st.floats(-1e20, 1e20), st.integers(2, 50))
def test_a_range_reads_back(first, last, count):
    key, values = parse_range(f"speed={first}:{last}:{count}")
    assert (key, values[0], values[-1], len(values)) == ("speed", first, last, count)


@given(st.text("speed=:0123.-einfa", max_size=16))
def test_any_range_gives_values_or_a_message(text):
    try:
        assert parse_range(text)[1]
    except InputError as error:
        assert "--vary" in str(error)
