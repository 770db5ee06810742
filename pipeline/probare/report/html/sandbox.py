"""Jinja2's sandbox, with bounds on the work that a template may do."""

from collections.abc import Callable
from importlib.resources import files
from typing import Any

from jinja2 import BytecodeCache, FunctionLoader, StrictUndefined
from jinja2.bccache import Bucket
from jinja2.exceptions import SecurityError
from jinja2.runtime import Context
from jinja2.sandbox import ImmutableSandboxedEnvironment

from probare import limits
from probare.report.runs import breakable

_LARGEST_OPERAND = 10_000
_OF_EVERY_REPORT = ("report", "items", "title", "summary", "contents", "closing")
# Compiling the templates takes longer than filling them. Jinja2 checks each entry against its source.
COMPILED: dict[str, bytes] = {}


def built_in(name: str) -> str | None:
    names = {entry.name: entry for entry in files("probare.templates").iterdir() if entry.is_file()}
    source = names.get(name.removeprefix("probare/"))
    return source.read_text(encoding="utf-8") if source else None


def compiled_templates() -> dict[str, bytes]:
    """Compile the templates of a report, for another process to add to its own `COMPILED`."""
    for name in _OF_EVERY_REPORT:
        Sandbox(built_in).get_template(f"{name}.html")
    return COMPILED


class _InMemory(BytecodeCache):
    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.bytecode_from_string(COMPILED.get(bucket.key, b""))

    def dump_bytecode(self, bucket: Bucket) -> None:
        COMPILED[bucket.key] = bucket.bytecode_to_string()


class Sandbox(ImmutableSandboxedEnvironment):
    """The sandbox counts steps, not seconds, so that a template passes or fails alike on every machine."""

    intercepted_binops = frozenset({"*", "**"})
    steps = 0

    def __init__(self, source: Callable[[str], tuple[str, str, None] | str | None]) -> None:
        super().__init__(
            loader=FunctionLoader(source),
            bytecode_cache=_InMemory(),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        # The built-in lipsum and random would make two builds differ.
        del self.globals["lipsum"], self.filters["random"]
        self.filters["breakable"] = breakable

    def _count(self, steps: int) -> None:
        self.steps += steps
        if self.steps > limits.TEMPLATE_STEPS:
            raise SecurityError(f"the template takes more than {limits.TEMPLATE_STEPS} steps")

    def call(self, context: Context, function: Any, /, *args: Any, **kwargs: Any) -> Any:
        result = super().call(context, function, *args, **kwargs)
        # A loop over a range may nest inside loops over the same range.
        self._count(1 + len(result) ** 2 if isinstance(result, range) else 1)
        return result

    def call_binop(self, context: Context, operator: str, left: Any, right: Any) -> Any:
        sizes = [
            abs(side) if isinstance(side, int) else len(side)
            for side in (left, right)
            if not isinstance(side, float)
        ]
        repeats = not all(isinstance(side, int | float) for side in (left, right))
        if (operator == "**" or repeats) and max(sizes, default=0) > _LARGEST_OPERAND:
            raise SecurityError(f"an operand of {operator} is larger than {_LARGEST_OPERAND}")
        return super().call_binop(context, operator, left, right)
