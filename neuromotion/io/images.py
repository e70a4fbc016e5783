"""Still images, at their full bit depth."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageOps, ImageSequence

from neuromotion.circuit.video import LUMA_WEIGHTS, RANGE_SLACK
from neuromotion.errors import InputError

IMAGE_SUFFIXES = frozenset(
    {".png", ".jpg", ".jpeg", ".bmp", ".tif", ".tiff", ".pgm", ".ppm", ".pbm", ".pnm", ".gif", ".webp"}
)


def to_luminance(
    pixels: np.ndarray, origin: object, value_range: Sequence[float] | None = None
) -> np.ndarray:
    """(H, W) float32 in 0..1 from (H, W) or (H, W, 3). Without a range, 8 and 16 bits span their type's."""
    if value_range is None and pixels.dtype.kind == "u" and pixels.itemsize <= 2:
        pixels = pixels.astype(np.float32) / np.iinfo(pixels.dtype).max
    else:
        black, white = value_range or (0, 1)
        low, high, slack = float(pixels.min()), float(pixels.max()), RANGE_SLACK * (white - black)
        if not (low >= black - slack and high <= white + slack):
            raise InputError(
                f"{origin} holds values from {low:.4g} to {high:.4g}, outside {black}..{white}, so its white is "
                "unknown. Name black and white, as in value_range=[0,255]; NaN is not allowed."
            )
        pixels = ((pixels.astype(np.float32) - black) / (white - black)).clip(0, 1)
    pixels = pixels.astype(np.float32)
    if pixels.ndim == 2:
        return pixels
    red, green, blue = (weight * pixels[..., index] for index, weight in enumerate(LUMA_WEIGHTS))
    return red + green + blue


def read_pixels(path: Path) -> np.ndarray:
    """The first page as stored: (H, W) or (H, W, 3), upright, without alpha."""
    with closing(read_pages(path)) as pages:  # type: ignore[type-var]
        return next(pages)


def read_pages(path: Path) -> Iterator[np.ndarray]:
    """As `read_pixels`, for every page of a TIFF or every frame of an animation."""
    if _needs_tifffile(path):
        yield from _read_tiff(path)
        return
    with _opened(path) as image:
        if _has_deep_colour(image):
            yield _decode_deep_colour(path, image)
            return
        # A camera's JPEG may hold previews as further pages.
        for page in [image] if image.format == "MPO" else ImageSequence.Iterator(image):
            yield _pixels(ImageOps.exif_transpose(page))


def count_pages(path: Path) -> int:
    """How many pages `read_pages` gives."""
    if _needs_tifffile(path):
        with _damage_named(path), _open_tiff(path) as tiff:
            return len(tiff.pages)
    with _opened(path) as image:
        return 1 if image.format == "MPO" else getattr(image, "n_frames", 1)


@contextmanager
def _opened(path: Path) -> Iterator[Image.Image]:
    with _damage_named(path), Image.open(path) as image:
        yield image


def _open_tiff(path: Path) -> Any:
    import tifffile

    return tifffile.TiffFile(path)


def _needs_tifffile(path: Path) -> bool:
    """Pillow reads neither 64-bit nor colour floats, and FFmpeg only the first page of 16-bit colour."""
    if path.suffix.lower() not in (".tif", ".tiff"):
        return False
    with _damage_named(path), _open_tiff(path) as tiff:
        page = tiff.pages[0]
        deep_colour = page.samplesperpixel > 1 and (
            page.bitspersample > 16 or (page.bitspersample > 8 and len(tiff.pages) > 1)
        )
        return deep_colour or page.bitspersample > 32


def _read_tiff(path: Path) -> Iterator[np.ndarray]:
    with _damage_named(path), _open_tiff(path) as tiff:
        for page in tiff.pages:
            pixels = (
                np.moveaxis(page.asarray(), page.axes.index("S"), -1) if "S" in page.axes else page.asarray()
            )
            yield pixels if pixels.ndim == 2 else pixels[..., :3] if pixels.shape[2] > 2 else pixels[..., 0]


@contextmanager
def _damage_named(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"The image {path} does not exist.") from None
    # Pillow's decoders raise many kinds of error on damaged bytes.
    except Exception as error:
        raise InputError(f"Cannot read the image {path} ({error}). Replace or remove it.") from None


def _pixels(image: Image.Image) -> np.ndarray:
    if image.mode == "I":  # how Pillow opens a 16-bit PGM
        values = np.asarray(image)
        return values.astype(np.uint16) if values.min() >= 0 and values.max() < 2**16 else values
    if image.mode in ("L", "RGB", "F") or image.mode.startswith("I;16"):
        return np.asarray(image)
    return (
        np.asarray(image.convert("L"))
        if image.mode in ("1", "LA")
        else np.asarray(image.convert("RGBA"))[..., :3]
    )


def _has_deep_colour(image: Image.Image) -> bool:
    """Whether Pillow would cut the image to 8 bits."""
    if image.mode not in ("RGB", "RGBA", "LA") or not getattr(image, "tile", None):
        return False
    settings = image.tile[0].args  # type: ignore[attr-defined]
    return ";16" in str(settings) or (
        image.format == "PPM" and isinstance(settings, tuple) and settings[-1] > 255
    )


def _decode_deep_colour(path: Path, image: Image.Image) -> np.ndarray:
    import av

    decoder = av.CodecContext.create(str(image.format).lower(), "r")
    assert isinstance(decoder, av.VideoCodecContext)
    frame = [*decoder.decode(av.Packet(path.read_bytes())), *decoder.decode(None)][0]
    return frame.to_ndarray(format="rgb48le")
