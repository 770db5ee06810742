"""A hash of the installed code, which is part of every key of the cache."""

import hashlib
import os
import platform
import sys
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from pathlib import Path


@cache
def fingerprint() -> str:
    """Changes with any edit of Probare's own files, so a cache never outlives the code that filled it."""
    package, templates = Path(__file__).parents[2], Path(str(files("probare.templates")))
    # Machines that share a home folder may not share their arithmetic.
    digest = hashlib.sha256(f"{sys.version} {platform.node()}".encode())
    for path in sorted([*_sources(str(package)), *_sources(str(templates))]):
        with open(path, "rb", buffering=0) as stream:  # noqa: PTH123
            digest.update(stream.read())
    # Installed distributions have their version in the name of a folder; listing those is quicker than asking.
    for folder in sys.path:
        digest.update(" ".join(sorted(path.name for path in Path(folder).glob("*.dist-info"))).encode())
    return digest.hexdigest()


def _sources(folder: str) -> Iterator[str]:
    """List the code, words and templates beneath a folder as plain strings, in half the time that pathlib takes."""
    for entry in os.scandir(folder):
        if entry.is_dir() and entry.name != "__pycache__":
            yield from _sources(entry.path)
        elif entry.name.endswith((".py", ".toml", ".html", ".css")) and entry.is_file():
            yield entry.path
