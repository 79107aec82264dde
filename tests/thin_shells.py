"""Machines with a conducting sheet on the core, and the reference torques of the bundled one."""

from eddybench.cases import Case

SHELL = "sphere-thin-shell"
TIMES = [1, 2, 3, 3.5, 4, 5]
# In N·m at TIMES, for the speeds 10 t and 50 − 10 t.
RISING = [549.734957, 1024.01300, 3901.80213, -10782.2775, 1178.54962, -1034.31166]
FALLING = [-1347.44639, -813.549050, 732.380331, 1579.03954, 205.707838, 403.297253]
RAMP = ([0, 0.1, 0.3], [5, 20, 12])  # times and speeds
SHORT = [0.1, 0.2, 0.3]  # times along the ramp

GAP = {"name": "gap", "outer": 1.0}
SLEEVE = {"name": "sleeve", "outer": 0.93, "permeability": [5, 2]}
BELTS = [{"angle": 60 * k, "width": 45, "current_density": 1e5, "phase": -60 * k} for k in range(6)]
HARMONICS = {"mmf": 1000, "harmonics": [{"order": -2, "mmf": 300}, {"order": 3, "mmf": 200}]}
CYLINDER = {"geometry": "cylinder", "pole_pairs": 2, "length": 0.5}
SPHERE = {"geometry": "sphere", "model": "maxwell", "pole_pairs": 2}
COMMON = {
    "frequency": 5,
    "inner": 0.9,
    "stator": {"mmf": 1000},
    "rotor": {"sheet_conductance": 1e5},
    "layers": [GAP],
}
MACHINES = {
    "sphere": SPHERE | {"stator": HARMONICS},
    "degree": SPHERE | {"stator": {"mmf": 10, "degree": 4}, "layers": [SLEEVE, GAP | {"permeability": 2}]},
    "band": SPHERE | {"stator": {"mmf": 1000, "band": [50, 110]}},
    "cylinder": CYLINDER | {"stator": HARMONICS, "layers": [SLEEVE | {"permeability": [[5, 1], [1, 2]]}, GAP]},
    "linear": {"geometry": "linear", "wavenumber": 2.5, "length": 0.5},
    "belts": CYLINDER | {"layers": [GAP, {"name": "coil", "outer": 1.1, "stationary": True, "belts": BELTS}]},
}


def machine(name, **changes):
    """One of the MACHINES, with some of its top-level keys replaced."""
    return Case.model_validate(COMMON | MACHINES[name] | changes)
