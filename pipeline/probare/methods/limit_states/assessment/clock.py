"""Work the spec out at another age of the member."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass

from probare.errors import Refusal
from probare.formula.quantity import Quantity
from probare.spec.values import Named
from probare.worksheet.items import Link, Phrase
from probare.worksheet.sheet import Worksheet


@dataclass
class Clock:
    """This gives the values of the spec at any time, and keeps the first warning of each kind and each broken check."""

    sheet: Worksheet
    time: str
    warnings: dict[Hashable, Phrase]

    def values(self, at: Quantity, wanted: Collection[str]) -> Mapping[str, Named]:
        assert self.sheet.context.rerun is not None
        try:
            trial = self.sheet.context.rerun({self.time: at}, [self.time, *wanted])
        except Refusal as refusal:
            raise Refusal(refusal.cause, "the spec must hold at every step", field="time") from None
        for block, warning in trial.warnings:
            phrase = self.sheet.phrase("warning_at", at=at, block=Link(block), warning=warning)
            self.warnings.setdefault((block, warning.key), phrase)
        for block, check in trial.checks:
            if check.verdict != "pass":
                phrase = self.sheet.phrase("check_at", at=at, block=Link(block), check=check.quantity)
                self.warnings.setdefault((block, check.name), phrase)
        return trial.values

    def pass_on_warnings(self) -> None:
        for phrase in self.warnings.values():
            self.sheet.warn(phrase)
