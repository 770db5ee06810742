"""Check a value against a limit."""

import math
from typing import Annotated, Literal, Self

from pydantic import model_validator

from probare.errors import Refusal
from probare.formula.quantity import Quantity
from probare.spec.fields import Measured
from probare.worksheet.items import Math
from probare.worksheet.method import Method
from probare.worksheet.sheet import Worksheet

# A life may be unlimited, on either side of the comparison.
Unbounded = Annotated[Quantity, Measured(allow_infinite=True)]


class Requirement(Method):
    """Check a value against an upper or a lower limit.

    The utilisation is demand over capacity: value over limit for `at_most`, limit over value for
    `at_least`. Values are compared with their signs, so write `abs(...)` to limit a magnitude. When
    both are negative the ratio is inverted; when their signs differ it is 0 for a pass and unlimited
    for a failure. The value or its limit may be an unlimited life.

    The check is inconclusive if its verdict changes within the [range](../spec.md#ranges) of the value or
    the limit. A random value is refused: check it with a `limit_state`, or take a fractile of it from a
    `response`.

    ```yaml
    parameters: {sigma: 180 MPa, f_y: 235 MPa}
    checks:
      strength: {method: requirement, value: = sigma, at_most: = 0.9 * f_y}
    ```
    """

    value: Unbounded
    """What is checked."""
    at_least: Unbounded | None = None
    """Its lower limit."""
    at_most: Unbounded | None = None
    """Its upper limit."""

    @model_validator(mode="after")
    def _one_limit(self) -> Self:
        self.one_of("at_least", "at_most")
        return self

    def calculate(self, sheet: Worksheet) -> None:
        relation: Literal["at_least", "at_most"] = "at_most" if self.at_least is None else "at_least"
        limit: Quantity = getattr(self, relation)
        if limit.unit.dimension != self.value.unit.dimension:
            cause = f"the value is {self.value.unit.describe()}, but its limit is {limit.unit.describe()}"
            raise Refusal(cause, f"give the limit in a unit such as {self.value.unit or 1}", field=relation)
        self.value.unit.refuse_other_rate(limit.unit, relation, (str(self.value), str(limit)))
        if self.value.unit.is_difference and limit.unit.offset:
            cause = (
                f"the value is a difference of temperatures, but its limit is a temperature in {limit.unit}"
            )
            raise Refusal(cause, "give a change of temperature in K, as in 20 K", field=relation)
        if math.isinf(limit.si) and limit.si == self.value.si:
            cause = "the value and its limit are both unlimited, so they cannot be compared"
            raise Refusal(cause, "give a finite limit", field=relation)
        sheet.text(f"intro.{relation}")
        sheet.given("value", "x", self.value)
        sheet.given(relation, "x_lim", limit)
        demand, capacity = ("x", "x_lim") if relation == "at_most" else ("x_lim", "x")
        needed, available = (self.value.si, limit.si) if relation == "at_most" else (limit.si, self.value.si)
        if self.value.unit.offset or limit.unit.offset:
            sheet.let(x=self.value.to("K"), x_lim=limit.to("K"))
        if 0 <= needed < math.inf and available > 0:
            utilisation = sheet.step("utilisation", f"u = {demand} / {capacity}").magnitude
        elif needed < 0 and -math.inf < available < 0:
            utilisation = sheet.step("inverted", f"u = {capacity} / {demand}").magnitude
        else:
            sheet.text("no_ratio")
            utilisation = 0.0 if needed <= available else math.inf
        if relation == "at_most" and self.value.si < -limit.si < 0:
            sheet.warn("negative", value=self.value, limit=limit)
        self._warn_of_bare_limit(sheet, relation, limit)
        origin = sheet.origin("value", self.value)
        name = origin if isinstance(origin, Math) else sheet.phrase("value")
        sheet.check(name, self.value, relation, limit, utilisation)

    def _warn_of_bare_limit(self, sheet: Worksheet, relation: str, limit: Quantity) -> None:
        """A value in per cent or degrees has no dimension, so a limit that lacks its unit would pass."""
        unit, is_written = self.value.unit, not sheet.origin(relation, limit)
        usual = 2 * math.pi if unit.has_angle else 1
        if is_written and not (limit.unit.factors or unit.dimension) and unit.scale < 1 and limit.si > usual:
            sheet.warn("bare_limit", limit=limit, meant=limit.to(unit))
