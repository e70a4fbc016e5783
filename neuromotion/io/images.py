"""Still images and animations, at their full bit depth."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image

from neuromotion.io.luminance import to_luminance
from neuromotion.io.sources import (
    Frame,
    Options,
    Picture,
    Source,
    damage_named,
    lies_on_its_side,
    split_alpha,
    upright,
)
from neuromotion.io.tiffs import TIFF_SUFFIXES, first_page, open_tiff

__all__ = ["IMAGE_SUFFIXES", "open_image", "read_pixels", "to_luminance"]

_STILL_SUFFIXES = frozenset({".jpg", ".jpeg", ".jfif", ".bmp", ".pgm", ".ppm", ".pbm", ".pnm"})
IMAGE_SUFFIXES = _STILL_SUFFIXES | TIFF_SUFFIXES | {".png", ".apng", ".gif", ".webp"}


def read_pixels(path: Path) -> np.ndarray:
    """The first page as stored: (H, W) or (H, W, 3), upright, without alpha. A palette gives its colours."""
    if path.suffix.lower() in TIFF_SUFFIXES:
        return first_page(path).values
    with _opened(path) as image:
        return _picture(image, path).values


def open_image(path: Path, options: Options, *, alone: bool = True) -> Source:
    """Every frame of an image file, which is the whole clip if `alone`, and else one file of several."""
    if path.suffix.lower() in TIFF_SUFFIXES:
        return open_tiff(path, options, alone=alone)
    options.pick("plane", 1, path, "depth planes")
    options.pick("stream", 1, path, "streams")
    durations_ms, tick_ms = ({}, 0) if path.suffix.lower() in _STILL_SUFFIXES else _durations(path)
    repeats, period_ms = [1], None
    if durations_ms:
        repeats, period_ms = _steady_timing(list(durations_ms.values()), tick_ms, path, options)

    def decode(image: Image.Image, page: int) -> Picture:
        with damage_named(path, f"the image {path}"):
            if page:
                image.seek(page)
            picture = _picture(image, path)
            densities = image.info.get("dpi") or image.info.get("aspect") or image.info.get("jfif_density")
            if densities:
                x, y = map(float, densities[:: -1 if lies_on_its_side(_orientation(image)) else 1])
                options.check_pixel_shape(path, x, y)
            return picture

    def decode_still() -> Picture:
        with _opened(path) as image:
            return decode(image, 0)

    def animation() -> Iterator[Frame]:
        with _opened(path) as image:
            for page, count in zip(durations_ms, repeats, strict=True):
                for _ in range(count):
                    yield f"Frame {page} of {path}", partial(decode, image, page)

    if not durations_ms:
        return Source(lambda: [(path, decode_still)], 1)
    return Source(animation, sum(repeats), period_ms and 1000 / period_ms)


@contextmanager
def _opened(path: Path) -> Iterator[Image.Image]:
    with damage_named(path, f"the image {path}"), Image.open(path) as image:
        yield image


def _durations(path: Path) -> tuple[dict[int, float], int]:
    """The ms for which each page of an animation is shown, and the ms to which its format rounds them."""
    with _opened(path) as image:
        # A camera's JPEG may hold previews as further pages.
        if image.format == "MPO" or not getattr(image, "is_animated", False):
            return {}, 0
        durations_ms = {}
        # An APNG's default image is for programs that cannot play it.
        for page in range(bool(image.info.get("default_image")), getattr(image, "n_frames", 1)):
            image.seek(page)
            if image.format == "WEBP":
                image.load()
            durations_ms[page] = float(image.info.get("duration", 0))
        return durations_ms, 10 if image.format == "GIF" else 1


def _steady_timing(
    durations_ms: Sequence[float], tick_ms: int, path: Path, options: Options
) -> tuple[list[int], float | None]:
    """How often to give each page for a steady rate, and its period. Writers merge equal frames into a long one."""
    shortest, once = min(durations_ms), [1] * len(durations_ms)
    if shortest == max(durations_ms):
        return once, shortest or None
    if shortest > tick_ms:
        period_ms = float(np.mean([ms for ms in durations_ms if ms <= shortest + tick_ms]))
        repeats = [round(ms / period_ms) for ms in durations_ms]
        errors_ms = (abs(ms - count * period_ms) for ms, count in zip(durations_ms, repeats, strict=True))
        if max(errors_ms) <= max(tick_ms, period_ms / 4):
            return repeats, period_ms
    options.warn_once(
        "rate",
        f"{path} has a variable frame rate: the durations of its frames range from {shortest:g} to "
        f"{max(durations_ms):g} ms. Each is read once, and flow is in pixels per frame.",
    )
    return once, None


def _picture(image: Image.Image, path: Path) -> Picture:
    samples = _decode_deep_colour(path, image) if _has_deep_colour(image) else _samples(image)
    return Picture(*split_alpha(upright(samples, _orientation(image))))


def _orientation(image: Image.Image) -> object:
    return image.getexif().get(ExifTags.Base.Orientation)


def _samples(image: Image.Image) -> np.ndarray:
    clear = image.info.get("transparency")
    if image.mode.startswith("I"):
        values = np.asarray(image)
        if image.mode == "I" and values.min() >= 0 and values.max() < 2**16:  # how Pillow opens a 16-bit PGM
            values = values.astype(np.uint16)
        return values if clear is None else np.dstack([values, (values != clear) * np.uint16(2**16 - 1)])
    if image.mode in ("1", "L", "LA"):
        return np.asarray(image.convert("LA" if image.has_transparency_data else "L"))
    return np.asarray(image if image.mode in ("RGB", "F") and clear is None else image.convert("RGBA"))


def _has_deep_colour(image: Image.Image) -> bool:
    """Whether Pillow would cut a still image to 8 bits."""
    if image.mode not in ("RGB", "RGBA", "LA") or not getattr(image, "tile", None):
        return False
    settings = image.tile[0].args  # type: ignore[attr-defined]
    if image.format == "PNG":
        return ";16" in str(settings) and not getattr(image, "is_animated", False)
    return image.format == "PPM" and isinstance(settings, tuple) and settings[-1] > 255


def _decode_deep_colour(path: Path, image: Image.Image) -> np.ndarray:
    if image.format == "PNG":
        import imagecodecs

        return imagecodecs.png_decode(path.read_bytes())
    import av

    decoder = av.CodecContext.create("ppm", "r")
    assert isinstance(decoder, av.VideoCodecContext)
    frame = [*decoder.decode(av.Packet(path.read_bytes())), *decoder.decode(None)][0]
    return frame.to_ndarray(format="rgb48le")
