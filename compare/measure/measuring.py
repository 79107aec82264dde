"""A result's samples against the exact solution: all that a level holds of its errors."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from ...analytic import ExactSolution
from ...cases import Case
from ...cases.models import model_of
from ...cases.results import Samples
from .graded import FieldArrays, band_layers, exact_fields, has_free_constant, judged_layers, window
from .level import Level, with_interior_B
from .moments import ProjectionSums
from .norms import SquaredNorms, clipped, remainder
from .picture import Picture, joined, picture_of
from .predictors import ExactField
from .references import with_values
from .written import at_quadrature_points, written_field

# About this many points of each level are kept, so that a diagnosis costs the same on any mesh.
KEPT_POINTS = 40_000

# Gives a result's samples a chunk of cells at a time, anew on each call
SampleSource = Callable[[], Iterable[Samples]]


def measure(exact: ExactSolution, level: Level, source: SampleSource) -> Level:
    """The level with its errors filled in. The graded fields are those of its `promised_rates`."""
    case = exact.case
    offset = free_constant(exact, level, source)
    exact_norms = SquaredNorms(case)
    error_norms = SquaredNorms(case)
    remainder_norms = SquaredNorms(case)
    projections = ProjectionSums(case, level.promised_rates)
    random = np.random.default_rng(0)
    first = min(
        name for name in level.promised_rates if judged_layers(case, name)
    )  # the field that the others follow from
    kept = []
    keeps_every_cell = True
    pictures = []

    for samples in prepared(case, level, source, offset):
        fields = exact_fields(exact, samples)
        errors = {}
        remainders = {}
        for name, field in fields.items():
            errors[name] = samples.fields[name] - field
            remainders[name] = remainder(samples, field, degree=level.promised_rates[name] - 1)
        exact_norms.add(samples, fields)
        error_norms.add(samples, errors)
        remainder_norms.add(samples, remainders)
        projections.add(samples, fields, _avoidable(case, samples, errors, remainders))

        share = _kept_share(case, level, samples)
        if share < 1:
            keeps_every_cell = False
        chosen = np.flatnonzero(random.random(len(samples.layers)) < share)
        judged = chosen[np.isin(samples.layers[chosen], judged_layers(case, first))]
        if len(judged):
            kept.append(at_quadrature_points(samples.take(judged)))
        picture = picture_of(case, samples, errors, chosen, level.cells)
        if picture:
            pictures.append(picture)

    field_errors = error_norms.relative_to(exact_norms)
    best_errors = remainder_norms.relative_to(exact_norms)
    level = replace(
        level,
        error_shares={name: error_norms.shares(name) for name in field_errors},
        best_errors={name: error for name, error in best_errors.items() if remainder_norms.total(name)},
        projections=projections.relative_to(exact_norms),
        offset=offset,
        predictors={"exact": ExactField(lambda: written_field(exact, first, kept, keeps_every_cell))},
        picture=joined(pictures),
    )
    layer_errors = {layer: error_norms.relative_in_layer(exact_norms, layer) for layer in range(len(case.layers))}
    return with_errors(exact, level, field_errors, layer_errors)


def picture_in_time(case: Case, level: Level, samples: Samples, errors: FieldArrays) -> Picture | None:
    """Of one chunk of a run, at one instant. A large mesh gives about as many dots as it does in `measure`."""
    draws = np.random.default_rng(0).random(len(samples.layers))
    chosen = np.flatnonzero(draws < _kept_share(case, level, samples))
    return picture_of(case, samples, errors, chosen, level.cells)


def with_errors(
    exact: ExactSolution,
    level: Level,
    field_errors: dict[str, float],
    layer_errors: dict[int, dict[str, float]],
) -> Level:
    """The level with these errors of its fields, and those of its values, under the names that a report gives them.

    `layer_errors` go by the layer's index.
    """
    case = exact.case
    by_name = {}
    for layer, errors in layer_errors.items():
        if errors:
            name = case.layers[layer].name
            by_name[name] = with_interior_B(errors) if layer in band_layers(case) else errors
    overall = with_interior_B(field_errors) if case.sharp_band else field_errors
    level = replace(level, errors=overall, layer_errors=by_name)
    return with_values(exact, level, level.values)


def prepared(case: Case, level: Level, source: SampleSource, offset: complex) -> Iterator[Samples]:
    """The samples of the graded fields, with `offset` taken from A_z and the window in the weights."""
    for samples in source():
        fields = {name: clipped(samples.fields[name]) for name in level.promised_rates}
        if offset:
            fields["A"] = fields["A"] - [0, 0, offset]
        weights = samples.weights * window(case, samples.points)
        yield replace(samples, weights=weights, fields=fields)


def free_constant(exact: ExactSolution, level: Level, source: SampleSource) -> complex:
    """The mean error of A_z, in Wb/m, if A_z is fixed only up to a constant; otherwise 0."""
    case = exact.case
    if "A" not in level.promised_rates or not has_free_constant(case):
        return 0
    integral = 0
    area = 0
    for samples in prepared(case, level, source, offset=0):
        error = samples.fields["A"] - exact_fields(exact, samples)["A"]
        integral += (error[..., 2] * samples.weights).sum()
        area += samples.weights.sum()
    return complex(integral / area)


def _avoidable(case: Case, samples: Samples, errors: FieldArrays, remainders: FieldArrays) -> FieldArrays:
    """The errors without the part that no solver on these cells can avoid, which is minus the remainder.

    In a layer that is one cell thick, that part would look like a smooth error. Edge elements on quadrilaterals hold
    much of the remainder, so there the errors stay as they are.
    """
    on_quadrilaterals = samples.reference is not None and samples.reference.sum(axis=1).max() > 1
    if on_quadrilaterals and not model_of(case).scalar_potential:
        return errors
    return {name: error + remainders[name] for name, error in errors.items()}


def _kept_share(case: Case, level: Level, samples: Samples) -> float:
    """The chance of each cell to be kept; 1 or more if all are."""
    points = level.cells * samples.weights.shape[1]
    if case.coordinates.meridian:
        points *= len(case.stator_waves)  # a sphere is sampled on more half-planes the more waves it has
    return KEPT_POINTS / points
