"""Stereo benchmarks. Beside the left view an item has "right", "disparity" (H, W) and "visible" (H, W).

Disparity is NaN where unknown. A pixel is visible if the right view shows it too.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import torch
from torch import Tensor

from neuromotion.data.benchmark import Benchmark, Case
from neuromotion.errors import InputError
from neuromotion.io import read_disparity, read_video
from neuromotion.io.images import read_pixels


class Middlebury2003(Benchmark):
    """Teddy and Cones of Scharstein & Szeliski (2003), at quarter size.

    ::

        root/teddy/im2.png, im6.png, disp2.png, occl.png
    """

    scores = "disparity"
    landmark = "*/disp2.p[ng][gm]"

    def find_cases(self) -> Iterator[Case]:
        for truth in sorted(self.root.glob(self.landmark)):
            left, right = (
                truth.with_name(name + truth.suffix.replace("pgm", "ppm")) for name in ("im2", "im6")
            )
            read = partial(
                _read_truth, right, truth, truth.with_stem("disp6"), truth.with_name("occl.png"), 1800, 4
            )
            yield Case(truth.parent.name, [left], read)


class Middlebury2005(Benchmark):
    """The scenes of Scharstein & Pal (2007), at any of their three sizes; 2006 has the same layout.

    ::

        root/Art/view1.png, view5.png, disp1.png, disp5.png
    """

    scores = "disparity"
    landmark = "*/disp1.png"

    def find_cases(self) -> Iterator[Case]:
        for truth in sorted(self.root.glob(self.landmark)):
            read = partial(
                _read_truth, truth.with_stem("view5"), truth, truth.with_stem("disp5"), None, 1390, 3
            )
            yield Case(truth.parent.name, [truth.with_stem("view1")], read)


class Middlebury2014(Benchmark):
    """The layout of Middlebury 2014 and of ETH3D's two-view set (Schoeps et al. 2017).

    ::

        root/terrace/im0.png, im1.png, disp0.pfm (or disp0GT.pfm), mask0nocc.png (optional)
    """

    scores = "disparity"
    landmark = "*/disp0*.pfm"

    def find_cases(self) -> Iterator[Case]:
        for truth in sorted(self.root.glob(self.landmark)):
            if truth.stem == "disp0GT" or (truth.stem == "disp0" and not truth.with_stem("disp0GT").exists()):
                other, mask = truth.with_stem(truth.stem.replace("0", "1")), truth.with_name("mask0nocc.png")
                read = partial(_read_truth, truth.with_name("im1.png"), truth, other, mask)
                yield Case(truth.parent.name, [truth.with_name("im0.png")], read)


def _read_truth(
    right: Path,
    truth: Path,
    right_truth: Path,
    mask: Path | None,
    full_width_px: int = 0,
    most_shrunk: int = 1,
) -> dict[str, Tensor]:
    disparity = _read_map(truth, full_width_px, most_shrunk)
    if disparity.isnan().all():
        raise InputError(f"{truth} has no known disparity, so it cannot be scored.")
    if mask is not None and mask.is_file():
        visible = read_video([mask])[0, 0] > 0.75
    elif (
        right_truth.is_file()
        and (other := _read_map(right_truth, full_width_px, most_shrunk)).shape == disparity.shape
    ):
        visible = _agrees_with(disparity, other)
    else:
        visible = _not_overtaken(disparity)
    return {"right": read_video([right]), "disparity": disparity, "visible": visible}


def _read_map(path: Path, full_width_px: int, most_shrunk: int) -> Tensor:
    """Grey values are disparities at full size, whatever the size of the image; 0 is unknown."""
    if path.suffix == ".pfm":
        return read_disparity(path)
    grey = torch.tensor(read_pixels(path)).float()
    grey = grey[..., 0] if grey.ndim == 3 else grey
    return grey.masked_fill(grey == 0, torch.nan) / min(
        max(round(full_width_px / grey.shape[1]), 1), most_shrunk
    )


def _agrees_with(disparity: Tensor, of_right_view: Tensor) -> Tensor:
    columns = (torch.arange(disparity.shape[1]) - disparity.nan_to_num()).round().long()
    seen = of_right_view.gather(1, columns.clamp(0, disparity.shape[1] - 1))
    return (columns >= 0) & ((seen - disparity).abs() <= 1)


def _not_overtaken(disparity: Tensor) -> Tensor:
    """Visible unless a pixel further right lands further left in the right view."""
    columns = (torch.arange(disparity.shape[1]) - disparity).nan_to_num(torch.inf)
    return (columns >= -0.5) & (columns <= columns.flip(1).cummin(1).values.flip(1) + 0.5)
