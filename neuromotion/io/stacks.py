"""Clips that are one array, or a list of arrays."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import lru_cache, partial
from math import prod
from typing import Any

import numpy as np
import torch
from PIL import Image

from neuromotion.errors import InputError, unknown_name
from neuromotion.io.sources import Frame, Options, Picture, Source, split_alpha

COLOUR_CHANNELS = (1, 3, 4)
_FEWEST_ROWS = 16
_STRIP_ASPECT = 4
_BLOCK_BYTES = 2**23

Slicer = Callable[[tuple[slice, ...]], np.ndarray]


@dataclass(frozen=True)
class Stack:
    """An array that may still be in its file. `opened` gives a function that reads a slice of each axis."""

    shape: tuple[int, ...]
    dtype: np.dtype
    opened: Callable[[], AbstractContextManager[Slicer]]

    @staticmethod
    def of(array: np.ndarray) -> "Stack":
        return Stack(array.shape, array.dtype, lambda: nullcontext(array.__getitem__))

    def read(self) -> np.ndarray:
        with self.opened() as slicer:
            return slicer((slice(None),) * len(self.shape))


def open_stack(stack: Stack, name: str, options: Options) -> Source:
    """Its frames, read a few MB at a time."""
    shape = stack.shape
    if stack.dtype.kind not in "buif" or len(shape) not in (3, 4, 5) or not prod(shape):
        raise InputError(
            f"{name} must hold numbers with 3 to 5 axes, but has {stack.dtype} of shape {shape}."
        )
    options.pick("stream", 1, name, "streams")
    order = axis_letters(options.axes, shape) if options.axes else evident_axes(shape, name, options)
    sizes = dict(zip(order, shape, strict=True))
    plane = options.pick("plane", sizes.get("Z", 1), name, "depth planes")
    if sizes.get("C", 1) not in COLOUR_CHANNELS:
        options.pick("channel", sizes["C"], f"With axes={order}, {name}", "channels")
    block_frames = max(1, _BLOCK_BYTES * sizes["T"] // (prod(shape) * stack.dtype.itemsize))

    def frames() -> Iterator[Frame]:
        with stack.opened() as slicer:

            @lru_cache(1)
            def block(number: int) -> np.ndarray:
                times = slice(number * block_frames, (number + 1) * block_frames)
                array = slicer(tuple(times if axis == "T" else slice(None) for axis in order))
                array = array.transpose([order.index(axis) for axis in "ZTHWC" if axis in order])
                return array[plane] if "Z" in order else array

            def decode(index: int) -> Picture:
                return _picture(block(index // block_frames)[index % block_frames], name, options)

            for index in range(sizes["T"]):
                yield f"Frame {index} of {name}", partial(decode, index)

    return Source(frames, sizes["T"])


def open_frames(frames: Sequence[Callable[[], np.ndarray]], name: str, options: Options) -> Source:
    """Frames that are arrays of their own: (H, W), (H, W, C) or (C, H, W)."""
    options.pick("plane", 1, name, "depth planes")
    options.pick("stream", 1, name, "streams")

    def decode(read: Callable[[], np.ndarray], origin: str) -> Picture:
        frame = read()
        if frame.dtype.kind not in "buif" or frame.ndim not in (2, 3) or not frame.size:
            raise InputError(
                f"{origin} must hold numbers with 2 or 3 axes, but has {frame.dtype} of shape {frame.shape}."
            )
        if options.axes:
            order = axis_letters("T" + str(options.axes).upper().replace("T", ""), (1, *frame.shape))[1:]
        else:
            order = "CHW" if frame.ndim == 3 and frame.shape[0] < frame.shape[2] > 4 else "HWC"[: frame.ndim]
        if "Z" in order:
            raise InputError(f"The frames of {name} cannot have depth. Stack them into one array.")
        return _picture(frame.transpose([order.index(x) for x in "HWC" if x in order]), origin, options)

    def iterate() -> Iterator[Frame]:
        for index, read in enumerate(frames):
            origin = f"Frame {index} of {name}"
            yield origin, partial(decode, read, origin)

    return Source(iterate, len(frames))


def as_array(data: Any) -> np.ndarray:
    """A tensor on any device, a Pillow image, or whatever NumPy takes."""
    if isinstance(data, torch.Tensor):
        data = data.detach().cpu()
        return (data.float() if data.dtype == torch.bfloat16 else data).numpy()
    if isinstance(data, Image.Image) and data.mode not in ("1", "L", "RGB", "F") and data.mode[0] != "I":
        data = data.convert("RGBA")
    try:
        return np.asarray(data)
    except ValueError:
        raise InputError("A frame's rows must all have the same length.") from None


def _picture(samples: np.ndarray, origin: str, options: Options) -> Picture:
    # A number picks from any channels, of which a fourth need not be alpha.
    if samples.ndim == 3 and (isinstance(options.channel, int) or samples.shape[2] not in COLOUR_CHANNELS):
        channel = options.pick("channel", samples.shape[2], origin, "channels")
        return Picture(samples[..., channel], picked=True, may_overshoot=False)
    return Picture(*split_alpha(samples), may_overshoot=False)


def axis_letters(axes: object, shape: tuple[int, ...]) -> str:
    """The user's `axes`, checked. Y and X stand for H and W."""
    order = str(axes).upper().translate(str.maketrans("YX", "HW"))
    if not (len(order) == len(set(order)) == len(shape) and set("THW") <= set(order) <= set("THWCZ")):
        raise InputError(
            f"axes must be the letters T, H and W, with C for channels and Z for depth, in the order of the shape "
            f"{shape}, got {axes!r}."
        )
    return order


def evident_axes(shape: tuple[int, ...], name: str, options: Options) -> str:
    """The one usual order that gives frames that are not tiny, or else the one that gives square frames."""
    usual = {3: ("THW", "HWT"), 4: ("THWC", "TCHW", "HWCT", "HWTC"), 5: ("ZTCHW", "TZCHW")}[len(shape)]
    fitting = {}
    for order in usual:
        sizes = dict(zip(order, shape, strict=True))
        # An axis of one, such as a model's batch, is as good as none.
        plain = sizes.get("C", 1) in COLOUR_CHANNELS and sizes.get("Z", 1) == 1
        if plain and min(sizes["H"], sizes["W"]) >= _FEWEST_ROWS:
            fitting[order] = max(sizes["H"], sizes["W"]) / min(sizes["H"], sizes["W"])
    if len(fitting) == 1:
        return next(iter(fitting))
    square = [order for order, aspect in fitting.items() if aspect == 1]
    if len(square) != 1 or shape.count(max(shape)) != 2:
        raise InputError(
            f"The order of the axes of {name}, of shape {shape}, is unclear. "
            f"Name it, as in axes={usual[0]} or axes={usual[1]} (T is time, H height, W width, C colour, Z depth)."
        )
    if rivals := [order for order, aspect in fitting.items() if 1 < aspect < _STRIP_ASPECT]:
        options.warn_once(
            "axes",
            f"The order of the axes of {name}, of shape {shape}, is taken to be {square[0]}, for square frames. "
            f"Say which is right: axes={square[0]} or axes={rivals[0]}.",
        )
    return square[0]


def chosen_variable(names: Sequence[str], path: object, variable: str | None) -> str:
    """Which of a file's clips `variable` names. A struct's name will do for the one clip in it."""
    if variable in names:
        return str(variable)
    within = [name for name in names if variable is None or name.startswith(f"{variable}.")]
    if len(within) == 1:
        return within[0]
    if within:
        listed = ", ".join(within[:8]) + ", ..." * (len(within) > 8)
        raise InputError(f"{path} has {len(within)} clips ({listed}). Name one, as in variable={within[0]}.")
    raise unknown_name(f"variable with frames in {path}:", variable, names)
