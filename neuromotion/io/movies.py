"""Video files, decoded one frame at a time."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import av
import numpy as np
from av.container import InputContainer

from neuromotion.errors import InputError, InputWarning

# Containers round their time stamps to as much as a millisecond.
_STEADY_RATE_TOLERANCE = 0.25
# Before 19, PyAV refuses a file whose tags are not UTF-8 unless told this. Since then, it refuses to be told.
_LENIENT_TAGS: dict[str, Any] = (
    {"metadata_errors": "ignore"} if int(av.__version__.split(".")[0]) < 19 else {}
)


def describe_movie(path: Path) -> tuple[int | None, float | None]:
    """The number of frames and the frames per second, where the header gives them."""
    with _opened(path) as container:
        stream = container.streams.video[0]
        rate = stream.guessed_rate or stream.average_rate
        return stream.frames or None, float(rate) if rate else None


def read_movie(path: Path) -> Iterator[np.ndarray]:
    """Upright frames (H, W, 3), with 16 bits if the file has more than 8."""
    with _opened(path) as container:
        stream = container.streams.video[0]
        times_s: list[float] = []
        count, steady = 0, True
        try:
            for frame in container.decode(stream):
                if frame.time is not None:
                    times_s = [*times_s[-2:], frame.time]
                if steady and len(times_s) == 3 and not _evenly_spaced(*times_s):
                    steady = False
                    message = (
                        f"{path} has a variable frame rate from frame {count}; flow is in pixels per frame."
                    )
                    warnings.warn(message, InputWarning, stacklevel=2)
                deep = frame.format.components[0].bits > 8
                pixels = frame.to_ndarray(format="rgb48le" if deep else "rgb24")
                yield np.rot90(pixels, round(frame.rotation / 90))
                count += 1
        except av.FFmpegError:
            if not count:
                raise
            whole = False
        else:
            whole = _reached_the_end(container, count, times_s)
        if count and not whole:
            message = f"{path} is damaged or cut off: it ends after {count} frames."
            warnings.warn(message, InputWarning, stacklevel=2)


def _reached_the_end(container: InputContainer, count: int, times_s: list[float]) -> bool:
    """Most containers end without an error where the file does, but their header tells its true length."""
    stream = container.streams.video[0]
    if stream.frames and container.format.name == "avi":
        return count >= stream.frames - 1
    alone = len(container.streams) == 1 and container.duration
    duration_s = float(stream.duration * stream.time_base) if stream.duration and stream.time_base else None
    duration_s = duration_s or (container.duration / av.time_base if alone and container.duration else None)
    if duration_s is None or len(times_s) < 2:
        return True
    return times_s[-1] + 3 * (times_s[-1] - times_s[-2]) >= duration_s


def _evenly_spaced(first_s: float, second_s: float, third_s: float) -> bool:
    return abs(third_s - 2 * second_s + first_s) <= _STEADY_RATE_TOLERANCE * abs(second_s - first_s)


@contextmanager
def _opened(path: Path) -> Iterator[InputContainer]:
    try:
        # Through a file object, so that FFmpeg never takes the name for a URL or a pattern.
        with path.open("rb") as stream, av.open(stream, "r", **_LENIENT_TAGS) as container:
            if not container.streams.video:
                raise InputError(f"{path} holds no video.")
            yield container
    except (av.FFmpegError, OSError) as error:
        raise InputError(f"Cannot read {path} as a video ({error.strerror}).") from None
