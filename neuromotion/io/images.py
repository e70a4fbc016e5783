"""Still images, at their full bit depth."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps, ImageSequence

from neuromotion.circuit.video import LUMA_WEIGHTS, RANGE_SLACK
from neuromotion.errors import InputError

IMAGE_SUFFIXES = frozenset(
    {".png", ".jpg", ".jpeg", ".bmp", ".tif", ".tiff", ".pgm", ".ppm", ".pbm", ".pnm", ".gif", ".webp"}
)


def to_luminance(pixels: np.ndarray, origin: object) -> np.ndarray:
    """(H, W) float32 in 0..1 from (H, W) or (H, W, 3); integers are scaled by their type's range."""
    if pixels.dtype.kind == "u":
        pixels = pixels.astype(np.float32) / np.iinfo(pixels.dtype).max
    elif not (pixels.min() >= -RANGE_SLACK and pixels.max() <= 1 + RANGE_SLACK):
        raise InputError(
            f"{origin} holds values from {pixels.min():.4g} to {pixels.max():.4g}, so its white is unknown. "
            "Save it as floats in 0..1, or with 8 or 16 unsigned bits."
        )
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
    with _opened(path) as image:
        if _has_deep_colour(image):
            yield _decode_deep_colour(path, image)
            return
        # A camera's JPEG may hold previews as further pages.
        for page in [image] if image.format == "MPO" else ImageSequence.Iterator(image):
            yield _pixels(ImageOps.exif_transpose(page))


def count_pages(path: Path) -> int:
    """How many pages `read_pages` gives."""
    with _opened(path) as image:
        return 1 if image.format == "MPO" else getattr(image, "n_frames", 1)


@contextmanager
def _opened(path: Path) -> Iterator[Image.Image]:
    try:
        with Image.open(path) as image:
            yield image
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

    if getattr(image, "n_frames", 1) > 1:
        raise InputError(f"{path} has several pages of 16-bit colour. Save them as grey, or one to a file.")
    decoder = av.CodecContext.create(str(image.format).lower(), "r")
    assert isinstance(decoder, av.VideoCodecContext)
    frame = [*decoder.decode(av.Packet(path.read_bytes())), *decoder.decode(None)][0]
    return frame.to_ndarray(format="rgb48le")
