"""Benchmarks of moving objects. The truth is "segments" (T-1, H, W): 1 on an object, 0 off it, NaN where unknown.

A clip's last frame has no successor, so it is not scored.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from neuromotion.data.benchmark import Benchmark, Case
from neuromotion.errors import InputError, unknown_name
from neuromotion.io.images import IMAGE_SUFFIXES
from neuromotion.io.maps import opened_map, read_grey, read_mask

# Long sequences are watched in stretches, so that memory stays level.
_STRETCH_FRAMES = 100
_LEAD_IN_FRAMES = 3
_VOID = 255
_MOST_OBJECTS = 20

Decode = Callable[[Sequence[Path]], list[Tensor]]


class Davis(Benchmark):
    """DAVIS 2016 and 2017 (Perazzi et al. 2016); all objects count as one foreground.

    ::

        root/JPEGImages/480p/car-shadow/00000.jpg
        root/Annotations/480p/car-shadow/00000.png
        root/ImageSets/2017/val.txt                                  (or 2016/, or 480p/)

    Args:
        split: a list in ImageSets, such as "val" (of the latest year) or "2016/val"; None keeps all.
    """

    scores = "segments"
    landmark = "Annotations/*/*/[0-9]*.png"

    def __init__(
        self, root: str | PathLike[str], sequences: Sequence[str] | None = None, split: str | None = None
    ) -> None:
        self.split = split
        self._whole_split = sequences is None
        super().__init__(root, sequences)

    def find_cases(self) -> Iterator[Case]:
        size = min(self.root.glob("Annotations/[!.]*/"), key=lambda folder: (folder.name != "480p", folder))
        names = {folder.name for folder in size.glob("[!.]*/")}
        if self.split is not None:
            listed = self._listed(str(self.split))
            if self._whole_split and (missing := sorted(listed - names)):
                raise InputError(
                    f"The split '{self.split}' lists '{missing[0]}', which is missing from {size}. "
                    "Add it, or name the sequences to score."
                )
            names &= listed
        for name in sorted(names):
            yield from _stretches(name, self.root / "JPEGImages" / size.name / name, size / name, _objects)

    def _listed(self, split: str) -> set[str]:
        lists = sorted(self.root.glob("ImageSets/*/[!.]*.txt"), key=lambda x: (x.parent.name.isdigit(), x))
        if not lists:
            raise InputError(f"{self.root} has no lists in ImageSets, so it has no split '{split}'.")
        splits = {name: [path] for path in lists for name in (path.stem, f"{path.parent.name}/{path.stem}")}
        for prefix in [name.removesuffix("train") for name in splits if name.endswith("train")]:
            splits.setdefault(f"{prefix}trainval", splits[f"{prefix}train"] + splits.get(f"{prefix}val", []))
        if split not in splits:
            raise unknown_name("split", split, splits)
        # A list has the names of sequences or, in the archive of 2016, the paths of frames and masks.
        entries = (entry for path in splits[split] for entry in path.read_text().split())
        return {Path(entry).parent.name or entry for entry in entries}


def _objects(paths: Sequence[Path]) -> list[Tensor]:
    """Among numbered objects (2017), 255 is void. In a black and white mask (2016), it is the object."""
    masks, indexed = zip(*map(_read_labels, paths), strict=True)
    numbered = 0 < max(int(mask[mask != _VOID].max(initial=0)) for mask in masks) <= _MOST_OBJECTS
    return [
        torch.from_numpy(np.where((mask == _VOID) & (numbered or has_palette), np.nan, mask > 0)).float()
        for mask, has_palette in zip(masks, indexed, strict=True)
    ]


def _read_labels(path: Path) -> tuple[np.ndarray, bool]:
    """The stored numbers, and whether they index a palette of colours."""
    with opened_map(path) as image:
        if image.mode == "P":
            colours = np.reshape(image.getpalette() or [], (-1, 3))
            if (colours != colours[:, :1]).any():
                return np.array(image), True
    return read_grey(path), False


class CDnet(Benchmark):
    """Change detection (Goyette et al. 2012). Shadows count as background; categories may lie in between.

    ::

        root/[baseline/]pedestrians/input/in000300.jpg
        root/[baseline/]pedestrians/groundtruth/gt000300.png
        root/[baseline/]pedestrians/temporalROI.txt                  (optional; the frames to score)
    """

    scores = "segments"
    scores_empty_frames = False
    landmark = "*/groundtruth/gt*.png"

    def find_cases(self) -> Iterator[Case]:
        for masks in sorted([*self.root.glob("*/groundtruth/"), *self.root.glob("*/*/groundtruth/")]):
            scored = _temporal_roi(masks.with_name("temporalROI.txt"))
            yield from _stretches(masks.parent.name, masks.with_name("input"), masks, _moving, scored)

    def _find_root(self, given: Path) -> Path:
        return given if any(given.glob(f"*/{self.landmark}")) else super()._find_root(given)


def _temporal_roi(path: Path) -> range | None:
    if not path.is_file():
        return None
    try:
        first, last = map(int, path.read_text().split())
    except ValueError:
        raise InputError(f"{path} must hold two numbers: the first and the last frame to score.") from None
    return range(first, last + 1)


def _moving(paths: Sequence[Path]) -> list[Tensor]:
    """255 is moving, 0 still, 50 shadow; 85 and 170 are not labelled."""
    return [(x > 0.9).float().masked_fill((x > 0.25) & (x < 0.9), torch.nan) for x in map(read_mask, paths)]


def _by_number(folder: Path) -> dict[int, Path]:
    images = (path for path in sorted(folder.glob("[!.]*")) if path.suffix.lower() in IMAGE_SUFFIXES)
    return {int("".join(filter(str.isdigit, path.stem)) or -1): path for path in images}


def _stretches(
    name: str, folder: Path, masks: Path, decode: Decode, wanted: range | None = None
) -> Iterator[Case]:
    frames, truths = _by_number(folder), _by_number(masks)
    if not truths:
        return
    numbers = range(min(truths), min(max(truths) + 2, max([*frames, *truths]) + 1))
    for number in numbers:
        if number not in frames:
            raise InputError(
                f"'{name}' has ground truth, but its frame number {number} is missing from {folder}."
            )
    truths = {number: path for number, path in truths.items() if wanted is None or number in wanted}
    for start in range(0, len(numbers) - 1, _STRETCH_FRAMES):
        watched = numbers[max(start - _LEAD_IN_FRAMES, 0) : start + _STRETCH_FRAMES + 1]
        scored = [truths.get(number) if number >= numbers[start] else None for number in watched[:-1]]
        if any(scored):
            yield Case(name, [frames[number] for number in watched], partial(_read_truth, scored, decode))


def _read_truth(paths: Sequence[Path | None], decode: Decode) -> dict[str, Tensor]:
    present = [path for path in paths if path]
    known = dict(zip(present, decode(present), strict=True))
    unknown = torch.full_like(known[present[0]], torch.nan)
    for path, mask in known.items():
        if mask.shape != unknown.shape:
            raise InputError(f"The mask {path} does not have the size of {present[0]}.")
    return {"segments": torch.stack([known[path] if path else unknown for path in paths])}
