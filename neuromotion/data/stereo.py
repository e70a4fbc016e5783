"""Stereo benchmarks. Beside the left view an item has "right", "disparity" (H, W) and "visible" (H, W).

Disparity is NaN where unknown. A pixel is visible if the right view shows it too.
"""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import torch
from torch import Tensor

from neuromotion.data.benchmark import Benchmark, Case
from neuromotion.errors import InputError
from neuromotion.io import read_disparity, read_video
from neuromotion.io.maps import read_grey, read_mask

_SCENES_OF_2001 = ("barn1", "barn2", "bull", "poster", "sawtooth", "venus")
_TSUKUBA_TRUTH = "truedisp.row3.col3"

Scale = Callable[[Path, int, int], int]
"""The grey levels for each pixel of disparity, from a map's path, height and width."""


class Middlebury2003(Benchmark):
    """Teddy and Cones of Scharstein & Szeliski (2003), at any of their sizes, and the scenes of 2001.

    ::

        root/teddy/im2.png, im6.png, disp2.png, occl.png
        root/venus/im2.ppm, im6.ppm, disp2.pgm, disp6.pgm
        root/tsukuba/scene1.row3.col3.ppm, scene1.row3.col4.ppm, truedisp.row3.col3.pgm
    """

    scores = "disparity"
    landmark = "*/*disp*[23].p[ng][gm]"

    def find_cases(self) -> Iterator[Case]:
        views = {"disp2": ("im2", "im6"), _TSUKUBA_TRUTH: ("scene1.row3.col3", "scene1.row3.col4")}
        for truth in sorted(self.root.glob(self.landmark)):
            if truth.stem in views:
                left, right = (
                    truth.with_name(name + truth.suffix.replace("pgm", "ppm")) for name in views[truth.stem]
                )
                other, mask = truth.with_stem("disp6"), truth.with_name("occl.png")
                yield Case(
                    truth.parent.name,
                    [left],
                    partial(_read_truth, right, truth, other, mask, _scale_until_2003),
                )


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
                _read_truth, truth.with_stem("view5"), truth, truth.with_stem("disp5"), None, _scale_of_2005
            )
            yield Case(truth.parent.name, [truth.with_stem("view1")], read)


class Middlebury2014(Benchmark):
    """The layout of Middlebury 2014 and of ETH3D's two-view set (Schoeps et al. 2017).

    ::

        root/terrace/im0.png, im1.png, disp0.pfm (or disp0GT.pfm), mask0nocc.png (optional)

    or, as ETH3D's archives unpack::

        root/two_view_training/terrace_1l/im0.png, im1.png
        root/two_view_training_gt/terrace_1l/disp0GT.pfm, mask0nocc.png
    """

    scores = "disparity"
    landmark = "*/disp0*.pfm"

    def find_cases(self) -> Iterator[Case]:
        for truth in sorted(self.root.glob(self.landmark)):
            if truth.stem == "disp0GT" or (truth.stem == "disp0" and not truth.with_stem("disp0GT").exists()):
                other, mask = truth.with_stem(truth.stem.replace("0", "1")), truth.with_name("mask0nocc.png")
                views = self._views(truth.parent)
                read = partial(_read_truth, views / "im1.png", truth, other, mask)
                yield Case(truth.parent.name, [views / "im0.png"], read)

    def _views(self, scene: Path) -> Path:
        root = self.root.resolve()
        apart = root.name.endswith("_gt") and not (scene / "im0.png").exists()
        return root.parent / root.name.removesuffix("_gt") / scene.name if apart else scene

    def _find_root(self, given: Path) -> Path:
        if given.is_dir() and not any(given.glob(self.landmark)):
            for views in (given.resolve(), given.resolve().parent):
                if any((truths := Path(f"{views}_gt")).glob(self.landmark)):
                    return truths
        return super()._find_root(given)


def _scale_until_2003(path: Path, height: int, width: int) -> int:
    """A scene of 2001 is known by its name or by its size. Those of 2003 hold disparities at full size."""
    if path.stem == _TSUKUBA_TRUTH:
        return 16
    if path.parent.name.lower() in _SCENES_OF_2001 or (380 <= height <= 383 and 430 <= width <= 435):
        return 8
    return min(max(round(1800 / width), 1), 4)


def _scale_of_2005(path: Path, height: int, width: int) -> int:
    """Grey values are disparities at full size, whatever the size of the image."""
    return min(max(round(1390 / width), 1), 3)


def _read_truth(
    right: Path, truth: Path, right_truth: Path, mask: Path | None, scale: Scale | None = None
) -> dict[str, Tensor]:
    disparity = _read_map(truth, scale)
    if disparity.isnan().all():
        raise InputError(f"{truth} has no known disparity, so it cannot be scored.")
    if mask is not None and mask.is_file():
        visible = read_mask(mask) > 0.75
    elif right_truth.is_file() and (other := _read_map(right_truth, scale)).shape == disparity.shape:
        visible = _agrees_with(disparity, other)
    else:
        visible = _not_overtaken(disparity)
    return {"right": read_video([right]), "disparity": disparity, "visible": visible}


def _read_map(path: Path, scale: Scale | None) -> Tensor:
    if scale is None:
        return read_disparity(path)
    grey = torch.from_numpy(read_grey(path)).float()
    return grey.masked_fill(grey == 0, torch.nan) / scale(path, *grey.shape)


def _agrees_with(disparity: Tensor, of_right_view: Tensor) -> Tensor:
    columns = (torch.arange(disparity.shape[1]) - disparity.nan_to_num()).round().long()
    seen = of_right_view.gather(1, columns.clamp(0, disparity.shape[1] - 1))
    return (columns >= 0) & ((seen - disparity).abs() <= 1)


def _not_overtaken(disparity: Tensor) -> Tensor:
    """Visible unless a pixel further right lands further left in the right view."""
    columns = (torch.arange(disparity.shape[1]) - disparity).nan_to_num(torch.inf)
    return (columns >= -0.5) & (columns <= columns.flip(1).cummin(1).values.flip(1) + 0.5)
