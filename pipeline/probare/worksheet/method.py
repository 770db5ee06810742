"""The base of every method."""

from collections.abc import Collection
from typing import ClassVar

from probare.formula.quantity import Quantity
from probare.spec.fields import Model, Text
from probare.spec.values import Formula
from probare.worksheet.items import Cell
from probare.worksheet.sheet import Worksheet


class Method(Model):
    """A block's fields with their values, and the calculation made from them."""

    # The outputs that the summary page shows.
    headline: ClassVar[tuple[str, ...]] = ()
    # `check` skips a costly block, and so does a build that has already found bad input.
    costly: ClassVar[bool] = False
    # A deterministic method is a function of its numeric fields, so any of them may be random.
    deterministic: ClassVar[bool] = False
    # The fields that `calculate` can take as arrays of draws. If any other is random, it is rerun draw by draw.
    array_fields: ClassVar[frozenset[str]] = frozenset()

    title: Text | None = None
    """Heading of the block's section in the report."""
    note: Text | None = None
    """Your own words, shown under the heading."""

    @property
    def heading(self) -> Cell:
        """The section's heading; None for the method's own title."""
        return self.title

    def check_values(self) -> None:
        """Raise Refusal for values that cannot go together.

        This runs once every field has its value, also for a costly block that `probare check` skips.
        It does not run on arrays of draws; a rule that a draw can break belongs in `sheet.require`.
        """

    def assessed(self) -> Formula | None:
        """The user's function whose probability or law the block finds."""
        return None

    def accumulated(self) -> tuple[str, Quantity, bool] | None:
        """Name an output that grows in service, the time that it is for, and whether the user chose that time."""
        return None

    def planned_reruns(self) -> int:
        """Roughly how many times `calculate` reruns the blocks that it uses."""
        return 1

    def cost_of_a_draw(self) -> float:
        """Roughly how many arithmetic operations `calculate` takes for each draw of an array."""
        return 50

    def cost_of_draws(self, random_fields: Collection[str]) -> float:
        """As `cost_of_a_draw`, for a method whose cost depends on which of its fields are random."""
        return self.cost_of_a_draw()

    def calculate(self, sheet: Worksheet) -> object:
        """Work on `sheet`, and return what other blocks may use, as a frozen dataclass, or None.

        The result may depend on the fields and the seed only. Raise Refusal for bad input and
        Unfinished when no answer can be reached.
        """
        raise NotImplementedError
