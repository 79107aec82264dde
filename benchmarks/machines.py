"""Seeded random machines, of the kind that users write."""

import numpy as np
from eddybench.cases import MU0, Case

KINDS = ("linear", "cylinder", "latitude", "maxwell")


def random_tensor(rng, diagonal=False):
    """A relative reluctivity with a positive definite Hermitian part."""
    along = 10 ** rng.uniform(-2.3, 0) * np.array([1, 10 ** rng.uniform(-0.4, 0.4)])
    style = rng.integers(4)
    if style == 0:
        return float(along[0])
    tensor = np.diag(along).astype(complex)
    if style > 1 and not diagonal:
        cross = rng.uniform(-0.35, 0.35, (2, 2)) @ [1, 1j * (style == 3)]
        tensor[0, 1], tensor[1, 0] = cross * np.sqrt(along.prod())
    if style == 3:
        tensor[1, 1] *= 1 + 0.1j * rng.random()
    return tensor.tolist()


def random_case(seed, kind=None):
    rng = np.random.default_rng(seed)
    kind = kind or KINDS[seed % 4]
    size, frequency = 10 ** rng.uniform(-1.7, -0.3), 10 ** rng.uniform(0, 2.7)
    pole_pairs, count = int(rng.choice([1, 1, 2, 2, 3, 4, 6])), int(rng.integers(1, 4))
    inner = 0 if rng.random() < 0.3 else size * rng.uniform(0.15, 0.6)
    shares = np.cumsum(rng.uniform(0.15, 1, count))
    layers = []
    for index, outer in enumerate(inner + (size - inner) * shares / shares[-1]):
        layer = {"name": f"layer{index}", "outer": float(outer), "reluctivity": random_tensor(rng, kind == "maxwell")}
        if index == count - 1 or rng.random() < 0.7:
            skin_depths, nu = 10 ** rng.uniform(-0.3, 1.7), np.abs(layer["reluctivity"]).max() / MU0
            layer["conductivity"] = float(skin_depths**2 * nu / (2 * np.pi * frequency * size**2))
        layers.append(layer)
    layers.append({"name": "gap", "outer": size * (1 + 10 ** rng.uniform(-2.2, -0.7))})

    data = {"name": f"random-{seed}", "frequency": frequency, "inner": inner, "layers": layers}
    data["stator"] = {"mmf": 10 ** rng.uniform(2, 4)}
    if kind == "linear":
        data |= {"geometry": kind, "wavenumber": pole_pairs / size / 2, "length": 0.2}
    elif kind == "cylinder":
        data |= {"geometry": kind, "pole_pairs": pole_pairs, "length": 0.2}
    else:
        data |= {"geometry": "sphere", "model": kind, "pole_pairs": pole_pairs}
    synchronous = 2 * np.pi * frequency / data.get("wavenumber", pole_pairs)
    data["speed"] = synchronous * float(rng.choice([0, 0, rng.uniform(0.2, 0.95), rng.uniform(1.05, 2), -rng.random()]))
    style = rng.random()
    if style < 0.2:
        data["stator"]["harmonics"] = [{"order": int(rng.choice([-5, -1, 2, 3, 7])), "mmf": data["stator"]["mmf"] / 12}]
    elif style < 0.45 and data["geometry"] == "sphere":
        data["stator"]["band"] = [float(rng.uniform(20, 75)), float(rng.uniform(100, 160))]
    elif style < 0.55 and data["geometry"] == "sphere":
        data["stator"] |= {"degree": pole_pairs + int(rng.integers(3))}
    if inner and rng.random() < 0.15:
        data["rotor"] = {"sheet_conductance": 10 ** rng.uniform(-1, 1) / (MU0 * 2 * np.pi * frequency * size)}
    return Case.model_validate(data)
