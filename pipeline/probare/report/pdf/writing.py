"""Print HTML as PDF/A-3b with attachments, with the same bytes every time."""

import contextlib
import datetime
import hashlib
import io
import logging
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from probare.errors import CalculationError
from probare.report.pdf.contents import leave_room_for_numbers, write_numbers
from probare.report.pdf.glyphs import font_configuration, refuse_missing_signs
from probare.report.pdf.lettering import mark_runs
from probare.report.pdf.long_tables import freeing_printed_rows
from probare.report.pdf.pango import load_weasyprint
from probare.report.pdf.pictures import embedded_files_fetcher, stop_interpolation
from probare.report.pdf.remembering import remembering
from probare.report.pdf.styling import lighten_default_styles

_EPOCH = datetime.datetime(2000, 1, 1, tzinfo=datetime.UTC)
_FONT_RULES = re.compile("<style>@font-face[^<]*")
# These serve the screen. WeasyPrint would give each a style of its own, and search them all for every page.
_LINK_TO_A_PARAMETER = re.compile('<a href="#parameter-[^"<>]*">(.*?)</a>')
_PARAMETER = re.compile('(<tr|<div) id="parameter-[^"<>]*"')
_FONT_URL = re.compile("data:font/ttf;base64,[A-Za-z0-9+/=]+")


@dataclass(frozen=True)
class Attachment:
    name: str
    content: bytes
    relationship: str  # a PDF/A-3 AFRelationship, such as Source or Data


def parsed(html: str) -> Any:
    """Parse a page. Only data: URLs are served, so it can reach neither files nor the network."""
    fonts: dict[str, str] = {}

    # The parsers of HTML and CSS would each go through the fonts sign by sign.
    def abridged(font: re.Match[str]) -> str:
        url = f"data:font/ttf,{len(fonts)}"
        fonts[url] = font[0]
        return url

    html = _FONT_RULES.sub(lambda rules: _FONT_URL.sub(abridged, rules[0]), html)
    html = _PARAMETER.sub(r"\1", _LINK_TO_A_PARAMETER.sub(r"\1", html))
    document = load_weasyprint().HTML(string=html, url_fetcher=embedded_files_fetcher(fonts))
    lighten_default_styles(document)
    return document


def write_pdf(html: str, attachments: Sequence[Attachment] = ()) -> bytes:
    weasyprint = load_weasyprint()
    attached = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(file.content),
            name=file.name,
            description=file.name,
            relationship=file.relationship,
            created=_EPOCH,
            modified=_EPOCH,
        )
        for file in attachments
    ]
    identifier = hashlib.sha256(html.encode()).hexdigest()[:32].encode()
    with _fixed_font_timestamps(), _nothing_left_out(), freeing_printed_rows(), remembering():
        document = parsed(html)
        mark_runs(document)
        leave_room_for_numbers(document)
        options = {"pdf_variant": "pdf/a-3b", "pdf_identifier": identifier, "attachments": attached}
        laid_out = document.render(font_config=font_configuration(), **options)
        write_numbers(laid_out.pages)
        return bytes(laid_out.write_pdf(finisher=_finish, **options))


def _finish(document: Any, pdf: Any) -> None:
    refuse_missing_signs(document)
    stop_interpolation(pdf)


class _Omissions(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if str(record.msg).startswith(("Failed to", "Relative URI")):
            self.messages.append(record.getMessage())


@contextlib.contextmanager
def _nothing_left_out() -> Iterator[None]:
    """Raise an error if WeasyPrint drops a picture, style sheet or attachment, which it would only log."""
    logger, omissions = logging.getLogger("weasyprint"), _Omissions()
    logger.addHandler(omissions)
    try:
        yield
    finally:
        logger.removeHandler(omissions)
    if omissions.messages:
        raise CalculationError(
            "",
            f"the PDF would lack a picture or a linked file: {omissions.messages[0][:120]!r}",
            "save structure.drawing and report.logo as PNG; in report.templates, embed files as data: URLs",
        )


@contextlib.contextmanager
def _fixed_font_timestamps() -> Iterator[None]:
    """Without libharfbuzz-subset, WeasyPrint subsets with fontTools, which stamps each font with the time."""
    before = os.environ.get("SOURCE_DATE_EPOCH")
    os.environ["SOURCE_DATE_EPOCH"] = str(int(_EPOCH.timestamp()))
    try:
        yield
    finally:
        del os.environ["SOURCE_DATE_EPOCH"]
        os.environ.update({} if before is None else {"SOURCE_DATE_EPOCH": before})
