"""Relative L2 distances of the plain solver's output: from the exact solution, and from another output."""

import numpy as np
from plain_elements import Rule

# An error is estimated from about this many cells, since the exact field costs more than the solve.
SAMPLED_CELLS = 1500


def errors(exact, output):
    """The relative error of each field and value. A field with one value in a cell is compared at its centre."""
    mesh = output.mesh
    case = mesh.case
    # B has no norm beside the edges of a band, so there only the rotor counts.
    cells = np.flatnonzero(mesh.layers < case.gap + (not case.sharp_band))
    if len(cells) > SAMPLED_CELLS:
        cells = np.random.default_rng(0).choice(cells, SAMPLED_CELLS, replace=False)

    exact_fields = {}
    distances = {}
    for name in output.fields:
        rule = _rule_for(output, name)
        points, weights = _quadrature(mesh, rule, cells)
        if len(rule.weights) not in exact_fields:
            exact_fields[len(rule.weights)] = _exact_fields(exact, points, mesh.layers[cells, None])
        field = _sampled(output, name, rule)[cells]
        distances[name] = _distance(field, exact_fields[len(rule.weights)][name], weights)

    exact_values = {case.coordinates.force_name: exact.performance.force, "loss": exact.performance.loss}
    return distances | {name: abs(value / exact_values[name] - 1) for name, value in output.values.items()}


def change(right, faulty, missing_cell=None):
    """The largest relative change in any field or value, between outputs on the same cells but a missing one."""
    cells = np.delete(np.arange(len(right.mesh.cells)), [] if missing_cell is None else missing_cell)
    changes = [abs(faulty.values[name] / value - 1) for name, value in right.values.items()]
    for name in right.fields:
        rule = _rule_for(right, name)
        _, weights = _quadrature(right.mesh, rule, cells)
        changes.append(_distance(_sampled(faulty, name, rule), _sampled(right, name, rule)[cells], weights))
    return float(np.max(changes))


def _distance(field, reference, weights):
    def square(values):
        return np.sum(weights[..., None] * np.abs(values) ** 2)

    return float(np.sqrt(square(field - reference) / square(reference)))


def _rule_for(output, name):
    element = output.mesh.element
    return Rule(element.centre, np.ones(1)) if output.in_cells(name).shape[1] == 1 else element.rule


def _sampled(output, name, rule):
    field = output.in_cells(name)
    return field if field.shape[1] == 1 else output.mesh.element.shapes(rule.points)[0] @ field


def _quadrature(mesh, rule, cells):
    """Points (cells, points, 2), and weights in proportion to their volumes."""
    points = mesh.element.shapes(rule.points)[0] @ mesh.points[mesh.cells[cells]]
    weights = mesh.jacobians(rule.points)[cells] * rule.weights
    return points, weights * points[..., 0] if mesh.case.geometry == "sphere" else weights


def _exact_fields(exact, points, layers):
    """Each field in the components that the plain solver writes."""
    if exact.case.geometry != "sphere":
        A, B, H, J = exact.fields(points, layers)
        return {"A": A[..., 2:], "B": B[..., :2], "H": H[..., :2], "J": J[..., 2:]}
    in_space = np.insert(points, 1, 0, axis=-1)
    fields = {name: field[..., [0, 2, 1]] for name, field in exact.fields(in_space, layers)._asdict().items()}
    if exact.case.model == "latitude":
        northwards = points[..., ::-1] * [-1, 1] / np.linalg.norm(points, axis=-1, keepdims=True)
        for name in "AJ":
            fields[name] = (fields[name][..., :2] * northwards).sum(axis=-1, keepdims=True)
    return fields
