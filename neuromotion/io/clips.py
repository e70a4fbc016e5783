"""Finding a clip's frames, whatever holds them."""

import glob
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.errors import InputError, require_count, require_positive
from neuromotion.io.images import IMAGE_SUFFIXES, count_pages, read_pages, read_pixels, to_luminance
from neuromotion.io.stacks import STACK_SUFFIXES, open_stack, stack_frames
from neuromotion.paths import user_path

ClipSource = str | PathLike[str] | Sequence[str | PathLike[str]]


Pixels = Callable[[], np.ndarray]
"""Decodes one frame when called, so that a skipped image is never read."""


@dataclass(frozen=True)
class Clip:
    """Frames that are decoded as they are asked for. Iterate for (1, H, W) float32 luminance in 0..1.

    Attributes:
        name: for messages and titles.
        length: the number of frames, where it is known before decoding.
        frames_per_s: where the file gives it.
    """

    name: str
    _frames: Callable[[], Iterable[tuple[object, Pixels]]]
    length: int | None = None
    frames_per_s: float | None = None
    _value_range: Sequence[float] | None = None

    def __iter__(self) -> Iterator[Tensor]:
        size = None
        for origin, decode in self._frames():
            pixels = decode()
            size = size or pixels.shape[:2]
            if pixels.shape[:2] != size:
                raise InputError(
                    f"{origin} is {pixels.shape[1]}x{pixels.shape[0]}, but the frames before it are "
                    f"{size[1]}x{size[0]}. Remove it, or pick the frames with a glob."
                )
            yield torch.from_numpy(np.ascontiguousarray(to_luminance(pixels, origin, self._value_range)))[
                None
            ]
        if size is None:
            raise InputError(f"{self.name} holds no frames, or none from 'start' to 'stop'.")


def open_clip(
    source: ClipSource,
    *,
    start: int = 0,
    stop: int | None = None,
    step: int = 1,
    axes: str | None = None,
    value_range: Sequence[float] | None = None,
    variable: str | None = None,
) -> Clip:
    """A video file, an image with several pages, a .npy or .mat stack, a folder of frames, a glob, or a list.

    Folders and globs sort naturally, 2 before 10, and skip hidden files and those that are no images.

    Args:
        start, stop, step: pick frames, as a slice does.
        axes: the order of a stack's axes, such as "THW" or "HWCT", where its shape leaves that open.
        value_range: the values of black and white, where the file's type does not tell.
        variable: which one of a .mat file, where it has several stacks.
    """
    require_count(0, start=start, stop=0 if stop is None else stop)
    require_count(step=step)
    if value_range is not None and not (
        np.shape(value_range) == (2,) and np.isreal(value_range).all() and value_range[0] < value_range[1]
    ):
        raise InputError(f"value_range must be [black, white], such as [0,255], got {value_range!r}.")
    if not isinstance(source, str | PathLike):
        whole = _of_images([user_path(str(name)) for name in source], "the list of frames")
    elif (path := _locate(user_path(source))).is_dir():
        whole = _of_images(images_among(path.iterdir()), str(path))
    elif not path.exists():
        whole = _of_images(images_among(_matches(path)), str(path))
    elif path.suffix.lower() in STACK_SUFFIXES:
        stack = open_stack(path, axes, variable)
        whole = Clip(str(path), lambda: _numbered(stack_frames(stack, path, value_range), path), len(stack))
    else:
        whole = _of_file(path)
    length = None if whole.length is None else len(range(whole.length)[start:stop:step])
    rate = whole.frames_per_s and whole.frames_per_s / step
    return Clip(whole.name, lambda: islice(whole._frames(), start, stop, step), length, rate, value_range)


def read_video(source: ClipSource, *, scale: float = 1.0, **options: Any) -> Tensor:
    """(T, 1, H, W) float32 luminance in 0..1, resized by `scale`. The other arguments are those of `open_clip`."""
    require_positive(scale=scale)
    return torch.stack([rescale(frame, scale) for frame in open_clip(source, **options)])


def rescale(frames: Tensor, scale: float) -> Tensor:
    """(..., H, W) resized without aliasing."""
    if scale == 1:
        return frames
    size = [max(1, round(scale * length)) for length in frames.shape[-2:]]
    planes = F.interpolate(frames.flatten(0, -3)[None], size, mode="bilinear", antialias=True)
    return planes.view(*frames.shape[:-2], *size)


def _matches(pattern: Path) -> list[Path]:
    return [Path(name) for name in glob.glob(_escape_existing_folders(pattern), recursive=True)]  # noqa: PTH207


def _locate(path: Path) -> Path:
    """The path itself, or the one file that a glob matches."""
    matches = [path] if path.exists() else _matches(path)
    if not matches:
        raise InputError(f"Found no file, folder or frames at {path}.")
    return matches[0] if len(matches) == 1 else path


def images_among(paths: Iterable[Path]) -> list[Path]:
    """The visible image files, in natural order."""
    images = (p for p in paths if p.suffix.lower() in IMAGE_SUFFIXES and p.name[0] != "." and not p.is_dir())
    return sorted(images, key=_natural_key)


def _natural_key(path: Path) -> tuple[list[int | str], str]:
    parts = re.split(r"(\d+)", str(path).lower())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], str(path)


def _escape_existing_folders(pattern: Path) -> str:
    """Brackets in the name of a real folder are not part of the pattern."""
    folder = next(parent for parent in pattern.parents if parent.is_dir())
    return str(Path(glob.escape(str(folder))) / pattern.relative_to(folder))


def _of_images(paths: Sequence[Path], name: str) -> Clip:
    if not paths:
        raise InputError(
            f"Found no images in {name}. Give a video file, or the folder that holds the frames."
        )
    return Clip(name, lambda: ((path, partial(read_pixels, path)) for path in paths), len(paths))


def _numbered(frames: Iterable[np.ndarray], path: Path) -> Iterator[tuple[str, Pixels]]:
    return ((f"Frame {index} of {path}", partial(np.asarray, pixels)) for index, pixels in enumerate(frames))


def _of_file(path: Path) -> Clip:
    if path.suffix.lower() in IMAGE_SUFFIXES:
        return Clip(str(path), lambda: _numbered(read_pages(path), path), count_pages(path))
    from neuromotion.io.movies import describe_movie, read_movie  # FFmpeg is slow to load

    return Clip(str(path), lambda: _numbered(read_movie(path), path), *describe_movie(path))
