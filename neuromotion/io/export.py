"""Writing frames for use elsewhere."""

import io
from fractions import Fraction
from os import PathLike

import numpy as np
from PIL import Image
from torch import Tensor

from neuromotion.errors import InputError, require_positive, unknown_name
from neuromotion.io.atomic import write_atomically
from neuromotion.paths import user_path

# Container, codec, pixel format, options. Only mp4 is lossy; it plays everywhere.
_MOVIES = {
    ".mkv": ("matroska", "ffv1", "gray", {}),
    ".avi": ("avi", "ffv1", "gray", {}),
    ".mp4": ("mp4", "libx264", "yuv420p", {"crf": "10"}),
}


def write_video(path: str | PathLike[str], frames: Tensor, frames_per_s: float = 60) -> None:
    """Write (T, 1, H, W) in 0..1 with 8 bits: as .mkv, .avi or .mp4, or as numbered PNGs if `path` has no suffix."""
    path = user_path(path)
    require_positive(frames_per_s=frames_per_s)
    if frames.ndim != 4 or frames.shape[1] != 1:
        raise InputError(f"Frames must be (T, 1, H, W), got {tuple(frames.shape)}.")
    if path.is_file() or any(path.glob("*.png")):
        raise InputError(f"{path} holds a clip already. Remove it, or choose another name.")
    pictures = (255 * frames[:, 0].detach().clamp(0, 1)).round().byte().cpu().numpy()
    if path.suffix:
        write_atomically(path, _encode(pictures, path.suffix.lower(), frames_per_s))
        return
    for number, picture in enumerate(pictures):
        buffer = io.BytesIO()
        Image.fromarray(picture).save(buffer, "PNG")
        write_atomically(path / f"{number:06d}.png", buffer.getvalue())


def _encode(pictures: np.ndarray, suffix: str, frames_per_s: float) -> bytes:
    import av

    if suffix not in _MOVIES:
        raise unknown_name("video format", suffix, _MOVIES)
    name, codec, pixel_format, options = _MOVIES[suffix]
    if pixel_format == "yuv420p" and (pictures.shape[1] % 2 or pictures.shape[2] % 2):
        raise InputError("An .mp4 needs an even width and height. Use .mkv, or another size.")
    buffer = io.BytesIO()
    with av.open(buffer, "w", name) as container:
        rate, (height, width) = Fraction(frames_per_s).limit_denominator(1001), pictures.shape[1:]
        stream = container.add_stream(codec, rate, options, width=width, height=height, pix_fmt=pixel_format)
        assert isinstance(stream, av.VideoStream)
        for picture in pictures:
            container.mux(stream.encode(av.VideoFrame.from_ndarray(picture, "gray")))
        container.mux(stream.encode())
    return buffer.getvalue()
