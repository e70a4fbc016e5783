"""Video files, decoded one frame at a time."""

import math
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any

import av
import numpy as np
from av.container import InputContainer
from av.stream import Disposition

from neuromotion.errors import InputError, InputWarning, require_count
from neuromotion.io.playback import Pace, Screen
from neuromotion.io.truncation import is_cut_off

# Before 19, PyAV refuses a file whose tags are not UTF-8 unless told this. Since then, it refuses to be told.
_LENIENT_TAGS: dict[str, Any] = (
    {"metadata_errors": "ignore"} if int(av.__version__.split(".")[0]) < 19 else {}
)
_NO_FILM = Disposition.attached_pic | Disposition.timed_thumbnails | Disposition.still_image
_SAMPLED_PACKETS = 500
# FFmpeg's own decoders drop the alpha that WebM stores beside each frame.
_ALPHA_DECODERS = {"vp8": "libvpx", "vp9": "libvpx-vp9"}
# In other formats FFmpeg estimates the duration from what is left of the file.
_DECLARES_DURATION = ("matroska,webm", "flv", "mxf", "ivf", "rm")
_HAS_NO_LENGTH = ("mpeg", "mpegts")


def describe_movie(path: Path, stream: int | None = None) -> tuple[int | None, float | None]:
    """The number of frames and the frames per second, where the header gives them."""
    with _opened(path) as container:
        film = _films(path, container, stream)[0]
        rate = film.guessed_rate or film.average_rate
        return film.frames or None, float(rate) if rate else None


def read_movie(path: Path, stream: int | None = None) -> Iterator[np.ndarray]:
    """Frames as a player shows them: (H, W, 3), or (H, W, 4) with straight alpha; uint8, or uint16 if deeper.

    Args:
        stream: which of the file's video streams, from 0; by default the film that a player would pick.
    """
    with _opened(path) as container:
        film, *others = _films(path, container, stream)
        if others:
            _warn(
                f"{path} holds several films, and {_listed(container, [film])} is read. "
                f"Choose with that option; it also has {_listed(container, others)}."
            )
        yield from _play(path, container, film)


def _play(path: Path, container: InputContainer, film: av.VideoStream) -> Iterator[np.ndarray]:
    screen, pace, decoder = Screen(path, film), Pace(film), _decoder(container, film)
    count, end_s, damaged, told_of_pace = 0, 0.0, False, False
    try:
        for packet in container.demux():
            if packet.pts is not None and packet.time_base:
                end_s = max(end_s, (packet.pts + (packet.duration or 0)) * float(packet.time_base))
            if packet.stream.index != film.index:
                continue
            for frame in decoder.decode(packet):
                if frame.is_corrupt and not damaged:
                    damaged = True
                    _warn(f"{path} is damaged or cut off: frame {count} is incomplete.")
                # AVI has no times of presentation.
                pace.add(count, frame.dts if container.format.name == "avi" else frame.pts)
                if pace.unsteady_from == count and packet.size:
                    if not damaged:
                        _warn_of_pace(path, count)
                    told_of_pace = True
                yield screen.show(frame, count)
                count += 1
    except av.FFmpegError:
        if not count:
            raise
        cut_off = True
    else:
        # Frames are stored out of order, so a cut leaves gaps among the last that the decoder gives.
        ends_in_gaps = pace.unsteady_from is not None and not told_of_pace
        cut_off = _ends_early(path, container, end_s, count) or (
            ends_in_gaps and container.format.name in _HAS_NO_LENGTH
        )
    if count and cut_off:
        _warn(f"{path} is damaged or cut off: it ends after {count} frames.")
    elif pace.unsteady_from is not None and not (told_of_pace or damaged):
        _warn_of_pace(path, pace.unsteady_from)


def _decoder(container: InputContainer, film: av.VideoStream) -> av.VideoCodecContext:
    decoder = film.codec_context
    has_alpha = any(key.lower() == "alpha_mode" and value == "1" for key, value in film.metadata.items())
    if has_alpha and decoder.name in _ALPHA_DECODERS:
        with_alpha = av.CodecContext.create(_ALPHA_DECODERS[decoder.name], "r")
        assert isinstance(with_alpha, av.VideoCodecContext)
        with_alpha.color_range, with_alpha.colorspace = decoder.color_range, decoder.colorspace
        return with_alpha
    if container.format.name in _HAS_NO_LENGTH:
        decoder.thread_count = 1  # with more, H.264 does not mark a frame that is incomplete
    return decoder


def _ends_early(path: Path, container: InputContainer, end_s: float, count: int) -> bool:
    if (cut_off := is_cut_off(path, container.format.name)) is not None:
        return cut_off
    if container.format.name not in _DECLARES_DURATION or not container.duration or not end_s:
        return False
    slack_s = 3 * end_s / max(count - 1, 1)
    return end_s + slack_s < container.duration / av.time_base


def _films(path: Path, container: InputContainer, stream: int | None) -> list[av.VideoStream]:
    """The chosen stream; without a choice all that are films, with a player's pick first."""
    videos = list(container.streams.video)
    if stream is not None:
        require_count(0, stream=stream)
        if stream >= len(videos):
            raise InputError(f"{path} has no stream={stream}. It has {_listed(container, videos)}.")
        films = [videos[stream]]
    elif not (films := [video for video in videos if not video.disposition & _NO_FILM]):
        raise InputError(f"{path} holds no film, only cover art or thumbnails. stream=0 reads them.")
    if not (films := [film for film in films if film.codec_context is not None]):
        raise InputError(f"Cannot read {path} as a video (FFmpeg has no decoder for its codec).")
    if len(films) > 1:
        packets = _sample_packets(path)
        films = [film for film in films if film.frames > 1 or packets[film.index] > 1] or films
    return sorted(films, key=lambda x: (not x.disposition & Disposition.default, -math.prod(_size(x))))


def _size(film: av.VideoStream) -> tuple[int, int]:
    return film.codec_context.width, film.codec_context.height


def _sample_packets(path: Path) -> Counter[int]:
    """How many of the first packets each video stream has. A poster that is not marked as one has only one."""
    counts: Counter[int] = Counter()
    with _opened(path) as container, suppress(av.FFmpegError):
        packets = islice(container.demux(*container.streams.video), _SAMPLED_PACKETS)
        counts.update(packet.stream.index for packet in packets if packet.size)
    return counts


def _listed(container: InputContainer, films: list[av.VideoStream]) -> str:
    numbers = {video.index: number for number, video in enumerate(container.streams.video)}
    return ", ".join(
        f"stream={numbers[film.index]}" + (" ({}x{})".format(*_size(film)) if film.codec_context else "")
        for film in films
    )


def _warn_of_pace(path: Path, number: int) -> None:
    _warn(f"{path} has a variable frame rate from frame {number}; flow is in pixels per frame.")


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


@contextmanager
def _opened(path: Path) -> Iterator[InputContainer]:
    try:
        # Through a file object, so that FFmpeg never takes the name for a URL or a pattern.
        with path.open("rb") as file, av.open(file, "r", **_LENIENT_TAGS) as container:
            if not container.streams.video:
                raise InputError(f"{path} holds no video.")
            yield container
    except (av.FFmpegError, OSError) as error:
        raise InputError(f"Cannot read {path} as a video ({error.strerror}).") from None
