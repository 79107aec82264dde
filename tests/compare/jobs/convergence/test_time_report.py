"""The report of a run in time, whatever of its step, its scheme and its curves is known."""

import csv
import json
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from eddybench.analytic import solve_exact
from eddybench.compare import Report, validate
from eddybench.compare.jobs.convergence import plots, time_plots
from pytest import approx


@pytest.fixture(scope="module")
def report():
    return validate("cylinder-switch-on", orders=[1])


def with_timings(study, **changes):
    return replace(study, levels=[replace(level, timing=replace(level.timing, **changes)) for level in study.levels])


def test_text_has_both_errors_and_their_orders(report):
    text = str(report)
    assert "cylinder-switch-on, order 1, bdf2" in text
    assert "step (s) space error time error" in " ".join(text.split())
    orders = [line.split()[1:] for line in text.splitlines() if line.startswith("order")]
    assert [[round(float(order)) for order in row] for row in orders] == [[2, 1], [2, 2]]


def test_files(report, tmp_path):
    page = report.write(tmp_path).read_text()
    assert "The machine. The exact flux lines" in page
    assert "Torque and loss against time" in page
    assert "The error in space and in time" in page

    euler, bdf2 = json.loads((tmp_path / "report.json").read_text())["studies"]
    assert (euler["order_in_time"], bdf2["order_in_time"], bdf2["order_in_space"]) == approx((1, 2, 2), abs=0.1)
    coarse, fine = (level["time"] for level in bdf2["levels"][:2])
    assert list(fine) == ["first", "last", "count", "scheme", "step", "space_error", "time_error"]
    assert fine["step"] == coarse["step"] / 2

    rows = csv.DictReader((tmp_path / "report.csv").read_text().splitlines())
    assert len({row["solver"] for row in rows if row["quantity"] == "time_error"}) == 2

    report.write_junit(tmp_path / "junit.xml")
    names = [case.get("name") for case in ElementTree.parse(tmp_path / "junit.xml").iter("testcase")]
    assert names == ["cylinder-switch-on, order 1, backward-euler", "cylinder-switch-on, order 1, bdf2"]


def test_the_real_field_is_mapped_at_the_last_time(report):
    study = report.studies[1]
    picture = study.picture
    centres = np.concatenate([chunk.mean(axis=1) for chunk in picture.outlines])
    last = solve_exact(study.case).at(study.timings[-1].last).fields(centres, picture.layers).B
    assert np.median(picture.field / np.linalg.norm(last, axis=1)) == approx(1, abs=0.02)
    assert 0 < np.median(picture.error / picture.field) < 0.1


def test_phasors_have_no_time():
    study = validate("cylinder-wide-gap", orders=[1], levels=1).studies[0].to_dict()
    assert (study["order_in_space"], study["order_in_time"], study["levels"][0]["time"]) == (None, None, None)


def test_nothing_is_known_but_the_times(report, tmp_path):
    study = with_timings(report.studies[0], scheme=None, step=None, space_error=None, time_error=None, curves={})
    rates = {name: study.rates[name] for name in "ABJ"}
    study = replace(study, rates=rates, order_in_space=None, order_in_time=None, expected_orders={}, family=None)
    assert time_plots.against_time(study) == time_plots.orders(study) == []
    assert "from (s)" in Report([study]).write(tmp_path).read_text()


def test_one_mesh_is_drawn_against_the_step(report):
    study = report.studies[0]
    levels = [replace(level, h=0.01, cells=100) for level in study.levels]
    study = replace(study, levels=levels, expected_rates={}, order_in_space=None)
    assert not study.raises_order
    assert study.fields == ["A", "B", "J"]
    assert [image.caption for image in plots.convergence(study)] == ["Errors against the time step, on one mesh."]
    assert time_plots.orders(study)[0].caption.startswith("The error in time,")
