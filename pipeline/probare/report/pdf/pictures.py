"""Make pictures fit for PDF/A, wherever they stand: on a page, inside an SVG or in a template."""

import contextlib
import io
import warnings
from collections.abc import Mapping
from typing import Any


def embedded_files_fetcher(abridged: Mapping[str, str]) -> Any:
    """Return a fetcher for WeasyPrint that serves only data: URLs, with each picture made printable.
    `abridged` holds the URLs that stand for longer ones.
    """
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class Fetcher(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            with contextlib.closing(super().fetch(abridged.get(url, url), headers)) as response:
                content = response.read()
            if content.startswith((b"\x89PNG", b"\xff\xd8")):
                content = printable(content)
            return URLFetcherResponse(response.url, content, response.headers)

    return Fetcher(allowed_protocols=["data"])


def printable(content: bytes) -> bytes:
    """Convert a CMYK JPEG, which PDF/A forbids in an sRGB document, or a 16-bit grey PNG, which WeasyPrint
    garbles. Any other picture is returned as it is.
    """
    from PIL import Image, ImageOps

    converted = io.BytesIO()
    with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(content)) as image:
        if image.mode == "CMYK":
            _in_rgb(ImageOps.exif_transpose(image)).save(converted, "JPEG", quality=95, subsampling=0)
        elif image.mode == "I;16":
            _in_eight_bits(ImageOps.exif_transpose(image)).save(converted, "PNG")
    return converted.getvalue() or content


def _in_rgb(image: Any) -> Any:
    from PIL import ImageCms

    if profile := image.info.pop("icc_profile", None):
        # A damaged profile is ignored, as viewers do.
        with contextlib.suppress(ImageCms.PyCMSError):
            srgb = ImageCms.createProfile("sRGB")
            return ImageCms.profileToProfile(image, io.BytesIO(profile), srgb, outputMode="RGB")
    return image.convert("RGB")


def _in_eight_bits(image: Any) -> Any:
    import numpy as np
    from PIL import Image

    levels = np.asarray(image)
    grey = Image.fromarray((levels >> 8).astype(np.uint8))
    if "transparency" in image.info:
        grey.putalpha(Image.fromarray(levels != image.info["transparency"]))
    return grey


def stop_interpolation(pdf: Any) -> None:
    """PDF/A forbids asking a viewer to smooth a picture, and CSS cannot reach one inside an SVG."""
    for item in pdf.objects:
        if "Interpolate" in getattr(item, "extra", ()):
            item.extra["Interpolate"] = "false"
