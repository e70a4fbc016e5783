"""The sparse V1 and MT of Beck, Ognibeni & Neumann (2008). None of these areas passes gradients."""

from collections.abc import Callable, Sequence
from importlib import import_module
from types import ModuleType

import numpy as np
import torch
from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.errors import InputError, require_count, require_positive
from neuromotion.ops import blur, pool
from neuromotion.ops.dispatch import is_transformed
from neuromotion.ops.grids import concatenate
from neuromotion.spaces import Channels, Hypotheses, Scalar

_MOST_PIXELS = 2**24
_V1_FIELDS = 5


def sparse_ops(name: str) -> ModuleType:
    """A module of `ops.sparse`, imported on first use as Numba is slow to load."""
    return import_module(f"neuromotion.ops.sparse.{name}")


def each_image(function: Callable[..., np.ndarray], *batches: Tensor | None) -> Tensor:
    """Apply a NumPy function to each item, and give the result the dtype and device of the first batch."""
    like = batches[0]
    assert like is not None
    if is_transformed(like):
        raise InputError(
            "The sparse areas run outside PyTorch, so torch.func cannot transform them. Pass a batch."
        )
    arrays = [
        [None] * len(like) if x is None else x.detach().float().cpu().contiguous().numpy() for x in batches
    ]
    results = [torch.from_numpy(function(*items)) for items in zip(*arrays, strict=True)]
    return (results[0][None] if len(results) == 1 else torch.stack(results)).to(like)


class Smoothing(Area):
    """The frame, blurred against noise, on a grid `stride` times coarser."""

    def __init__(self, sigma_px: float, stride: int = 1) -> None:
        super().__init__(Scalar())
        require_positive(sigma_px=sigma_px)
        require_count(stride=stride)
        self.sigma_px = sigma_px
        self.stride = stride

    def forward(self, drive: Tensor) -> Tensor:
        return blur(drive, self.sigma_px) if self.stride == 1 else pool(drive, self.sigma_px, self.stride)


class FrameTriplet(Area):
    """The drive's channels on the past, the present and the future frame, one after another.

    On a clip's first pair the present frame stands in for the past one.
    """

    frames_seen = 3

    def __init__(self, drive_space: Scalar | Channels | None = None) -> None:
        drive_space = Scalar() if drive_space is None else drive_space
        super().__init__(Channels(3 * len(drive_space)), drive_space)

    def forward(self, drive: Sequence[Tensor]) -> Tensor:
        return concatenate(drive)


def has_past(triplet: np.ndarray) -> bool:
    """False on a clip's first pair, and for a repeated frame."""
    return not np.array_equal(triplet[0], triplet[len(triplet) // 3])


class CensusFeatures(Area):
    """Each pixel's census code, how many pixels share it, and the table of pixels sorted by code.

    Args:
        spacing_px: between the 5x5 pixels that a code compares.
    """

    min_size_px = 16

    def __init__(self, spacing_px: int = 1) -> None:
        super().__init__(Channels(3), Scalar())
        require_count(spacing_px=spacing_px)
        self.spacing_px = spacing_px

    def forward(self, drive: Tensor) -> Tensor:
        if drive.shape[-2:].numel() > _MOST_PIXELS:
            raise InputError(f"This model takes frames of up to {_MOST_PIXELS} pixels. Scale the video down.")
        return each_image(lambda image: sparse_ops("census").census_table(image[0], self.spacing_px), drive)


class CensusMatches(Area):
    """For each pixel, those of the past frame and then of the future one that have its code, however far away.

    Args:
        most: h_max; a code that is more common gives no match.
    """

    def __init__(self, most: int = 5) -> None:
        require_count(most=most)
        super().__init__(Channels(2 * most), Channels(9))
        self.most = most

    def forward(self, drive: Tensor) -> Tensor:
        def match(triplet: np.ndarray) -> np.ndarray:
            return sparse_ops("census").match_tables(triplet.reshape(3, 3, *triplet.shape[1:]), self.most)

        return each_image(match, drive)


class SparseV1(Area):
    """Each pixel's best hypothesis: u, v, weight, and its similarity to the past and to the future frame.

    The candidates are the census matches of both frame pairs, and the velocities that MT predicts.

    Args:
        tolerance_bits: how many bits of two codes may differ at 1/e of the full similarity.
        most_predicted_share: H_MAX; a code that a larger share of the pixels has gets no hypothesis at all.
    """

    def __init__(
        self,
        drive_space: Channels,
        mt_space: Hypotheses,
        tolerance_bits: float = 4.0,
        most_predicted_share: float = 0.02,
    ) -> None:
        super().__init__(Channels(_V1_FIELDS), drive_space)
        require_positive(tolerance_bits=tolerance_bits, most_predicted_share=most_predicted_share)
        self.input_spaces = {"tables": Channels(9), "prediction": mt_space}
        self.tolerance_bits = tolerance_bits
        self.most_predicted_share = most_predicted_share

    def forward(self, drive: Tensor, tables: Tensor, prediction: Tensor | None = None) -> Tensor:
        most_predicted = max(int(self.most_predicted_share * drive.shape[-2:].numel()), drive.shape[1])

        def weigh(partners: np.ndarray, triplet: np.ndarray, predicted: np.ndarray | None) -> np.ndarray:
            predicted = np.zeros((3, 8, 1), np.float32) if predicted is None else predicted
            frames = triplet.reshape(3, 3, *triplet.shape[1:])
            return sparse_ops("hypotheses").weigh(
                partners, frames, predicted, has_past(triplet), self.tolerance_bits, most_predicted
            )

        return each_image(weigh, drive, tables, prediction)


class SparseMT(Area):
    """The strongest few velocities in each receptive field, as (u, v, weight), strongest first.

    Args:
        stride: pixels between neighbouring cells.
        sigma_cells: the Gaussian receptive field.
        semisaturation: A of eq. 3.
    """

    def __init__(
        self, space: Hypotheses, stride: int = 4, sigma_cells: float = 1.1, semisaturation: float = 0.005
    ) -> None:
        super().__init__(space, Channels(_V1_FIELDS))
        require_count(stride=stride)
        require_positive(sigma_cells=sigma_cells, semisaturation=semisaturation)
        self.settings = stride, sigma_cells, space.shape[0], semisaturation

    def forward(self, drive: Tensor) -> Tensor:
        return each_image(lambda v1: sparse_ops("hypotheses").integrate_hypotheses(v1, *self.settings), drive)
