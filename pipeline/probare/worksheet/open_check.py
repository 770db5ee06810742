"""A check on random values, which has no verdict until some block finds its probability."""

from collections.abc import Set
from dataclasses import dataclass

from probare.worksheet.items import Cell


@dataclass(frozen=True)
class OpenCheck:
    """`margin` is the output that is negative where the check fails.

    A block assesses the check if its function takes all the names of any set in `stand_ins`.
    """

    name: str
    label: Cell
    margin: str
    stand_ins: tuple[frozenset[str], ...]

    def is_among(self, names: Set[str]) -> bool:
        return any(each <= names for each in self.stand_ins)
