"""Put off the work of imports that a command seldom needs. The API leaves its caller's process as it is."""

import sys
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


def put_off_imports() -> None:
    sys.meta_path.insert(0, _BeforeScipy)
