"""The list is fixed, and each case adds one thing to an earlier one."""

import hashlib
import json

import pytest
from eddybench.cases import InputError, load_case
from eddybench.compare.jobs.mesh_choice import MeshChoice
from eddybench.compare.jobs.suite.features import FAMILY, FEATURES, VERSION, bases_of, chosen
from eddybench.compare.report.rows import flattened

CHANGES = {
    "permeability": {"rotor.permeability"},
    "surface-current drive": {"stator.mmf", "stator.flux_density"},
    "motion": {"speed"},
    "harmonics": {"stator.harmonics"},
    "diagonal tensor": {"rotor.permeability"},
    "unsymmetric tensor": {"rotor.permeability"},
    "winding": {"stator.flux_density", "exterior", "winding.outer", "winding.stationary", "winding.belts"},
    "periodicity": {"geometry", "pole_pairs", "wavenumber"},
    "axisymmetry": {"geometry", "model", "pole_pairs", "length"},
    "time": {"rise_time"},
}


def keys_of(feature):
    data = load_case(feature.case).to_dict()
    del data["name"], data["title"]
    layers = {layer.pop("name"): layer for layer in data.pop("layers")}
    return flattened(data | layers)


@pytest.mark.parametrize("feature", FEATURES[1:], ids=lambda feature: feature.name)
def test_a_case_adds_one_feature_to_an_earlier_one(feature):
    base = next(bases_of(feature))
    own, earlier = keys_of(feature), keys_of(base)
    assert FEATURES.index(base) < FEATURES.index(feature)
    assert {key for key in own | earlier if own.get(key) != earlier.get(key)} == CHANGES[feature.name]


def test_a_change_to_a_case_or_a_mesh_needs_a_new_version():
    meshes = [next(MeshChoice(1, family=FAMILY).meshes(load_case(feature.case))) for feature in FEATURES]
    content = json.dumps([[feature[:3], keys_of(feature)] for feature in FEATURES] + [len(m.cells) for m in meshes])
    assert (VERSION, hashlib.sha256(content.encode()).hexdigest()[:12]) == (1, "caf8e0525976")


def test_a_chosen_feature_brings_its_bases():
    assert [each.name for each in chosen(["Diagonal-Tensor"])] == ["conductor", "permeability", "diagonal tensor"]
    with pytest.raises(InputError, match="did you mean 'motion'"):
        chosen(["motoin"])
