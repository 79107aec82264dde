"""The one record of a level."""

import inspect
import pickle

import pytest
from eddybench.compare import Level, grade, validate
from paths import SOLVER_OUTPUT

POSITIONAL = ["h", "cells", "values", "errors", "layer_errors", "unknowns", "seconds", "source"]


def test_the_positional_fields_and_the_keys_are_stable():
    parameters = inspect.signature(Level).parameters.values()
    assert [each.name for each in parameters if each.kind != each.KEYWORD_ONLY] == POSITIONAL
    level = Level(0.1, 8, {"loss": 2.0}, {"A": 0.5}, {"gap": {"A": 0.25}}, 9, 1.5, "a.vtu")
    assert list(level.to_dict().items()) == [
        ("h", 0.1),
        ("cells", 8),
        ("unknowns", 9),
        ("seconds", 1.5),
        ("source", "a.vtu"),
        ("values", {"loss": 2.0}),
        ("errors", {"A": 0.5}),
        ("layers", {"gap": {"errors": {"A": 0.25}}}),
        ("twin", None),
    ]


def test_under_a_band_B_is_graded_by_its_interior_error():
    level = Level(0.1, 8, {"loss": 2.0}, {"A": 0.5, "B": None, "B_interior": 0.25, "loss": 0.1}, {})
    assert level.field_errors == {"A": 0.5, "B": 0.25}


@pytest.mark.parametrize(
    "job",
    [
        lambda: grade("cylinder-wide-gap", SOLVER_OUTPUT / "ngsolve-p2-curved" / "level0.vtu"),
        lambda: validate("cylinder-wide-gap", orders=[2], levels=1, family="structured"),
    ],
    ids=["grade", "validate"],
)
def test_a_reported_level_holds_its_order_and_no_samples(job):
    (study,) = job().studies
    (level,) = study.levels
    assert isinstance(level, Level)
    assert level.order == 2
    assert (level.predictors, level.picture) == ({}, None)
    assert pickle.loads(pickle.dumps(level)) == level
