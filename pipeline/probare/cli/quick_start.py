"""Put off the work of imports that a command seldom needs. The API leaves its caller's process as it is."""

import dataclasses
import sys
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Any

# SciPy copies every name of numpy, which would load these.
_SELDOM_USED = ("char", "ctypeslib", "f2py", "fft", "ma", "polynomial", "rec", "strings", "testing")


class _StandIn(ModuleType):
    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self.__name__), name)


class _BeforeScipy:
    """This finder finds nothing. It only learns that SciPy is about to be imported."""

    @staticmethod
    def find_spec(name: str, *_: object) -> None:
        if name == "scipy":
            for part in _SELDOM_USED:
                vars(import_module("numpy")).setdefault(part, _StandIn(f"numpy.{part}"))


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
    sys.meta_path.insert(0, _BeforeScipy)
    # From 3.13, Python compiles all the methods of a class at once.
    if sys.version_info < (3, 13):
        vars(dataclasses)["_create_fn"] = _on_first_call(vars(dataclasses)["_create_fn"])
