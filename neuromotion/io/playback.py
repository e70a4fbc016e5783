"""From decoded video frames to what a player shows, and when."""

import math
import warnings
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
from av.sidedata.sidedata import SideDataContainer

from neuromotion.errors import InputWarning

_STEADY_RATE_TOLERANCE = 0.25
_MILLISECOND = Fraction(1, 1000)
_COARSEST_CLOCK_S = Fraction(1, 600)  # QuickTime's; a coarser one counts frames, and so does not round
_HDR_TRANSFERS = {16: "PQ", 18: "HLG"}
_INTERLACED_FIELD_ORDERS = range(2, 6)


class Screen:
    """Shows the frames of one stream, and says once what it changes or cannot honour."""

    def __init__(self, path: Path, film: av.VideoStream) -> None:
        self._path = path
        self._pixel_shape = film.sample_aspect_ratio or 1
        self._has_fields = getattr(film.codec_context, "field_order", 0) in _INTERLACED_FIELD_ORDERS
        self._matrix = np.eye(2)
        # Screen recorders fill 32 bits with three colours and a zero, which FFmpeg calls alpha.
        self._may_be_padded = film.container.format.name == "avi" or film.codec_context.name == "rawvideo"
        self._is_padded = False
        self._size: tuple[int, ...] | None = None
        self._said: set[str] = set()

    def show(self, frame: av.VideoFrame, number: int) -> np.ndarray:
        """(H, W, 3), or (H, W, 4) if some of it is transparent; with 16 bits if the frame has more than 8."""
        if frame.interlaced_frame or self._has_fields:
            self._say(
                "is interlaced: the odd and even rows of a frame show different moments, and are read as one "
                "picture. Deinterlace it first, as with ffmpeg -vf bwdif."
            )
        if transfer := _HDR_TRANSFERS.get(frame.color_trc):
            self._say(f"is HDR ({transfer}). Its values are read as stored, without a player's tone mapping.")
        pixels = self._upright(self._without_idle_alpha(self._rgb(frame)), frame)
        if self._size not in (None, pixels.shape[:2]):  # resizing would change the unit of flow midway
            self._say(
                f"changes its size to {pixels.shape[1]}x{pixels.shape[0]} at frame {number}, and a clip has "
                f"one size. Read the parts with stop={number} and with start={number}."
            )
        self._size = pixels.shape[:2]
        return pixels

    def _rgb(self, frame: av.VideoFrame) -> np.ndarray:
        width = max(1, round(frame.width * self._pixel_shape))
        if width != frame.width:
            self._say(
                f"has pixels that are not square ({self._pixel_shape} as wide as high). Its {frame.width} "
                f"columns are resampled to {width}, as a player does; flow is in those square pixels."
            )
        components = frame.format.components
        alpha = frame.format.has_palette or any(component.is_alpha for component in components)
        names = ("rgb48le", "rgba64le") if components[0].bits > 8 else ("rgb24", "rgba")
        return frame.to_ndarray(format=names[alpha], width=width)

    def _without_idle_alpha(self, pixels: np.ndarray) -> np.ndarray:
        if pixels.shape[2] == 3:
            return pixels
        colours, alpha = pixels[..., :3], pixels[..., 3]
        self._may_be_padded &= not alpha.any()
        self._is_padded = self._may_be_padded and (self._is_padded or bool(colours.any()))
        return colours if self._is_padded or alpha.min() == np.iinfo(alpha.dtype).max else pixels

    def _upright(self, pixels: np.ndarray, frame: av.VideoFrame) -> np.ndarray:
        if (declared := _display_matrix(frame)) is not None:
            self._matrix = declared  # a codec may give it with the first frame only
        matrix = self._matrix
        if abs(matrix[0, 1]) > abs(matrix[0, 0]):
            pixels, matrix = pixels.swapaxes(0, 1), matrix[::-1]
        if (slant := math.degrees(math.atan2(abs(matrix[0, 1]), abs(matrix[0, 0])))) > 0.5:
            self._say(
                f"asks for a rotation that is {slant:.0f} degrees off a right angle. It is turned by the "
                "nearest right angle, so directions are off by that much."
            )
        return pixels[:: -1 if matrix[1, 1] < 0 else 1, :: -1 if matrix[0, 0] < 0 else 1]

    def _say(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            warnings.warn(f"{self._path} {message}", InputWarning, stacklevel=2)


def _display_matrix(frame: av.VideoFrame) -> np.ndarray | None:
    """(2, 2), which takes a stored (x, y) on its left to the shown one."""
    with suppress(ValueError):  # side data of a kind that PyAV does not know
        # Not frame.side_data, whose reference cycle keeps frames in memory.
        matrix = SideDataContainer(frame).get("DISPLAYMATRIX")  # type: ignore[call-arg]
        return None if matrix is None else np.frombuffer(bytes(matrix), np.int32).reshape(3, 3)[:2, :2] / 1
    cos, sin = math.cos(math.radians(frame.rotation)), math.sin(math.radians(frame.rotation))
    return np.array([[cos, -sin], [sin, cos]])


class Pace:
    """Finds the first frame whose time is off a steady rate by more than jitter and rounding explain."""

    def __init__(self, film: av.VideoStream) -> None:
        self.unsteady_from: int | None = None
        self._tick_s = _exact(film.time_base)
        self._rate = _exact(film.average_rate)
        self._in_milliseconds = True  # a copy of a Matroska file keeps its rounding, on a finer clock
        self._last_s: Fraction | None = None
        self._extremes_s: tuple[Fraction, ...] = ()

    def add(self, number: int, ticks: int | None) -> None:
        last_s, self._last_s = self._last_s, None if ticks is None else ticks * self._tick_s
        if last_s is None or self._last_s is None or self.unsteady_from is not None:
            return
        interval_s = self._last_s - last_s
        self._in_milliseconds &= interval_s % _MILLISECOND == 0
        intervals_s = (*self._extremes_s, interval_s)
        shortest_s, longest_s = self._extremes_s = min(intervals_s), max(intervals_s)
        copied = self._in_milliseconds and shortest_s > _MILLISECOND
        clock_s = max(self._tick_s, _MILLISECOND if copied else Fraction(0))
        rounds = clock_s <= _COARSEST_CLOCK_S and self._rate * clock_s != 1
        if longest_s - shortest_s > max(_STEADY_RATE_TOLERANCE * shortest_s, clock_s if rounds else 0):
            self.unsteady_from = number


def _exact(ratio: Fraction | None) -> Fraction:
    return Fraction(ratio.numerator, ratio.denominator) if ratio else Fraction(0)
