"""Benchmarks of moving objects. The truth is "segments" (T-1, H, W): 1 on an object, 0 off it, NaN where unknown.

A clip's last frame has no successor, so it is not scored.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import torch
from torch import Tensor

from neuromotion.data.benchmark import Benchmark, Case
from neuromotion.errors import InputError
from neuromotion.io import read_video
from neuromotion.io.clips import images_among

# Long sequences are watched in stretches, so that memory stays level.
_STRETCH_FRAMES = 100
_LEAD_IN_FRAMES = 3


class Davis(Benchmark):
    """DAVIS 2016 and 2017 (Perazzi et al. 2016); all objects count as one foreground.

    ::

        root/JPEGImages/480p/car-shadow/00000.jpg
        root/Annotations/480p/car-shadow/00000.png
    """

    scores = "segments"
    landmark = "Annotations/*/*/[0-9]*.png"

    def find_cases(self) -> Iterator[Case]:
        sizes = sorted(self.root.glob("Annotations/*/"), key=lambda folder: folder.name != "480p")
        for masks in sorted(sizes[0].glob("[!.]*/")):
            frames = self.root / "JPEGImages" / sizes[0].name / masks.name
            yield from _stretches(
                masks.name, frames, images_among(masks.iterdir()), lambda grey: (grey > 0).float()
            )


class CDnet(Benchmark):
    """Change detection (Goyette et al. 2012). Shadows count as background; categories may lie in between.

    ::

        root/[baseline/]pedestrians/input/in000300.jpg
        root/[baseline/]pedestrians/groundtruth/gt000300.png
    """

    scores = "segments"
    landmark = "*/groundtruth/gt*.png"

    def find_cases(self) -> Iterator[Case]:
        for masks in sorted([*self.root.glob("*/groundtruth/"), *self.root.glob("*/*/groundtruth/")]):
            yield from _stretches(
                masks.parent.name, masks.with_name("input"), images_among(masks.iterdir()), _moving
            )

    def _find_root(self, given: Path) -> Path:
        return given if any(given.glob(f"*/{self.landmark}")) else super()._find_root(given)


def _moving(grey: Tensor) -> Tensor:
    """255 is moving, 0 still, 50 shadow; 85 and 170 are not labelled."""
    return (grey > 0.9).float().masked_fill((grey > 0.25) & (grey < 0.9), torch.nan)


def _number(path: Path) -> int:
    return int("".join(filter(str.isdigit, path.stem)) or -1)


def _stretches(
    name: str, folder: Path, masks: Sequence[Path], decode: Callable[[Tensor], Tensor]
) -> Iterator[Case]:
    frames = {_number(path): path for path in images_among(folder.glob("*"))}
    truths = {_number(path): path for path in masks}
    if not truths:
        return
    numbers = range(min(truths), min(max(truths) + 2, max([*frames, *truths]) + 1))
    for number in numbers:
        if number not in frames:
            raise InputError(
                f"'{name}' has ground truth, but its frame number {number} is missing from {folder}."
            )
    for start in range(0, len(numbers) - 1, _STRETCH_FRAMES):
        watched = numbers[max(start - _LEAD_IN_FRAMES, 0) : start + _STRETCH_FRAMES + 1]
        scored = [truths.get(number) if number >= numbers[start] else None for number in watched[:-1]]
        if any(scored):
            yield Case(name, [frames[number] for number in watched], partial(_read_truth, scored, decode))


def _read_truth(paths: Sequence[Path | None], decode: Callable[[Tensor], Tensor]) -> dict[str, Tensor]:
    known = decode(read_video([path for path in paths if path])[:, 0])
    masks = torch.full((len(paths), *known.shape[1:]), torch.nan)
    masks[[path is not None for path in paths]] = known
    return {"segments": masks}
