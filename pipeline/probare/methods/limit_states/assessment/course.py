"""Publish, tabulate and draw the reliability of a member step by step."""

import numpy as np

from probare.formula.quantity import Quantity
from probare.formula.ranges import Doubt, ranged
from probare.methods.limit_states.assessment.curve import Curve, ServiceReliability, indices
from probare.numerics.arrays import Array
from probare.worksheet.figures import Axis, Layer, Plot, Rule
from probare.worksheet.items import Column, Math, Rounded
from probare.worksheet.sheet import Worksheet, listing

_ROWS_SHOWN = 12


def publish_steps(sheet: Worksheet, service: ServiceReliability) -> None:
    annual, doubts = service.annual, service.doubts or [Doubt("sampling", sheet.context.block)]
    ends = np.array([annual.lows[-1], annual.highs[-1]])
    last, index = float(annual.values[-1]), float(indices(annual.values)[-1])
    sheet.found("outputs.annual_failure_probability", "p", last)
    sheet.found("outputs.annual_beta", "beta_1", index)
    sheet.output(
        annual_failure_probability=ranged(Quantity(last), ends, doubts, service.variables),
        annual_beta=ranged(Quantity(index), indices(ends), doubts, latent=service.variables),
        times=listing(service.times, service.start.unit),
        failure_probabilities=listing(service.cumulative.values),
        betas=listing(indices(service.cumulative.values)),
        annual_failure_probabilities=listing(annual.values),
        annual_betas=listing(indices(annual.values)),
    )


def show_course(
    sheet: Worksheet, service: ServiceReliability, time: str, prior: tuple[Array, Curve, Curve] | None
) -> None:
    """Show the curves. `prior` has the times, and the annual and cumulative curves, without the evidence."""
    _tabulate(sheet, service, time)
    x = Axis(sheet.phrase("time_axis", time=Math(time)), service.start.unit, lower=0, upper=service.times[-1])
    for place, (name, curve) in enumerate((("annual", service.annual), ("cumulative", service.cumulative))):
        label = sheet.phrase("with_evidence" if prior else "estimate")
        layers: list[Layer] = curve.layers(service.times, label, band=sheet.phrase("band"))
        if not layers:
            continue
        if prior:
            layers += prior[1:][place].layers(prior[0], sheet.phrase("without_evidence"), 1)
            layers.append(Rule("x", service.start.magnitude, sheet.phrase("last_evidence")))
        sheet.figure(name, Plot(x, Axis(sheet.phrase(f"{name}_axis")), tuple(layers), height=58))


def _tabulate(sheet: Worksheet, service: ServiceReliability, time: str) -> None:
    annual, cumulative, count = service.annual, service.cumulative, len(service.times)
    columns = [Column(Math(time), service.start.unit)]
    columns += [
        Column(Math(symbol)) for symbol in ("p", "p_min", "p_max", "beta_1", "P_f", "P_min", "P_max", "beta")
    ]
    series = [part for c in (annual, cumulative) for part in (c.values, c.lows, c.highs, indices(c.values))]
    rows = [(float(at), *map(float, row)) for at, *row in zip(service.times, *series, strict=True)]
    stride, worst = -(-count // _ROWS_SHOWN), int(annual.values.argmax())
    stride = next((nice for nice in (1, 2, 5, 10, 20, 50) if nice >= stride), 100)
    chosen = sorted({0, worst, count - 1, *range(stride - 1, count, stride)})
    brief = [(rows[i][0], *(Rounded(value, 3) for value in rows[i][1:])) for i in chosen]
    sheet.table("course", columns, brief, emphasis=[chosen.index(worst)])
    sheet.table("steps", columns, rows, shown=0)
