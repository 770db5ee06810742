"""Walk a directed graph without recursion, so that its depth does not matter."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

_Vertex = TypeVar("_Vertex", bound=Hashable)


def reachable(starts: Iterable[_Vertex], following: Callable[[_Vertex], Iterable[_Vertex]]) -> set[_Vertex]:
    """Return the starts and every vertex that a path leads to from one of them."""
    found, pending = set(), list(starts)
    while pending:
        if (vertex := pending.pop()) not in found:
            found.add(vertex)
            pending += following(vertex)
    return found
