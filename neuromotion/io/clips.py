"""Finding a clip's frames, whatever holds them."""

import glob
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from neuromotion.errors import InputError
from neuromotion.io.images import IMAGE_SUFFIXES, count_pages, read_pages, read_pixels, to_luminance

ClipSource = str | PathLike[str] | Sequence[str | PathLike[str]]


@dataclass(frozen=True)
class Clip:
    """Frames that are decoded as they are asked for. Iterate for (1, H, W) float32 luminance in 0..1.

    Attributes:
        name: for messages and titles.
        length: the number of frames, where it is known before decoding.
        frames_per_s: where the file gives it.
    """

    name: str
    _decode: Callable[[], Iterable[tuple[object, np.ndarray]]]
    length: int | None = None
    frames_per_s: float | None = None

    def __iter__(self) -> Iterator[Tensor]:
        size = None
        for origin, pixels in self._decode():
            size = size or pixels.shape[:2]
            if pixels.shape[:2] != size:
                raise InputError(
                    f"{origin} is {pixels.shape[1]}x{pixels.shape[0]}, but the frames before it are "
                    f"{size[1]}x{size[0]}. Remove it, or pick the frames with a glob."
                )
            yield torch.from_numpy(np.ascontiguousarray(to_luminance(pixels, origin)))[None]
        if size is None:
            raise InputError(f"{self.name} holds no frames.")


def open_clip(source: ClipSource) -> Clip:
    """A video file, an image with several pages, a folder of frames, a glob, or a list of frames.

    Folders and globs sort naturally, 2 before 10, and skip hidden files and those that are no images.
    """
    if not isinstance(source, str | PathLike):
        return _of_images([Path(name).expanduser() for name in source], "the list of frames")
    path = Path(source).expanduser()
    if path.is_dir():
        return _of_images(images_among(path.iterdir()), str(path))
    if path.exists():
        return _of_file(path)
    matches = [Path(name) for name in glob.glob(_escape_existing_folders(path), recursive=True)]  # noqa: PTH207
    if not matches:
        raise InputError(f"Found no file, folder or frames at {path}.")
    return _of_file(matches[0]) if len(matches) == 1 else _of_images(images_among(matches), str(path))


def read_video(source: ClipSource) -> Tensor:
    """(T, 1, H, W) float32 luminance in 0..1 from a file, a folder, a glob or a list of frames."""
    return torch.stack(list(open_clip(source)))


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
    return Clip(name, lambda: ((path, read_pixels(path)) for path in paths), len(paths))


def _of_file(path: Path) -> Clip:
    def numbered(frames: Iterable[np.ndarray]) -> Iterator[tuple[str, np.ndarray]]:
        return ((f"Frame {index} of {path}", pixels) for index, pixels in enumerate(frames))

    if path.suffix.lower() in IMAGE_SUFFIXES:
        return Clip(str(path), lambda: numbered(read_pages(path)), count_pages(path))
    from neuromotion.io.movies import describe_movie, read_movie  # FFmpeg is slow to load

    return Clip(str(path), lambda: numbered(read_movie(path)), *describe_movie(path))
