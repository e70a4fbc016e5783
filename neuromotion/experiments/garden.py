"""The MPEG flower garden at half size, with model-labelled regions on its seventh frame."""

import torch
from torch import Tensor

from neuromotion.experiments.claims import Bench, MissingData
from neuromotion.io import read_video

SIZE = (120, 175)
TRUNK_ROWS = slice(60, 112)
TRUNK_LEFT_PX, TRUNK_RIGHT_PX = 88, 109
BED_ROWS, BED_COLUMNS = slice(80, 116), slice(10, 72)


def opening_frames(bench: Bench) -> Tensor:
    """The first eight frames, so that the last pair starts on the seventh."""
    paths = [bench.data("flower-garden") / f"img{number:03d}.pgm" for number in range(30, 38)]
    if not all(path.is_file() for path in paths) or (frames := read_video(paths)).shape[-2:] != SIZE:
        raise MissingData("needs flower-garden/img030.pgm to img037.pgm, of 175x120 pixels")
    return frames


def panned(frames: Tensor) -> Tensor:
    """The seventh frame, moved as a whole: the tree's contrast, but no boundary in motion."""
    return torch.stack([frames[-2].roll(-2 * step, -1) for step in range(2 - len(frames), 2)])


def band(left_px: int, right_px: int) -> Tensor:
    """These columns, over the rows in which the trunk is straight."""
    mask = torch.zeros(SIZE, dtype=torch.bool)
    mask[TRUNK_ROWS, left_px:right_px] = True
    return mask


def trunk_regions() -> tuple[Tensor, Tensor, Tensor]:
    """Masks of the trunk's inside, the background beside it, and the outline between them."""
    left, right = TRUNK_LEFT_PX, TRUNK_RIGHT_PX
    beside = band(left - 24, left - 9) | band(right + 9, right + 24)
    return band(left + 5, right - 5), beside, band(left - 3, left + 2) | band(right - 1, right + 4)
