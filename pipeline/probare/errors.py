"""What can go wrong: the public errors, and the two that code inside a block raises."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Problem:
    """One fault in the input, with its place. `line` counts from 1; `field` is a dotted path."""

    file: str
    line: int | None
    field: str
    cause: str
    hint: str = ""

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        text = ": ".join(part for part in (place, self.field, self.cause) if part)
        return f"{text}\n    hint: {self.hint}" if self.hint else text


class ProbareError(Exception):
    """Base of the errors that the API raises."""


class InputError(ProbareError):
    """Bad input (exit 2). `problems` holds every fault that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        # A fault that is found again, once more names have values, may come with another hint.
        distinct: dict[Problem, Problem] = {}
        for problem in problems:
            distinct.setdefault(replace(problem, hint=""), problem)
        self.problems = tuple(distinct.values())
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class CalculationError(ProbareError):
    """Work could not finish (exit 3). `block` is empty when no block is at fault."""

    def __init__(self, block: str, cause: str, remedy: str) -> None:
        self.block, self.cause, self.remedy = block, cause, remedy
        super().__init__(block, cause, remedy)

    def __str__(self) -> str:
        place = f"{self.block}: " if self.block else ""
        return f"{place}{self.cause}\n    remedy: {self.remedy}"


class Refusal(ValueError):
    """Bad input, raised where its place in the spec is unknown; the engine makes it a Problem.

    `field` is a dotted path inside the block. `file` and `line` point into a data file instead.
    """

    def __init__(
        self, cause: str, hint: str = "", *, field: str = "", file: str = "", line: int | None = None
    ) -> None:
        super().__init__(cause)
        self.cause, self.hint, self.field, self.file, self.line = cause, hint, field, file, line


class Unfinished(Exception):
    """A calculation that cannot reach an answer; the engine makes it a CalculationError."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause)
        self.cause, self.remedy = cause, remedy


class NotWhole(Refusal):
    """A fraction in a field that takes a whole number."""


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` may be a misspelling of."""
    known = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word[:100].casefold(), known, n=1)
    return known[close[0]] if close else None


def suggest(word: str, choices: Iterable[str], what: str = "choices") -> str:
    """A hint for a word that is not among `choices`."""
    known = {choice.casefold(): choice for choice in choices}
    if close := closest(word, known.values()):
        return f"did you mean {quoted(close)}?"
    if not known:
        return ""
    names = list(known.values())
    return f"the {what} are {', '.join(names[:25])}{', ...' if len(names) > 25 else ''}"


def quoted(text: object) -> str:
    """A user's text for a message: short, and with control characters made visible."""
    shown = str(text)
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")
