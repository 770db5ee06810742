"""What a calculated spec consists of: the engine makes it and the report shows it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from probare.formula.quantity import Quantity
from probare.formula.ranges import Cause
from probare.spec.document import Document
from probare.spec.files import InputFile
from probare.spec.parameters import Parameter
from probare.spec.values import BlockResult
from probare.wording import has_wording
from probare.worksheet.items import Caution, Cell, Check, Phrase, Term, worst_verdict
from probare.worksheet.open_check import OpenCheck
from probare.worksheet.sheet import Item


@dataclass(frozen=True)
class FilledSheet:
    """What a method made of its fields. This is what the cache keeps."""

    result: BlockResult
    items: tuple[Item, ...]
    headline: tuple[str, ...]
    # True if the block has random inputs, and was worked out at their means.
    at_means: bool = False
    open_checks: tuple[OpenCheck, ...] = ()
    own_names: tuple[str, ...] = ()
    # A warning that is due only if the probability of a limit state rests on this block.
    if_sampled: Phrase | None = None
    # Why its product is known only between two ends.
    doubted: Cause | None = None
    # The name and SHA-256 of each file that the block's own reruns opened.
    files: tuple[tuple[str, str], ...] = ()
    terms: Mapping[str, Term] = field(default_factory=dict)
    # True if a word or a count among its outputs differs within the ranges of its inputs.
    wavers: bool = False

    @property
    def warnings(self) -> list[Phrase]:
        return [item.text for item in self.items if isinstance(item, Caution)]

    @property
    def checks(self) -> list[Check]:
        return [item for item in self.items if isinstance(item, Check)]


@dataclass(frozen=True)
class Block:
    name: str
    stage: str
    title: Cell
    note: str | None
    needs: tuple[str, ...]
    files: tuple[str, ...]
    sheet: FilledSheet

    @property
    def heading(self) -> Cell:
        return self.title or Phrase(f"{self.method}.title")

    @property
    def file_stem(self) -> str:
        """Where its artefacts go in the output folder."""
        return f"{self.stage}/{self.name}"

    @property
    def method(self) -> str:
        return self.sheet.result.method


@dataclass(frozen=True)
class Outcome:
    """Parameters are in the order written; blocks by stage, then so that none precedes one that it uses."""

    spec: bytes
    document: Document
    files: tuple[InputFile, ...]
    parameters: tuple[Parameter, ...]
    blocks: tuple[Block, ...]
    # The user's own sources by key.
    references: Mapping[str, str]
    # The names that each parameter, table, calculation and block takes directly.
    uses: Mapping[str, tuple[str, ...]]
    # The value of each entry of the spec's `summary`.
    summary: Mapping[str, Quantity | int | str]
    # The spec's data, with whatever it takes from its libraries written in.
    as_written: Mapping[str, object]

    @property
    def verdict(self) -> Literal["pass", "fail", "inconclusive", "none"]:
        checks = [check for block in self.blocks for check in block.sheet.checks]
        return worst_verdict(checks) if checks else "none"


def output_label(method: str, output: str) -> Cell:
    """What an output is, in words."""
    keys = (f"{method}.outputs.{output}", f"report.{output}")
    return next((Phrase(key) for key in keys if has_wording(key)), output)
