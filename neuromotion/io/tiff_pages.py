"""What the samples of one TIFF page mean."""

from dataclasses import replace
from typing import Any

import numpy as np
from PIL import Image

from neuromotion.errors import InputError
from neuromotion.io.sources import Options, Picture, lies_on_its_side, upright

_MIN_IS_WHITE, _MIN_IS_BLACK, _RGB, _PALETTE, _CMYK, _YCBCR, _LAB = 0, 1, 2, 3, 5, 6, 8
_COLOUR_SAMPLES = {_MIN_IS_WHITE: 1, _MIN_IS_BLACK: 1, _PALETTE: 1, _RGB: 3, _YCBCR: 3, _CMYK: 4}
_PREMULTIPLIED_ALPHA, _STRAIGHT_ALPHA = 1, 2
_JPEG_COMPRESSIONS = (6, 7, 33007, 34892)


def needs_pillow(page: Any) -> bool:
    """Whether tifffile leaves the colours undecoded, or cannot unpack them."""
    subsampled = page.photometric == _YCBCR and page.subsampling not in (None, (1, 1))
    return page.photometric == _LAB or (subsampled and page.compression not in _JPEG_COMPRESSIONS)


def decode_with_pillow(page: Any) -> Picture:
    with Image.open(page.parent.filehandle.path) as image:
        image.seek(page.index)
        return Picture(np.asarray(image.convert("RGB")))


def check_pixel_shape(page: Any, origin: object, options: Options) -> None:
    ratios = [page.tags.valueof(name) for name in ("XResolution", "YResolution")]
    if all(isinstance(ratio, tuple) and len(ratio) == 2 and ratio[1] for ratio in ratios):
        x, y = (pixels / units for pixels, units in ratios)
        turned = lies_on_its_side(page.tags.valueof("Orientation"))
        options.check_pixel_shape(origin, *((y, x) if turned else (x, y)))


def interpret(samples: np.ndarray, page: Any, origin: object, options: Options) -> Picture:
    """The picture that `samples` make, by the tags of `page`."""
    kind = page.photometric if "PhotometricInterpretation" in page.tags else _MIN_IS_BLACK
    if kind not in _COLOUR_SAMPLES:
        raise InputError(
            f"{origin} has the photometric interpretation {getattr(kind, 'name', kind)}, which cannot be read. "
            "Save it as grey or RGB."
        )
    samples = samples.reshape(page.shape)
    samples = np.moveaxis(samples, page.axes.index("S"), -1) if "S" in page.axes else samples[..., None]
    samples = upright(samples, page.tags.valueof("Orientation"))
    if samples.dtype == bool and kind != _PALETTE:
        samples = samples * np.uint8(255)
    count, white = _COLOUR_SAMPLES[kind], _white(samples, page)
    meanings = list(page.extrasamples) or [_STRAIGHT_ALPHA] * (kind == _RGB and samples.shape[2] == 4)
    meaning = meanings[0] if meanings else None
    alpha = samples[..., count] if meaning in (_PREMULTIPLIED_ALPHA, _STRAIGHT_ALPHA) else None
    picture = Picture(samples[..., :count], alpha, white, premultiplied=meaning == _PREMULTIPLIED_ALPHA)
    if count == 1:
        index = 0
        if alpha is None and samples.shape[2] > 1:
            index = options.pick("channel", samples.shape[2], origin, "channels")
            picture = replace(picture, picked=True)
        picture = replace(picture, values=samples[..., index])
    if kind == _PALETTE:
        return replace(picture, values=_palette(page)[picture.values.astype(np.intp)], white=None)
    if kind == _MIN_IS_WHITE and picture.values.dtype == np.uint8:
        return replace(picture, values=(white or 255) - picture.values)
    if kind == _CMYK or (kind == _YCBCR and not _decoded_to_rgb(page)):
        return replace(picture, values=_to_rgb(picture.values, white))
    return replace(picture, inverted=kind == _MIN_IS_WHITE)


def _white(samples: np.ndarray, page: Any) -> int | None:
    bits = page.bitspersample
    if samples.dtype.kind == "u" and samples.itemsize <= 2:
        return 2**bits - 1 if isinstance(bits, int) and bits not in (1, 8, 16) else None
    # Cameras and NumPy put counts of up to 16 bits into signed and wider integers.
    return 2**16 - 1 if samples.dtype.kind in "iu" and samples.itemsize > 1 else None


def _palette(page: Any) -> np.ndarray:
    """(N, 3). Writers widen 8-bit colours by 256 or by 257, or not at all."""
    colours = page.colormap.T
    if colours.max() < 256:
        return colours.astype(np.uint8)
    return (colours >> 8).astype(np.uint8) if len(colours) <= 256 else colours


def _decoded_to_rgb(page: Any) -> bool:
    return page.compression in _JPEG_COMPRESSIONS and page.planarconfig == 1


def _to_rgb(values: np.ndarray, white: int | None) -> np.ndarray:
    """From CMYK or YCbCr, in the same type."""
    whole = values.dtype.kind != "f"
    full = white or (np.iinfo(values.dtype).max if whole else 1)
    first, second, third, *black = np.moveaxis(values.astype(np.float32), -1, 0)
    if black:
        rgb = (full - np.dstack([first, second, third])) * (1 - black[0][..., None] / full)
    else:
        blue, red = second - (full + whole) / 2, third - (full + whole) / 2
        rgb = first[..., None] + np.dstack([1.402 * red, -0.344136 * blue - 0.714136 * red, 1.772 * blue])
    return (rgb.round() if whole else rgb).clip(0, full).astype(values.dtype)
