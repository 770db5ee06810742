"""Run the chosen solver on a sheet, and check it against another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from probare.errors import Unfinished
from probare.formula.units import Unit
from probare.methods.limit_states import approximations, cross_check, sampled
from probare.methods.limit_states.approximations import USE_AUTO
from probare.methods.limit_states.event import LimitFunction
from probare.methods.limit_states.joint_law import JointLaw
from probare.methods.limit_states.solvers.automatic import Solution, solve_automatically
from probare.methods.limit_states.solvers.budget import SLOW_TARGET, Budget
from probare.methods.limit_states.solvers.design_point import (
    DesignPoint,
    branch_points,
    design_points,
    distinct,
)
from probare.methods.limit_states.solvers.estimates import Estimate, SamplingRun
from probare.methods.limit_states.solvers.frugal import solve_frugally
from probare.methods.limit_states.solvers.importance import sample_at_design_points
from probare.methods.limit_states.solvers.nataf import Nataf
from probare.methods.limit_states.solvers.plain_sampling import sample_plainly
from probare.methods.limit_states.solvers.poles import MATERIAL_SHARE, draws_past, nearest_pole
from probare.methods.limit_states.solvers.standard_space import Effort, StandardLimitState, stream
from probare.methods.limit_states.solvers.subset import Level, levels_to_failure, sample_subsets
from probare.numerics.arrays import Array
from probare.worksheet.items import Cell, Citation, Column, Math, Rounded
from probare.worksheet.sheet import Worksheet

# Without `samples`, a sampler gives up at these: some seconds of work each.
_MOST_DRAWS = 50_000_000
_MOST_NUMBERS = 300_000_000
_MOST_WORK = 1e9
_POOREST_EFFICIENCY = 500
_POLE_PURPOSE = 30
# The accuracy and the most draws of a check on a sampler, and of a check on an approximation.
_ROUGH_CHECK, _FINE_CHECK = (0.05, 50_000), (0.01, 500_000)


@dataclass
class Solvers:
    """These are the solvers for one function `g`, a draw of which takes about `cost` operations."""

    sheet: Worksheet
    joint: JointLaw
    names: tuple[str, ...]
    g: LimitFunction
    modes: Sequence[LimitFunction]
    cost: float = 50

    @cached_property
    def budget(self) -> Budget:
        return Budget.of(self.cost, self.joint.space.laws)

    def _in_standard_space(self, function: LimitFunction) -> StandardLimitState:
        def through(space: Nataf) -> StandardLimitState:
            def value(points: Array) -> Array:
                return function(dict(zip(self.names, space.values(points), strict=True)))

            return StandardLimitState(value, len(self.names))

        return replace(through(self.joint.space), quickened=lambda: through(self.joint.space.by_chords()))

    def _about_means(self, points: Array) -> Array:
        laws = zip(self.names, self.joint.space.laws, points, strict=True)
        return self.g({name: law.mean + law.std * row for name, law, row in laws})

    @cached_property
    def margin(self) -> StandardLimitState:
        return self._in_standard_space(self.g)

    @cached_property
    def _branch_points(self) -> list[DesignPoint]:
        return branch_points(map(self._in_standard_space, self.modes))

    @cached_property
    def designs(self) -> list[DesignPoint]:
        return design_points(self.margin, self._branch_points, brief=self.budget.slow)

    def _needed_designs(self) -> list[DesignPoint]:
        if not self.designs:
            cause = (
                "the search for a design point did not converge: g may never change sign, or not be smooth"
            )
            raise Unfinished(cause, f"check g, or {USE_AUTO}")
        return self.designs

    def _automatic(self, effort: Effort) -> Solution:
        hints = distinct([*self.designs, *self._branch_points])
        if self.budget.slow:
            return solve_frugally(self.margin, hints, effort, self.budget.evaluations)
        guard = self.budget.guard(trial=not self.sheet.context.cross_checks)
        return solve_automatically(self.margin, hints, replace(effort, guard=guard))

    def solve_quietly(self, target: float, most: int) -> Solution:
        """Run the automatic solver, and show nothing of it."""
        most = min(most, self.budget.draws(requested=False))
        return self._automatic(Effort(self.sheet.context.seed, target, most, work=_MOST_WORK))

    @cached_property
    def _past_pole(self) -> float:
        if self.budget.slow or not (pole := nearest_pole(self.margin)):
            return 0.0
        points, mass = draws_past(pole, stream(self.sheet.context.seed, _POLE_PURPOSE))
        return mass * float(np.mean(self.margin(points) >= 0))

    def safe_past_pole(self, probability: float) -> float:
        """Return the chance of draws that count as safe past a pole of g, or 0 if it is slight."""
        return self._past_pole if self._past_pole > MATERIAL_SHARE * probability else 0.0

    def approximate(self, solver: str, unit: Unit) -> tuple[float, tuple[float, float] | None]:
        """Return the approximate index, and the interval of the failure probability from a check by
        sampling. There is none if the check was skipped or shows the index to be exact.
        """
        sheet = self.sheet
        if solver == "moments":
            beta = approximations.by_moments(
                sheet, self.joint, StandardLimitState(self._about_means, len(self.names)), unit
            )
        elif solver == "form":
            beta = approximations.by_form(sheet, self.joint, self._needed_designs())
        else:
            beta = approximations.by_sorm(sheet, self.joint, self._needed_designs(), self.margin)
        if not sheet.context.cross_checks:
            return beta, None
        check = self.solve_quietly(*_FINE_CHECK)
        # The few draws that a slow function gets cannot show that a surface is plane.
        exact = bool(self.designs) and not self.budget.slow
        exact = exact and cross_check.is_exact(beta, self.designs[0], self.margin, check, sheet.context.seed)
        cross_check.show_check(sheet, beta, check, exact=exact)
        self._show_guard(check)
        return beta, None if exact else check.run.estimate.interval

    def sample(self, solver: str, target: float, samples: int | None) -> Estimate:
        most = min(_MOST_DRAWS, _MOST_NUMBERS // len(self.names))
        if solver != "monte_carlo":
            most = min(most // 2, max(round(_POOREST_EFFICIENCY / target**2), 200_000))
        if solver == "auto" or self.budget.slow:
            most = min(most, self.budget.draws(requested=solver != "auto" or target < SLOW_TARGET))
        exactly = samples is not None and solver != "auto"
        effort = Effort(
            self.sheet.context.seed, target, samples or most, exactly, self.sheet.context.progress
        )
        if self.budget.slow:
            effort = replace(effort, fewest=self.budget.draws(requested=False))
        if solver == "auto":
            return self._by_auto(effort if samples else replace(effort, work=_MOST_WORK))
        if solver == "monte_carlo":
            run = sample_plainly(self.margin, effort)
            self.sheet.introduce("melchers_beck", key="solving:monte_carlo")
            sampled.show_counted(self.sheet, run)
            sampled.show_bound_at_99(self.sheet, run)
            sampled.conclude(self.sheet, run, target, doubted=False)
            return run.estimate
        run = self._by_importance(effort) if solver == "importance" else self._by_subsets(effort)
        # Both can miss a whole region of failure, and their own scatter would not show it.
        check = self.solve_quietly(*_ROUGH_CHECK).run.estimate
        if doubted := run.estimate.contradicts(check):
            run = run.doubted(*check.interval)
        sampled.show_weighted(self.sheet, run)
        if doubted:
            self.sheet.warn("solving:check_contradicts", probability=Rounded(check.probability, 2))
        sampled.conclude(self.sheet, run, target, doubted=doubted)
        return run.estimate

    def _by_importance(self, effort: Effort) -> SamplingRun:
        designs = self._needed_designs()
        self.sheet.introduce("melchers_beck", key="solving:importance")
        approximations.show_design_point(self.sheet, self.joint, designs)
        self._show_weighting(of_survival=designs[0].beta < 0)
        return sample_at_design_points(self.margin, designs, effort)

    def _by_subsets(self, effort: Effort) -> SamplingRun:
        levels = levels_to_failure(self.margin, effort.seed)
        if levels is None:
            cause = "subset simulation did not reach failure: g may never be negative, or be flat on the way"
            raise Unfinished(cause, "check g, or use solver: auto")
        self.sheet.text("solving:subset", source=Citation("au_beck"), levels=len(levels))
        if levels:
            self.sheet.show(_tabulate_levels, levels)
        self.sheet.law("solving:descendants", "P_f = Sum(k_i, i) / (n * M)")
        self.sheet.found("solving:multiplicity", "M", float(math.prod(level.chain for level in levels)))
        if not effort.exactly:
            effort = replace(effort, most=max(effort.most // (len(levels) + 1), 1))
        return sample_subsets(self.margin, levels, effort)

    def _by_auto(self, effort: Effort) -> Estimate:
        sheet, solution = self.sheet, self._automatic(effort)
        if solution.route == "plain":
            sheet.introduce("melchers_beck", key="solving:monte_carlo")
            sampled.show_counted(sheet, solution.run)
        else:
            sources = {"source": Citation("au_beck"), "source_2": Citation("melchers_beck")}
            route = "frugal" if self.budget.slow else solution.route
            sheet.text(f"solving:auto.{route}", **sources)
            self._show_weighting(of_survival=solution.route == "survival")
            sheet.found("solving:parts", "", solution.parts)
            sampled.show_weighted(sheet, solution.run)
        self._show_guard(solution)
        if solution.incomplete:
            sheet.warn("solving:incomplete")
        sampled.conclude(sheet, solution.run, effort.target, doubted=solution.incomplete)
        if sheet.context.cross_checks and math.isfinite(solution.run.estimate.beta):
            self._compare_form(solution)
        return solution.run.estimate

    def _show_guard(self, solution: Solution) -> None:
        """State the bound that holds whatever the shape of g. Plain sampling is such a bound itself."""
        if solution.repaired:
            self.sheet.text(f"solving:repaired.{solution.route}")
        if solution.guard is None:
            return
        plain = solution.guard.estimate
        if self.budget.slow:
            self.sheet.text("solving:not_searched")
        self.sheet.text(
            "solving:guard", draws=plain.draws, failures=plain.hits, upper=Rounded(plain.upper, 3)
        )

    def _show_weighting(self, *, of_survival: bool) -> None:
        mean = "(1 / n) * Sum(I_i * phi(u_i) / h(u_i), i)"
        if of_survival:
            self.sheet.law("solving:weighting_survival", f"P_f = 1 - {mean}")
        else:
            self.sheet.law("solving:weighting", f"P_f = {mean}")

    def _compare_form(self, solution: Solution) -> None:
        sheet = self.sheet
        known = np.array([design.point for design in self.designs]).reshape(-1, len(self.names))
        further = [d for d in solution.designs if not (np.abs(known - d.point).max(axis=1) < 0.1).any()]
        designs = self.designs
        if further:
            designs = design_points(self.margin, [*designs, *further], brief=self.budget.slow)
        if not designs:
            sheet.text("solving:form_failed")
            return
        beta = designs[0].beta
        figures: dict[str, Cell] = {"beta": beta, "probability": Rounded(float(special.ndtr(-beta)), 3)}
        sheet.text("solving:form_compared", **figures)
        estimate = solution.run.estimate
        # A pole would explain the difference, and has a warning of its own.
        if cross_check.disagrees(beta, estimate) and not self.safe_past_pole(estimate.probability):
            sheet.warn("solving:form_disagrees", **figures)
        approximations.show_design_point(sheet, self.joint, designs)


def _tabulate_levels(sheet: Worksheet, levels: Sequence[Level]) -> None:
    rows = [(number, level.share, level.chain) for number, level in enumerate(levels, 1)]
    columns = [sheet.column("solving:level"), sheet.column("solving:share"), Column(Math("m_j"))]
    sheet.table("levels", columns, rows, caption=sheet.phrase("solving:table.levels"))
