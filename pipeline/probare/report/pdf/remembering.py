"""Let WeasyPrint remember what it works out anew for every line of text."""

import contextlib
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import Any


@contextlib.contextmanager
def remembering() -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        for owner, name, original, quicker in _replacements():
            setattr(owner, name, quicker)
            stack.callback(setattr, owner, name, original)
        yield


def _for_each_style(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Keep the answer on the style, which is a dict and so can be no key."""

    def remembered(style: Any) -> Any:
        if function not in (known := vars(style).setdefault("remembered", {})):
            known[function] = function(style)
        return known[function]

    return remembered


@cache
def _replacements() -> list[tuple[object, str, object, object]]:
    from weasyprint.layout import inline, preferred
    from weasyprint.text import line_break
    from weasyprint.text.ffi import ffi, gobject, pango

    ffi.cdef("PangoLayout *pango_layout_copy(PangoLayout *layout);", override=True)
    set_up = line_break.Layout.setup

    @_for_each_style
    def empty_layout(style: Any) -> Any:
        layout = object.__new__(line_break.Layout)
        set_up(layout, style)
        return vars(layout)

    def copy_set_up(layout: Any, style: Any) -> None:
        for name, value in empty_layout(style).items():
            setattr(layout, name, value)
        layout.layout = ffi.gc(pango.pango_layout_copy(layout.layout), gobject.g_object_unref)

    can_break = lru_cache(1024)(line_break.can_break_text)
    quicker = [
        (line_break.Layout, "setup", copy_set_up),
        (line_break.pyphen, "language_fallback", cache(line_break.pyphen.language_fallback)),
        (inline, "strut", _for_each_style(line_break.strut)),
        (inline, "can_break_text", can_break),
        (preferred, "can_break_text", can_break),
    ]
    return [(owner, name, getattr(owner, name), new) for owner, name, new in quicker]
