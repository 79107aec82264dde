"""The usual names of a torque, a force and a loss, and the names that only look like them."""

import pytest
from eddybench.compare.measure.value_names import is_bookkeeping, meaning_of
from hypothesis import given
from hypothesis import strategies as st

LAYERS = ("rotor", "aluminium", "rotor steel", "iron")

NAMES = {
    "torque": "Torque|T|Te|T_e|T_em|Tem|t_em|T_{em}|Tz|T_avg|M|Mz|M_em|Moment|Drehmoment|Couple|C_em|tau|τ|trq"
    "|electromagnetic torque|air gap torque|Air-gap torque|mean torque|time-averaged torque|AvgTorque|torque_z"
    "|Moving1.Torque [NewtonMeter]|mf.Tax_0|Axial torque (N*m)|res: air gap torque|Luftspaltmoment"
    "|Couple électromagnétique|T_total (Nm)|torque_Nm|M / Nm|Torque in N·m|torque (mean)",
    "torque_arkkio": "rmm.Tark_1|T_arkkio|Arkkio torque|Torque (Arkkio)|Arkkio's Torque Method (N*m)",
    "torque_stress": "Maxwell stress torque|T_MST|torque (Maxwell stress tensor) [Nm]",
    "torque_virtual_work": "virtual work torque|T_vw",
    "torque_lorentz": "Lorentz torque|T_JxB",
    "force": "F|Fy|fy|F_y|F_em|thrust|Thrust force (N)|Kraft|Schub|Schubkraft|poussée|mf.Forcey_0|Force1.Force_y"
    "|F_total|Electromagnetic force, y component (N)",
    "force_lorentz": "Lorentz force|F_lorentz",
    "loss": "loss|Losses|P_loss|Ploss|Pj|P_eddy|Pec|P_joule|Pv|ohmic loss|Joule heat|eddy-current power|dissipation"
    "|dissipated power|power loss|SolidLoss|Verluste|Verlustleistung|Wirbelstromverluste|pertes|pertes Joule"
    "|res: eddy current power|rotor_loss|Rotor losses|total loss [W]|Q_joule|loss_W|eddy currents loss",
    "layers.aluminium.loss": "aluminium loss|P_aluminium|AluminiumLoss|loss in aluminium (W)|loss (aluminium)",
    "layers.rotor steel.loss": "rotor_steel_loss|P_rotor_steel",
    "layers.iron.loss": "iron eddy loss",
}

NOT_TAKEN = (
    "|t|t (s)|t_avg|T (K)|T [°C]|T (s)|T (ms)|T_s|Temp|Time|T_total|T_solver|T_rotor|T_air|T1|Tx|m|M (A/m)|MB|f|F (Hz)"
    "|FEM|FE|tau (s)|tau_p|magnetic moment|moment of inertia|load torque|cogging torque|stator torque|torque (N)"
    "|torque (Nm/m)|T (lbf ft)|-T|T*2|T_em @ freq=60|Moving1.LoadTorque|Arkkio Lorentz torque|mean|total|Maxwell"
    "|Fx|F_x|Fz|Fn|normal force|lift force|mf.Forcex_0|F (N/m)|P|P (W)|P (J)|power|P_em|P_mech|P_in|P_rotor|Pe|Q|heat"
    "|Q_aluminium|eddy current|iron loss|P_iron|P_fe|core loss|CoreLoss|hysteresis loss|copper loss|P_cu|StrandedLoss"
    "|Eisenverluste|pertes fer|magnetic loss|loss density|loss_2|Pj (W/m)|stator loss|gap loss|layer loss|aluminium"
    "|aluminium current|aluminium iron loss|exact.torque"
)


@pytest.mark.parametrize(("key", "label"), [(key, label) for key in NAMES for label in NAMES[key].split("|")])
def test_usual_names(key, label):
    meaning = meaning_of(label, "force" if key.startswith("force") else "torque", LAYERS)
    assert meaning
    assert (meaning.key, meaning.factor) == (key, 1)


@pytest.mark.parametrize("label", NOT_TAKEN.split("|"))
def test_names_that_are_not_taken(label):
    assert meaning_of(label, "torque", LAYERS) is None
    assert meaning_of(label, "force", LAYERS) is None


@pytest.mark.parametrize(
    "word",
    ["error", "err", "exact", "reference", "ref", "analytic", "ripple", "max", "min", "peak", "rate", "ratio", "%"],
)
def test_a_word_that_makes_it_something_else(word):
    for name in ("torque", "T", "T_em", "F", "thrust", "loss", "Pj", "aluminium loss"):
        for label in (f"{name}_{word}", f"{word} {name}", f"{name} ({word})", f"{name}{word}"):
            assert meaning_of(label, "torque", LAYERS) is None
            assert meaning_of(label, "force", LAYERS) is None


def test_a_layer_is_not_found_inside_a_word():
    assert meaning_of("total loss", "torque", ["al"]).key == "loss"
    for label in ("P_al", "Pal", "lossAl"):
        assert meaning_of(label, "torque", ["al"]).key == "layers.al.loss"


def test_a_machine_has_a_torque_or_a_force():
    assert meaning_of("thrust", "torque") is None
    assert meaning_of("Moment", "force") is None


@pytest.mark.parametrize(
    ("label", "force_name", "factor"),
    [
        ("T (mN·m)", "torque", 1e-3),
        ("T [MNm]", "torque", 1e6),
        ("Moving1.Torque [mNewtonMeter]", "torque", 1e-3),
        ("F_kN", "force", 1e3),
        ("Pj (kW)", "force", 1e3),
    ],
)
def test_prefixes_of_units(label, force_name, factor):
    assert meaning_of(label, force_name).factor == factor


def test_bookkeeping():
    assert all(map(is_bookkeeping, ["File", "h (mm)", "n_cells", "DOFs", "time [s]", "Unnamed: 0", "#"]))
    assert not any(map(is_bookkeeping, ["t", "energy", "time-averaged torque", "%"]))


@given(st.text(), st.text())
def test_any_label_has_a_meaning_or_none(label, layer):
    meaning = meaning_of(label, "torque", [layer])
    assert meaning is None or meaning.key.startswith(("torque", "loss", "layers."))
