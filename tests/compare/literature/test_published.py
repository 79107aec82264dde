import csv
import json
import re
import shutil
from dataclasses import replace

import numpy as np
import public_surface
import pytest
from eddybench import compare
from eddybench.analytic import solve_transient
from eddybench.cases import load_case
from eddybench.compare.literature import figures as published_figures
from eddybench.compare.literature import record as published_record
from eddybench.compare.literature import spalek as published_spalek
from eddybench.compare.literature import team30 as published_team30
from eddybench.compare.literature.figures import PublishedFigure, quotient, to_its_digits
from eddybench.compare.literature.formulas import printed_time_constant

pytestmark = pytest.mark.slow

WRONG_TORQUES = [f"team30-single-phase-{speed}-torque" for speed in ("39.79351", "79.58701", "119.3805")]


@pytest.fixture(scope="session")
def record():
    return compare.published()


@pytest.fixture
def quick(record, monkeypatch):
    """Reuses the slow parts: TEAM 30a, the small-slip claims and the curves."""
    claims, three, single = (
        next(section for section in record.sections if section.source.endswith(ending))
        for ending in ("6 and 13", "three-phase", "single-phase")
    )
    charts = record.charts
    monkeypatch.setattr(published_record, "team30_section", {"3": three, "1": single}.get)
    monkeypatch.setattr(published_spalek, "_small_slip", lambda: claims)
    monkeypatch.setattr(published_record, "charts", lambda: charts)


@pytest.fixture
def data(tmp_path, monkeypatch):
    """A copy of the printed figures, to plant mistakes in."""
    folder = shutil.copytree(published_figures.DATA, tmp_path / "data")
    monkeypatch.setattr(published_figures, "DATA", folder)
    return folder


def rewrite(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def keys_with(record, outcome):
    return [key for key, figure in record.figures.items() if figure.outcome == outcome]


def test_the_outcomes(record):
    assert keys_with(record, "differs") == ["example-2-force", "shell-time-constant", *WRONG_TORQUES]
    assert keys_with(record, "agrees once scaled") == ["fig-2-force", "fig-2-lorentz"]
    assert keys_with(record, "cannot be checked") == ["fig-11-torque", "fig-12-active", "fig-12-reactive"]
    assert all(figure.note for figure in record.figures.values() if figure.outcome != "agrees")
    assert record.verdict == "pass"


def test_every_printed_figure_is_compared_once(record):
    assert len(record.figures) == sum(len(section.figures) for section in record.sections)
    assert {*published_figures.printed_values(), *record.exceptions} <= set(record.figures)
    assert sum(key.startswith("team30") for key in record.figures) == 17 * 4
    assert "exact" not in (published_figures.DATA / "team30a.csv").read_text()


def test_finite_elements_side_with_the_series_against_the_table(record):
    for figure in map(record.figures.get, WRONG_TORQUES):
        assert figure.note.endswith("nearer the series.")
        assert float(re.search(r"is (\S+) by", figure.note)[1]) == pytest.approx(figure.computed, rel=2e-5)


@pytest.mark.parametrize(
    ("text", "computed", "scale", "outcome"),
    [
        ("3.50", 3.504, None, "agrees"),
        ("3.50", 3.506, None, "differs"),
        ("3.5", 3.506, None, "agrees"),
        ("-0.008", 0.008, None, "differs"),
        ("3.50", 7.0, 0.5, "agrees once scaled"),
        ("3.50", 3.5, 0.5, "differs"),
        ("3.50", float("nan"), None, "differs"),
        ("3.50", None, None, "cannot be checked"),
    ],
)
def test_an_outcome_follows_from_the_two_values(text, computed, scale, outcome):
    figure = PublishedFigure("key", "quantity", to_its_digits(text), computed, scale)
    assert figure.outcome == outcome
    json.dumps(figure.to_dict(), allow_nan=False)


def test_a_quotient_carries_the_rounding_of_both_parts():
    ratio = quotient(to_its_digits("1.309"), to_its_digits("1.238"))
    assert ratio.is_met_by(1.3094 / 1.2376)
    assert not ratio.is_met_by(1.310 / 1.237)


def test_no_agreement_survives_a_wrong_computed_value(record):
    for figure in record.figures.values():
        if figure.outcome.startswith("agrees"):
            assert replace(figure, computed=0.75 * figure.computed - 0.1).outcome == "differs", figure.key


def test_a_wrong_printed_digit_fails_the_command(cli, quick, data, monkeypatch):
    monkeypatch.setattr(published_record, "charts", list)
    rewrite(data / "published.toml", '"12.612"', '"12.613"')
    run = cli("published", "--json")
    changed = [(one["key"], one["outcome"]) for one in run.json["figures"] if one["outcome"] != one["on_record"]]
    assert (run.status, run.json["verdict"], changed) == (1, "fail", [("fig-5-torque", "differs")])


def test_a_wrong_team_figure_differs(data):
    rewrite(data / "team30a.csv", "1179.541", "1180.541")
    rows = (data / "team30a.csv").read_text().splitlines()
    (data / "team30a.csv").write_text("\n".join(row for row in rows if row.startswith(("phases", "3,200,"))))
    outcomes = [figure.outcome for figure in published_team30.team30_section("3").figures]
    assert outcomes == ["agrees", "agrees", "differs", "agrees"]


def test_a_solver_with_a_wrong_conductivity_fails(quick, monkeypatch):
    solve = published_spalek.solve_exact

    def faulty(name):
        case = load_case(name)
        return solve(case.with_values({"layers.0.conductivity": 1.01 * case.layers[0].conductivity}))

    monkeypatch.setattr(published_spalek, "solve_exact", faulty)
    found = compare.published()
    assert found.verdict == "fail"
    assert {"fig-5-torque", "table-5-a-torque", "fig-2-force"} <= set(keys_with(found, "differs"))
    assert 'differs, but "agrees" is on record' in found.to_text()


def test_the_record_decides_the_verdict_and_never_an_outcome(quick, data):
    rewrite(data / "published.toml", "[on_record]", '[on_record]\nfig-5-torque = "differs"')
    assert [(one.key, one.outcome) for one in compare.published().unexpected] == [("fig-5-torque", "agrees")]


def test_the_small_slip_claim_fails_if_one_of_its_slips_is_large(monkeypatch):
    monkeypatch.setattr(published_spalek, "SMALL_SLIPS", (0.01, 0.5))
    for sphere in ("FIG_13_LATITUDE", "FIG_13_MAXWELL"):  # which are slow
        monkeypatch.setattr(published_spalek, sphere, published_spalek.FIG_6_CYLINDER)
    assert published_spalek.torque_ratio(published_spalek.FIG_6_CYLINDER, 0.01) > 1
    assert published_spalek._small_slip().figures[0].outcome == "differs"


@pytest.mark.parametrize(("radius", "degree"), [(0.5, 3), (0.9, 5), (0.999, 3)])
def test_one_sign_corrects_the_printed_time_constant(radius, degree):
    case = load_case("sphere-thin-shell", {"inner": radius, "stator.degree": degree})
    true = solve_transient(case, ([0, 1], [0, 0]), [0]).time_constants[0].seconds
    assert printed_time_constant(case, image_sign=1) == pytest.approx(true, rel=1e-10)
    assert printed_time_constant(case) < min(0.995 * true, 0.25)


def test_the_team_curves_pass_through_the_points(record):
    panels = [panel for chart in record.charts if chart.name.startswith("team30") for panel in chart.panels]
    assert len(panels) == 8
    for line, points in (panel.lines for panel in panels):
        assert np.interp(points.x, line.x, line.y) == pytest.approx(points.y, abs=0.02 * np.abs(points.y).max())


def test_the_command_and_its_files(cli, quick, record, tmp_path):
    run, folder = cli("published"), tmp_path / "eddybench-report"
    assert run.status == 0
    page, markdown = ((folder / f"published.{kind}").read_text(encoding="utf-8") for kind in ("html", "md"))
    for text in (run.stdout, page, markdown):
        for words in ("TEAM 34 style", "is not a solution of Maxwell", "Misprint", "Wells-Group", "12.6120953"):
            assert words in text
    assert re.findall(r'<img [^>]*src="(\w+):', page) == ["data"] * len(record.charts)
    assert [(folder / name).is_file() for name in re.findall(r"\]\((\S+png)\)", markdown)] == [True] * 5
    assert json.loads((folder / "published.json").read_text()) == record.to_dict()
    with open(folder / "published.csv", encoding="utf-8", newline="") as table:
        assert [row["key"] for row in csv.DictReader(table)] == list(record.figures)
    assert all(path.name.startswith("published.") for path in folder.iterdir())
    assert sum(path.stat().st_size for path in folder.iterdir()) < 500_000


def test_a_folder_that_cannot_be_written_is_refused(cli, tmp_path):
    (tmp_path / "taken").write_text("")
    run = cli("published", "--out", "taken/report")
    assert run.status == 2
    assert "cannot be written" in run.stderr


def test_the_released_json_keys_remain(quick, cli):
    released = public_surface.released("published: ")
    assert released
    assert released - public_surface.keys_of("published", cli("published", "--json").json) == set()
