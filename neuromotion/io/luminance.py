"""From a file's numbers to the luminance that a model sees."""

from collections.abc import Sequence

import numpy as np

from neuromotion.errors import InputError
from neuromotion.frames import LUMA_WEIGHTS, RANGE_SLACK
from neuromotion.io.sources import COLOURS, Options, Picture

_MID_GREY = 0.5
_ROUNDING = 0.01
_HOT_PIXEL_SHARE = 0.001


def to_luminance(
    pixels: np.ndarray, origin: object, value_range: Sequence[float] | None = None
) -> np.ndarray:
    """(H, W) float32 in 0..1 from (H, W) or (H, W, 3). Without a range, 8 and 16 bits span their type's."""
    return luma(as_shown(Picture(pixels), origin, Options(value_range=value_range)))


def luma(shown: np.ndarray) -> np.ndarray:
    """(H, W) from (H, W) or (H, W, 3)."""
    if shown.ndim == 2:
        return shown
    red, green, blue = (weight * shown[..., index] for index, weight in enumerate(LUMA_WEIGHTS))
    return red + green + blue


def as_shown(picture: Picture, origin: object, options: Options) -> np.ndarray:
    """(H, W) or (H, W, 3) float32 in 0..1: scaled, laid over the background, and cut down to `channel`."""
    if options.channel == "alpha":
        if picture.alpha is None:
            raise InputError(f"{origin} has no alpha. Leave out channel=alpha.")
        return _opacity(picture.alpha, picture, options)
    shown = _scaled(picture, origin, options)
    shown = 1 - shown if picture.inverted else shown
    if picture.alpha is not None:
        shown = _composited(shown, _opacity(picture.alpha, picture, options), picture, origin, options)
    if options.channel is None or picture.picked:
        return shown
    if options.channel in COLOURS:
        return shown if shown.ndim == 2 else shown[..., COLOURS.index(options.channel)]
    channels = np.atleast_3d(shown)
    return channels[..., options.pick("channel", channels.shape[2], origin, "channels")]


def _black_and_white(picture: Picture, options: Options) -> tuple[float, float]:
    """In the picture's own numbers."""
    if options.value_range is not None:
        return float(options.value_range[0]), float(options.value_range[1])
    return 0, picture.white or (np.iinfo(picture.values.dtype).max if _spans_its_type(picture.values) else 1)


def _spans_its_type(values: np.ndarray) -> bool:
    return values.dtype.kind == "u" and values.itemsize <= 2


def _scaled(picture: Picture, origin: object, options: Options) -> np.ndarray:
    black, white = _black_and_white(picture, options)
    if options.value_range is None and _spans_its_type(picture.values):
        return picture.values.astype(np.float32) / white
    if options.value_range is None:
        _check_guessed_range(picture, white, origin, options)
    else:
        _check_given_range(picture.values, black, white, origin, options)
    return ((picture.values.astype(np.float32) - black) / (white - black)).clip(0, 1)


def _check_guessed_range(picture: Picture, white: float, origin: object, options: Options) -> None:
    low, high = float(picture.values.min()), float(picture.values.max())
    found = f"{origin} holds values from {low:.4g} to {high:.4g}"
    slack = 0 if picture.white else RANGE_SLACK if picture.may_overshoot else _ROUNDING
    signed = -low > max(high / 2, 1e-6)
    if not (low >= -slack and high <= white + slack) or (signed and low < -_ROUNDING):
        raise InputError(
            f"{found}, so its black or white is unknown. Name them, as in value_range=[0,255] or "
            "value_range=[-1,1]; NaN is not allowed."
        )
    if picture.white:
        options.warn_once(
            "range",
            f"{found} as {picture.values.dtype}, which has no white of its own; {white} is taken. "
            "Name black and white, as in value_range=[0,4095].",
        )
    elif signed or low < -_ROUNDING or high > 1 + _ROUNDING:
        options.warn_once(
            "range", f"{found}, and is cut off at 0 and 1. Name black and white, as in value_range=[-1,1]."
        )


def _check_given_range(
    values: np.ndarray, black: float, white: float, origin: object, options: Options
) -> None:
    low, high, slack = float(values.min()), float(values.max()), RANGE_SLACK * (white - black)
    if low >= black - slack and high <= white + slack:
        return
    found = f"{origin} holds values from {low:.4g} to {high:.4g}, outside {black:g}..{white:g}"
    outside = (values < black - slack) | (values > white + slack)
    if not np.isfinite([low, high]).all() or outside.mean() > _HOT_PIXEL_SHARE:
        raise InputError(
            f"{found}, so its white is unknown. Give a value_range that holds them; NaN is not allowed."
        )
    options.warn_once("range", f"{found}. The few pixels beyond value_range are read as black or white.")


def _opacity(alpha: np.ndarray, picture: Picture, options: Options) -> np.ndarray:
    if _spans_its_type(alpha):
        return alpha.astype(np.float32) / (picture.white or np.iinfo(alpha.dtype).max)
    # Beside colours of 0..255 or -1..1, alpha is on their scale or on its own of 0..1.
    clear, opaque = (0, 1) if 0 <= alpha.min() <= alpha.max() <= 1 else _black_and_white(picture, options)
    return np.nan_to_num((alpha.astype(np.float32) - clear) / (opaque - clear)).clip(0, 1)


def _composited(
    shown: np.ndarray, opacity: np.ndarray, picture: Picture, origin: object, options: Options
) -> np.ndarray:
    if opacity.min() == 1:
        return shown
    if options.background is None:
        # Screenshots from OpenGL often leave alpha at 0 under a whole picture.
        if not opacity.any() and (shown != shown[0, 0]).any():
            options.warn_once(
                "empty alpha",
                f"{origin} is wholly transparent, yet holds a picture, so its alpha is ignored. "
                "To apply it, name the ground, as in background=0.5.",
            )
            return shown
        options.warn_once(
            "alpha",
            f"{origin} is partly transparent, and its alpha lays it over mid grey. "
            "Name the ground that it was shown on, from background=0 (black) to background=1 (white).",
        )
    ground = np.asarray(_MID_GREY if options.background is None else options.background, np.float32)
    if ground.ndim or shown.ndim == 3:
        shown, opacity = np.atleast_3d(shown), opacity[..., None]
    return ((shown if picture.premultiplied else shown * opacity) + ground * (1 - opacity)).clip(0, 1)
