"""Free the cells of a long table once they stand on a page, which saves a third of its memory.

A page holds copies of the cells. WeasyPrint keeps the originals in case it has to lay the page out again.
"""

import contextlib
from collections.abc import Iterator
from typing import Any

# More than a page holds, so that no trial layout of this page goes back as far.
_ROWS_KEPT = 200


@contextlib.contextmanager
def freeing_printed_rows() -> Iterator[None]:
    from weasyprint.layout import block
    from weasyprint.layout.table import table_layout

    def layout(context: Any, table: Any, space: float, resume_at: Any, *others: Any) -> Any:
        # Only a page that shows a number from another page is laid out again, with those after it.
        if resume_at and not any(page[-1]["content_lookups"] for page in context.page_maker):
            for group, rows in resume_at.items():
                _free(table.children[group].children[: max(0, min(rows or [0]) - _ROWS_KEPT)])
        return table_layout(context, table, space, resume_at, *others)

    block.table_layout = layout
    try:
        yield
    finally:
        block.table_layout = table_layout


def _free(rows: list[Any]) -> None:
    """Leave each cell without attributes, so that a later use raises an error rather than prints a blank."""
    for row in reversed(rows):
        if row.children and not vars(row.children[0]):
            return
        for cell in row.children:
            vars(cell).clear()
