"""Writing frames for use elsewhere."""

import io
import warnings
from fractions import Fraction
from os import PathLike

import numpy as np
import torch
from torch import Tensor

from neuromotion.errors import InputError, InputWarning, require_positive, unknown_name
from neuromotion.frames import RANGE_SLACK
from neuromotion.io.atomic import write_atomically
from neuromotion.io.maps import as_tensor, encode_png
from neuromotion.paths import user_path

# Container, codec, pixel formats for grey and for colour, options. Only mp4 is lossy; it plays everywhere.
_MOVIES = {
    ".mkv": ("matroska", "ffv1", ("gray", "bgr0"), {}),
    ".avi": ("avi", "ffv1", ("gray", "bgr0"), {}),
    ".mp4": ("mp4", "libx264", ("yuv420p", "yuv420p"), {"crf": "10"}),
}
# The tails of added noise may be cut off. More than that is another range of values.
_MOST_OUTLIERS = 0.05
_BT601 = 6


def write_video(path: str | PathLike[str], frames: Tensor | np.ndarray, frames_per_s: float = 60) -> None:
    """Write with 8 bits: as .mkv, .avi or .mp4, or as numbered PNGs if `path` has no suffix.

    Args:
        frames: (T, 1 or 3, H, W), (T, H, W) or (T, H, W, 3); uint8, bool, or other numbers in 0..1.
    """
    path = user_path(path)
    require_positive(frames_per_s=frames_per_s)
    frames = _channels_last(as_tensor(frames, "Frames").detach())
    if path.is_file() or any(path.glob("*.png")):
        raise InputError(f"{path} holds a clip already. Remove it, or choose another name.")
    pictures = _to_bytes(frames).cpu().contiguous().numpy()
    if path.suffix:
        write_atomically(path, _encode(pictures, path.suffix.lower(), frames_per_s))
        return
    for number, picture in enumerate(pictures):
        write_atomically(path / f"{number:06d}.png", encode_png(picture))


def _channels_last(frames: Tensor) -> Tensor:
    """(T, H, W) or (T, H, W, 3)."""
    if frames.numel():
        if frames.ndim == 4 and frames.shape[1] in (1, 3):
            return frames.movedim(1, 3).squeeze(3)
        if frames.ndim == 4 and frames.shape[3] in (1, 3):
            return frames.squeeze(3)
        if frames.ndim == 3 and frames.shape[2] > 4:  # or it is one picture in colour
            return frames
    hint = " Pick one clip, as with frames[0]." if frames.ndim == 5 else ""
    raise InputError(
        f"Frames must be (T, 1, H, W), (T, 3, H, W), (T, H, W) or (T, H, W, 3), got {tuple(frames.shape)}.{hint}"
    )


def _to_bytes(frames: Tensor) -> Tensor:
    if frames.dtype == torch.uint8:
        if frames.max() != 1:
            return frames
        message = "The uint8 frames hold only 0 and 1, so 1 is written as white. Pass them as bool."
        warnings.warn(message, InputWarning, stacklevel=3)
    values = frames if frames.dtype == torch.float64 else frames.float()
    low, high = map(float, values.aminmax())
    if not abs(low) + abs(high) < float("inf"):
        raise InputError("The frames hold NaN or infinite values. Replace them first.")
    if low < 0 or high > 1:
        found = f"Frames that are not uint8 must lie in 0..1, got {low:.4g}..{high:.4g}."
        mend = "Map -1..1 with (frames + 1) / 2." if -low > high / 4 else "Divide by white, such as 255."
        far_out, clipped = (
            int(((values < -slack) | (values > 1 + slack)).sum()) / values.numel()
            for slack in (RANGE_SLACK, 1 / 255)
        )
        if far_out > _MOST_OUTLIERS:
            raise InputError(f"{found} {mend}")
        if far_out or clipped > _MOST_OUTLIERS:
            warnings.warn(f"{found} What lies outside is clipped. {mend}", InputWarning, stacklevel=3)
    return (255 * values.clamp(0, 1)).round().byte()


def _encode(pictures: np.ndarray, suffix: str, frames_per_s: float) -> bytes:
    import av

    if suffix not in _MOVIES:
        raise unknown_name("video format", suffix, _MOVIES)
    name, codec, pixel_formats, options = _MOVIES[suffix]
    in_colour, (height, width) = pictures.ndim == 4, pictures.shape[1:3]
    pixel_format = pixel_formats[in_colour]
    if pixel_format == "yuv420p" and (height % 2 or width % 2):
        raise InputError("An .mp4 needs an even width and height. Use .mkv, or another size.")
    buffer = io.BytesIO()
    with av.open(buffer, "w", name) as container:
        rate = Fraction(frames_per_s).limit_denominator(1001)
        stream = container.add_stream(codec, rate, options, width=width, height=height, pix_fmt=pixel_format)
        assert isinstance(stream, av.VideoStream)
        if in_colour and pixel_format == "yuv420p":
            stream.codec_context.colorspace = _BT601  # or players guess another for large frames
        for picture in pictures:
            frame = av.VideoFrame.from_ndarray(picture, "rgb24" if in_colour else "gray")
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
    return buffer.getvalue()
