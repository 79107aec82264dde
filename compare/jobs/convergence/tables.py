"""The tables and words of a `validate` or `grade` report."""

from collections.abc import Iterator

from ....cases.methods import METHODS
from ...report.document import Block, Heading, Paragraph, Table
from ...verdicts.verdict import percent
from .results import Convergence, Report


def heading(study: Convergence) -> Heading:
    return Heading(f"{study.case.name}, order {study.order} ({study.solver})", study.verdict)


def _main_keys(study: Convergence) -> list[str]:
    scalars = (study.case.coordinates.force_name, "loss", "voltage")
    return [*study.expected_rates, *(key for key in scalars if key in study.exact)]


def summary(report: Report) -> Table:
    rows = []
    for study in report.studies:
        errors, B = study.levels[-1].errors, "B_interior" if study.case.sharp_band else "B"
        figures = [study.rates.get("A"), study.rates.get(B), errors.get("A"), errors.get(B)]
        scalars = [errors.get(study.case.coordinates.force_name), errors.get("loss")]
        rows.append([study.case.name, study.order, study.verdict, study.levels[-1].cells, *figures, *scalars])
    errors = ["error A", "error B", "error force", "error loss"]
    header = ["case", "order", "verdict", "cells", "rate A", "rate B", *errors]
    formats = dict.fromkeys(errors, ".1e") | {"rate A": ".2f", "rate B": ".2f"}
    return Table("Observed rates, and relative errors on the finest mesh.", header, rows, formats)


def levels(study: Convergence) -> Table:
    keys = _main_keys(study)
    rows = [
        [str(number), level.h, level.cells, *(level.errors.get(key) for key in keys)]
        for number, level in enumerate(study.levels, 1)
    ]
    for name, figures in (("rate", study.rates), ("expected", study.expected_rates)):
        rows.append([name, "", "", *("" if figures.get(key) is None else f"{figures[key]:.2f}" for key in keys)])
    formats = dict.fromkeys(keys, ".2e") | {"h (m)": ".3g"}
    return Table(
        "Relative errors; those of fields are in the L2 norm.", ["level", "h (m)", "cells", *keys], rows, formats
    )


def judgement(study: Convergence, everything: bool) -> Iterator[Block]:
    for diagnosis in study.diagnoses:
        yield Paragraph(f"[{diagnosis.code}] {diagnosis.message}", "diagnosis")
    for finding in study.findings:
        if finding.about == "solver":
            yield Paragraph(finding.message, "code")
        elif everything or finding.verdict != "pass":
            yield Paragraph(finding.message, finding.verdict)


def details(study: Convergence) -> Iterator[Block]:
    finest, force = study.levels[-1], study.case.coordinates.force_name
    material = study.exact.get(f"{force}_material")
    if (
        material
        and f"{force}_material" not in study.scales
        and f"{force}_lorentz" in study.exact
        and force not in study.scales
    ):
        missed = abs(finest.values[f"{force}_lorentz"] / study.exact[force] - 1)
        yield Paragraph(
            f"A tensor is not Hermitian, so the Lorentz force alone is {percent(missed)} off the exact {force} on the "
            f"finest mesh, and no refinement cures that. The material part is "
            f"{percent(abs(material / study.exact[force]))} of it."
        )
    names = {f"{force}_{key}": f"{force}, {name}" for key, name in METHODS.items()}
    if study.exact:
        rows = [
            [names.get(key, key), exact, finest.values[key], finest.errors[key], study.rates[key]]
            for key, exact in study.exact.items()
        ]
        formats = {"exact": ".10g", "finest": ".10g", "error": ".2e", "rate": ".2f"}
        yield Table(
            "Force methods, loss and power, in SI units",
            ["quantity", "exact", "finest", "error", "rate"],
            rows,
            formats,
            True,
        )
    if "mechanical_power" in finest.values:
        yield _balance(study)
    fields = list(dict.fromkeys(name for errors in finest.layer_errors.values() for name in errors))
    rows = [
        [layer, number, *(level.layer_errors.get(layer, {}).get(name) for name in fields)]
        for layer in finest.layer_errors
        for number, level in enumerate(study.levels, 1)
    ]
    yield Table("Relative errors by layer", ["layer", "level", *fields], rows, dict.fromkeys(fields, ".2e"), True)
    if study.grid_index:
        rows = [
            [key, found["behaviour"], found["order"], found["gci"], finest.errors[key], found["covers"]]
            for key, found in study.grid_index.items()
        ]
        header = ["quantity", "behaviour", "order", "index", "true error", "covered"]
        formats = {"order": ".2f", "index": ".2e", "true error": ".2e"}
        yield Table("Would the grid convergence index have covered the true error?", header, rows, formats, True)
    if any(level.source for level in study.levels):
        yield Table(
            "Results",
            ["level", "source"],
            [[number, level.source] for number, level in enumerate(study.levels, 1)],
            folded=True,
        )


def _balance(study: Convergence) -> Table:
    values, rows = study.levels[-1].values, []
    for total, parts in (
        ("active_power", ("loss", "mechanical_power", "tensor_loss")),
        ("reactive_power", ("reactive_field", "reactive_core")),
    ):
        if total in values:
            rows += [[f"from the stator: {total}", values[total]], *([f"less {part}", values[part]] for part in parts)]
            rows.append(["leaves", values[total] - sum(values[part] for part in parts)])
    return Table("The finest solution's own power balance", ["term", "W or var"], rows, {"W or var": ".10g"}, True)


def every_figure(report: Report) -> Table:
    """One row for each level and quantity, for a spreadsheet."""
    rows = []
    for study in report.studies:
        for number, level in enumerate(study.levels, 1):
            start = [
                study.case.name,
                study.solver,
                study.order,
                study.verdict,
                number,
                level.h,
                level.cells,
                level.unknowns,
            ]
            for key, error in level.errors.items():
                rate = study.rates.get(key) if level is study.levels[-1] else None
                rows.append([*start, key, None, level.values.get(key), study.exact.get(key), error, rate])
            for layer, errors in level.layer_errors.items():
                rows += [[*start, key, layer, None, None, error, None] for key, error in errors.items()]
    header = [
        "case",
        "solver",
        "order",
        "verdict",
        "level",
        "h",
        "cells",
        "unknowns",
        "quantity",
        "layer",
        "value",
        "exact",
        "error",
        "rate",
    ]
    return Table("", header, rows)
