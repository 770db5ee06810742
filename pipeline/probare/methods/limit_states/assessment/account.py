"""Show the evidence and the sampler's result on a sheet, alike for a limit state and a service life."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from probare.formula.quantity import Quantity
from probare.formula.ranges import Doubt
from probare.methods.limit_states.assessment.evidence import Measurement, Written
from probare.methods.limit_states.joint_law import ROWS_SHOWN
from probare.methods.limit_states.sampled import HARMLESS_UNDEFINED_SHARE
from probare.worksheet.fitted import predictive_names, warn_of_fits
from probare.worksheet.items import Cell, Equation, Link, Math, Rounded
from probare.worksheet.reliability import Reliability, beta_of, publish_reliability
from probare.worksheet.sheet import Worksheet

if TYPE_CHECKING:
    from probare.methods.limit_states.assessment.problem import AssessmentProblem
    from probare.methods.limit_states.assessment.sampler import Assessment

# Evidence less likely than this casts doubt on the model.
_UNLIKELY = 1e-3


def show_evidence(
    sheet: Worksheet,
    conditions: Sequence[tuple[Written, Quantity | None]],
    measurements: Sequence[tuple[Measurement, Quantity | None]],
) -> None:
    """List the evidence, each piece with its time if it has one."""
    for condition, at in conditions:
        lead = sheet.phrase("assessment:seen") if at is None else sheet.phrase("assessment:seen_at", at=at)
        sheet.items.append(Equation(lead, "", condition.node, from_spec=True))
    if measurements:
        timed = measurements[0][1] is not None
        columns = [sheet.column(f"assessment:{key}") for key in ("value", "reading", "error", "at")]
        rows = [(Math(m.value.text), m.reading, m.error, at)[: 3 + timed] for m, at in measurements]
        caption = sheet.phrase("assessment:table.measured")
        sheet.table("measured", columns[: 3 + timed], rows, caption=caption)
    kind = "both" if conditions and measurements else "conditions" if conditions else "readings"
    if measurements:
        sheet.law(
            f"assessment:likelihood.{kind}",
            f"L = {'I_E * ' * bool(conditions)}Prod(phi((y_j - x_j) / s_j), j)",
        )
    else:
        sheet.law("assessment:likelihood.conditions", "L = I_E")


def weigh_evidence(sheet: Worksheet, problem: "AssessmentProblem", found: "Assessment") -> None:
    """Say how likely the evidence was beforehand, and what it makes of the variables."""
    evidence = problem.evidence
    if evidence.observations:
        key = "observed_and_stood" if problem.survived and not evidence.readings else "observed"
        sheet.found(f"assessment:{key}", "P_E", Rounded(found.observed, 2))
    if evidence.readings:
        sheet.found("assessment:agreement", "p_E", Rounded(found.agreement, 1))
    if evidence.observations and found.observed < _UNLIKELY:
        sheet.warn("assessment:unlikely_conditions", probability=Rounded(found.observed, 2))
    if found.agreement < _UNLIKELY:
        sheet.warn("assessment:unlikely_readings", probability=Rounded(found.agreement, 1))
    sheet.show(_tabulate_updated, problem, found)


def _tabulate_updated(sheet: Worksheet, problem: "AssessmentProblem", found: "Assessment") -> None:
    rows: list[tuple[Cell, ...]] = []
    for variable, (mean, std) in zip(problem.joint.variables, found.moments, strict=True):
        # A law with no variance has no moments to compare.
        if variable.name not in problem.renewed and math.isfinite(variable.distribution.std):
            after = (
                Quantity.from_si(float(mean), variable.unit),
                Quantity.from_si(float(std), variable.unit**1),
            )
            rows.append(
                (Math(variable.name), variable.mean, Rounded(after[0], 3), variable.std, Rounded(after[1], 2))
            )
    keys = ("variables:variable", *(f"assessment:{k}" for k in ("mean", "mean_after", "std", "std_after")))
    if rows:
        caption = sheet.phrase("assessment:table.updated")
        sheet.table("updated", list(map(sheet.column, keys)), rows, caption=caption, shown=ROWS_SHOWN)


def conclude(
    sheet: Worksheet,
    problem: "AssessmentProblem",
    found: "Assessment",
    target: float,
    period: Quantity | None = None,
) -> Reliability:
    """Show and publish the probability of a failure in any of the steps, with the warnings of sampling."""
    probability, interval = float(found.cumulative.values[-1]), found.cumulative.interval(-1)
    beta = beta_of(probability)
    sheet.found("assessment:draws", "n", found.draws)
    sheet.found("result", "P_f", probability)
    if interval:
        sheet.found("assessment:cov", "v", Rounded(found.cov, 2) if 0 < found.cov < math.inf else found.cov)
        sheet.found("assessment:low", "P_min", interval[0])
        sheet.found("assessment:high", "P_max", interval[1])
    sheet.found("assessment:index", "beta", beta)
    if plain := found.guard:
        key = "assessment:guard" if problem.evidence else "solving:guard"
        sheet.text(key, draws=plain.draws, failures=plain.hits, upper=Rounded(plain.upper, 3))
    else:
        sheet.text("assessment:unguarded")
    if found.refuted:
        sheet.warn("assessment:refuted")
    doubts = [Doubt("sampling", sheet.context.block)]
    if found.past_pole:
        sheet.warn("solving:pole", probability=Rounded(found.past_pole, 2))
        doubts.append(Doubt("pole", sheet.context.block))
    paired = {
        problem.joint.variables[i].name for pair, value in problem.joint.stated.items() if value for i in pair
    }
    warn_of_fits(sheet, problem.joint.variables, correlated=paired)
    for name in sorted(predictive_names(problem.joint.variables).intersection(problem.renewed)):
        sheet.text("assessment:renewed_fit", block=Link(name))
    if not probability:
        sheet.warn("assessment:no_failure", draws=found.draws, upper=Rounded(found.upper, 2))
        if problem.evidence.observations:
            sheet.warn("assessment:ruled_out")
    elif not found.converged:
        cov = Rounded(max(found.cov, found.step_cov), 2)
        sheet.warn("assessment:target_missed", cov=cov, target=target, draws=found.draws)
    if found.undefined:
        say = (
            sheet.text if found.undefined_probability < HARMLESS_UNDEFINED_SHARE * probability else sheet.warn
        )
        say("assessment:undefined", probability=Rounded(found.undefined_probability, 2))
    sheet.output(cov=found.cov, failure_probability_upper=found.upper, converged=found.converged)
    sheet.output(samples=found.draws, undefined=found.undefined)
    names = (name for variable in problem.joint.variables for name in variable.names_behind)
    return publish_reliability(
        sheet,
        beta,
        failure_probability=probability,
        interval=interval,
        doubts=doubts,
        variables=names,
        period=period,
    )
