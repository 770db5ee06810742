"""Put off the work of imports that a command seldom needs. The API leaves its caller's process as it is."""

import dataclasses
import sys
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import LazyLoader
from typing import Any

# SciPy copies every name of numpy, which loads these.
_UNUSED_MODULES = ("numpy.f2py", "numpy.testing")


class _LazyFinder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name in _UNUSED_MODULES else None
        if spec and spec.loader:
            spec.loader = LazyLoader(spec.loader)
        return spec


def _on_first_call(create: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap the function that compiles each method of a dataclass. Most of them are never called."""

    def deferred(name: str, *source: Any, **scope: Any) -> Any:
        compiled = None

        def method(self: object, /, *arguments: object, **keywords: object) -> Any:
            nonlocal compiled
            if compiled is None:
                compiled = create(name, *source, **scope)
                for owner in type(self).__mro__:
                    if vars(owner).get(name) is method:
                        setattr(owner, name, compiled)
            return compiled(self, *arguments, **keywords)

        method.__name__ = name
        return method

    return deferred


def put_off_imports() -> None:
    sys.meta_path.insert(0, _LazyFinder)
    # From 3.13, Python compiles all the methods of a class at once.
    if sys.version_info < (3, 13):
        vars(dataclasses)["_create_fn"] = _on_first_call(vars(dataclasses)["_create_fn"])
