"""Case files: what is refused, and what is read the same however it was saved."""

import json
import re

import numpy as np
import pytest
from eddybench.cases import MU0, Case, InputError, bundled_cases, load_case
from eddybench.cases.assignments import parse_assignments
from eddybench.cases.toml import parse_toml
from eddybench.cases.values import as_complex
from hypothesis import given, settings
from hypothesis import strategies as st
from paths import ROOT

BUNDLED = ROOT / "cases" / "bundled"
TEXT = (BUNDLED / "cylinder-wide-gap.toml").read_text().replace("Wide gap", "Läufer – 5 µm")


def saved(tmp_path, content):
    path = tmp_path / "mine.toml"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


@pytest.mark.parametrize("name", bundled_cases())
def test_a_case_survives_json(name):
    case = load_case(name)
    assert Case(**json.loads(json.dumps(case.to_dict()))) == case


@pytest.mark.parametrize(
    ("old", "new", "key", "cause"),
    [
        ("outer = 0.06", "outer = 0.04", "layers.gap.outer", "greater than 0.05"),
        ("inner = 0.02", "inner = -0.02", "inner", "negative"),
        ("frequency = 20", "frequency = nan", "frequency", "finite"),
        ("frequency = 20", "frequency = -20", "frequency", "negative"),
        ("frequency = 20", "frequency = true", "frequency", "number"),
        ("frequency = 20", "frequency = 1e300", "frequency", "out of range"),
        ("frequency = 20", "frequency = 1e20", "layers.rotor", "skin depths"),
        ("frequency = 20", "", "frequency", "required"),
        ("frequency = 20", "frequncy = 20", "frequncy", "did you mean 'frequency'"),
        ("frequency = 20", "frequency = 20\nFrequency = 2", "Frequency", "twice"),
        ("frequency = 20", "frequency = 1,000", "line 3", "decimals or thousands"),
        ("frequency = 20", "frequency = 20\nwavenumber = 3", "wavenumber", "does not apply"),
        ("pole_pairs = 2", "pole_pairs = 1.5", "pole_pairs", "whole"),
        ("pole_pairs = 2", "pole_pairs = 0", "pole_pairs", "must be 1 to"),
        ("3.0e6", "-3.0e6", "layers.rotor.conductivity", "negative"),
        ("conductivity", "conductivty", "layers.rotor.conductivty", "did you mean 'conductivity'"),
        ("[0.1, 0.01]", "[0.1, 0.5]", "layers.rotor.reluctivity", "positive definite"),
        ("[0.1, 0.01]", '[0.1, "0.3j"]', "layers.rotor.reluctivity", "positive definite"),
        ("[0.1, 0.01]", "[0.1]", "layers.rotor.reluctivity", "2×2"),
        ("[0.1, 0.01]", '[0.1, "1/0"]', "layers.rotor.reluctivity", "number"),
        ("3.0e6", "3.0e6\npermeability = 3", "layers.rotor", "both"),
        ("outer = 0.06", "outer = 0.06\nconductivity = 1", "layers.gap.conductivity", "must not conduct"),
        ("outer = 0.06", 'outer = 0.06\npermeability = "2-1j"', "layers.gap.permeability", "Hermitian"),
        ('"gap"', '"rotor"', "layers.rotor.name", "two layers"),
        ('"cylinder"', '"cube"', "geometry", "'linear', 'cylinder' or 'sphere'"),
        ("mmf = 1000", "mmf = 1000\nband = [10, 20]", "stator.band", "only to a sphere"),
        ("mmf = 1000", "mmf = 1000\nharmonics = [{order = 1, mmf = 2}]", "stator.harmonics", "fundamental"),
        ("mmf = 1000", "harmonics = []", "stator.mmf", "required"),
        ("inner = 0.02", 'exterior = "open"', "stator.mmf", "iron bore"),
        ("inner = 0.02", "rotor.mmf = 3", "rotor.mmf", "inner must be above 0"),
        ("inner = 0.02", "inner = 0.02\nrotor.mmf = 3\nspeed = 0", "speed", "62.83185307"),
        ("title", "My machine\ntitle", "line 1", "with #"),
    ],
)
def test_an_impossible_case_is_refused(tmp_path, old, new, key, cause):
    assert old in TEXT
    with pytest.raises(InputError, match=f"mine.toml: {re.escape(key)}: .*{re.escape(cause)}"):
        load_case(saved(tmp_path, TEXT.replace(old, new, 1)))


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("sphere-latitude", {"model": "maxwell"}, "needs a diagonal tensor"),
        ("sphere-latitude", {"stator.band": [100, 20]}, "rising colatitudes"),
        ("sphere-thin-shell", {"stator.degree": 2}, "at least 3"),
        ("sphere-maxwell", {"length": 1}, "does not apply"),
        ("linear-aluminium-on-iron", {"frequency": 1e20}, "skin depths"),
        ("team30-single-phase", {"layers.winding.belts.1.phase": 0}, "add up to zero"),
        ("team30-single-phase", {"layers.winding.conductivity": 1}, "stranded"),
        ("team30-single-phase", {"layers.stator.stationary": False}, "must be true"),
        ("cylinder-wide-gap", {"layers.roter.outer": 1}, "did you mean 'rotor'"),
        ("cylinder-wide-gap", {"frequency.x": 1}, "no parts"),
        ("cylinder-wide-gap", {"stator.harmonics": [{"order": 2 + n, "mmf": 1} for n in range(201)]}, "limit of 200"),
        ("cylinder-wide-gap", {"layers": [{"name": f"l{n}", "outer": 1 + n} for n in range(201)]}, "limit of 200"),
        ("cylinder-wide-gab", {}, "did you mean 'cylinder-wide-gap'"),
        ("absent.toml", {}, "cannot be read"),
    ],
)
def test_impossible_changes_are_refused(name, values, cause):
    with pytest.raises(InputError, match=cause):
        load_case(name, values)


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace(" = ", "\t=\t").replace("\n", "\n\n"),
        TEXT.replace("3.0e6", "3.0D+06").replace("[0.1,", "[1.d-1,"),
        TEXT.replace("outer = 0.05", "outer = 0,05  # m").replace("3.0e6", "3,0E6"),
        TEXT.replace("0.02\n", ".02\n").replace("= 20\n", "= 20.\n"),
        TEXT.replace("frequency", "Frequency").replace("cylinder", "CYLINDER").replace("[stator]", "[Stator]"),
        TEXT.replace("[[layers]]", "[[Layers]]"),
        TEXT.replace("0.0625", '"1/16"').replace("0.01]", '"0.01 + 0i"]'),
    ],
)
def test_a_file_as_people_save_it(tmp_path, content):
    expected = load_case(saved(tmp_path, TEXT))
    assert load_case(saved(tmp_path, content)) == expected


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "empty"), (b"\0\1\2\0\0\xff", "binary"), ("a = " + "[" * 5000, "TOML")]
)
def test_what_is_no_case_file(tmp_path, content, cause):
    with pytest.raises(InputError, match=f"mine.toml.*{cause}"):
        load_case(saved(tmp_path, content))


@pytest.mark.parametrize(("title", "encoding"), [("Ротор", "cp1251"), ("回転子の表示", "cp932")])
def test_an_unknown_code_page_keeps_the_numbers_and_says_so(tmp_path, caplog, title, encoding):
    case = load_case(saved(tmp_path, TEXT.replace("Läufer – 5 µm", title).encode(encoding)))
    assert case.layers == load_case("cylinder-wide-gap").layers
    assert "mine.toml: line 1 is not UTF-8" in caplog.text


def test_set():
    texts = ["speed=200", "layers.rotor.permeability=[20, 10]", "layers.1.outer=0.07", "title=12", "Stator.MMF=1/4"]
    case = load_case("cylinder-wide-gap", parse_assignments(texts))
    assert (case.speed, case.edges[-1], case.title, case.stator.mmf) == (200, 0.07, "12", 0.25)
    assert case.layers[0].nu * MU0 == pytest.approx(np.diag([0.05, 0.1]))
    with pytest.raises(InputError, match="KEY=VALUE"):
        parse_assignments(["speed"])


def test_a_permeability_matrix_is_inverted():
    layer = load_case("cylinder-wide-gap", {"layers.rotor.permeability": [[10, "1+2i"], ["1-2i", 20]]}).layers[0]
    assert layer.nu @ np.array([[10, 1 + 2j], [1 - 2j, 20]]) * MU0 == pytest.approx(np.eye(2))
    assert layer.hermitian


def test_the_gap_may_be_marked_stationary():
    case = load_case("team30-three-phase")
    marked = case.with_values({"layers.gap.stationary": True})
    assert marked.gap == case.gap == 2


def test_only_a_radius_ends_at_zero():
    linear = load_case("linear-aluminium-on-iron", {"inner": -0.01})
    assert not linear.solid
    assert not linear.with_values({"inner": 0}).solid
    assert load_case("cylinder-wide-gap", {"inner": 0}).solid


@given(st.complex_numbers(min_magnitude=1e-20, max_magnitude=1e20))
def test_numbers_read_back(number):
    assert as_complex(f"{number.real!r}{number.imag:+}i".replace("e", "D")) == number


@given(st.floats(-1e20, 1e20), st.text(st.characters(codec="utf-8", exclude_categories=["Cc"], exclude_characters="'")))
def test_respelling_numbers_leaves_text_alone(number, text):
    written = f"a = {number:.16e}".replace("e", "d") + f"\nb = '{text}'  # 1,5"
    assert parse_toml(written, "file") == {"a": number, "b": text}


@settings(max_examples=300)
@given(st.integers(0, len(TEXT)), st.integers(0, 6), st.text('0123456789.,-+e"[]{}=\n#aj/', max_size=5))
def test_a_damaged_file_gives_a_case_or_a_message(tmp_path_factory, place, cut, insert):
    path = saved(tmp_path_factory.getbasetemp(), TEXT[:place] + insert + TEXT[place + cut :])
    try:
        assert load_case(path).layers
    except InputError as error:
        assert str(path) in str(error)


@given(
    st.sampled_from(["speed", "layers", "layers.0", "stator", "stator.band", "layers.gap.belts", "x.y"]),
    st.text(max_size=12),
)
def test_any_assignment_gives_a_case_or_a_message(key, text):
    try:
        assert load_case("sphere-latitude", parse_assignments([f"{key}={text}"])).layers
    except InputError as error:
        assert "sphere-latitude" in str(error)
