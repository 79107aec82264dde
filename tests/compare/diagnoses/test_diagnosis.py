"""A known mistake in the field is named, and a right field gets no diagnosis."""

import numpy as np
import pytest
from eddybench.compare import grade
from pytest import approx
from results import (
    CASE,
    DIAGNOSES,
    LINEAR,
    TRUTH,
    changed,
    each_case,
    files,
    interpolated,
)
from wrong_cases import conductivity, permeability


@each_case
@pytest.mark.parametrize(
    ("factor", "code"),
    [(2**0.5, "rms-amplitude"), (-1, "sign"), (1j, "phase"), (np.exp(0.03j), "phase"), (1.02, "scale"), (1e6, "scale")],
)
def test_a_constant_factor(case, factor, code):
    (study,) = grade(case, changed(interpolated(case), lambda A: factor * A)).studies
    assert (study.verdict, study.diagnoses[0].code) == ("fail", code)
    assert complex(*study.diagnoses[0].evidence["factor"]) == approx(factor, rel=2e-3)


@each_case
@pytest.mark.parametrize(("wrong", "key"), [(conductivity, "conductivity"), (permeability, "permeability")])
@pytest.mark.parametrize("factor", [1.03, pytest.param(0.5, marks=pytest.mark.exhaustive)])
def test_a_wrong_parameter_is_estimated(case, wrong, key, factor):
    (study,) = grade(case, interpolated(wrong(case, factor), order=2)).studies
    evidence = study.diagnoses[0].evidence
    assert study.verdict == "fail"
    assert evidence["parameter"].endswith(key)
    assert evidence["factor"] == approx(factor, rel=3e-3)
    assert ("3.0 % higher" in study.diagnoses[0].message) == (factor == 1.03)


def test_a_wrong_frequency_on_a_moving_rotor():
    case = LINEAR
    (study,) = grade(case, interpolated(case.with_values({"frequency": 51}))).studies
    assert study.verdict == "fail"
    assert {"parameter": "frequency", "factor": approx(1.02, abs=1e-3)} in [found.evidence for found in study.diagnoses]


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("name", ["fault-rms", "fault-conjugate"])
def test_a_gross_mistake_is_named_from_few_files(name, count):
    (study,) = grade(CASE, files(name)[-count:]).studies
    assert (study.verdict, study.diagnoses[0].code) == ("fail", DIAGNOSES[name])


@pytest.mark.parametrize("name", [name for name in TRUTH if not name.startswith("fault")])
def test_no_single_correct_file_gets_a_diagnosis(name):
    assert [grade(TRUTH[name]["case"], file).studies[0].diagnoses for file in files(name)] == [[]] * len(files(name))
