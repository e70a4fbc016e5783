"""Noticing that a clip moves faster than a model can see."""

import warnings

import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.errors import InputWarning
from neuromotion.spaces import FeatureSpace

_LONGEST_SIDE_PX = 384
_CLEAR_PEAK = 8.0
"""In standard deviations of the correlation; chance reaches about 4.5."""


def tile_shifts(earlier: Tensor, later: Tensor) -> Tensor:
    """(M, 2): the shift of each of nine overlapping tiles that has a clear one, by phase correlation."""
    factor = -(-max(earlier.shape) // _LONGEST_SIDE_PX)
    pair = F.avg_pool2d(torch.stack([earlier, later]), factor)[:, 0]
    height, width = (2 * (length // 4) for length in pair.shape[1:])
    if min(height, width) < 8:
        return torch.empty(0, 2)
    tiles = pair.unfold(1, height, height // 2).unfold(2, width, width // 2).flatten(1, 2)
    window = torch.outer(torch.hann_window(height), torch.hann_window(width)).sqrt()
    first, second = torch.fft.rfft2((tiles - tiles.mean((2, 3), keepdim=True)) * window)
    cross = second * first.conj()
    correlation = torch.fft.irfft2(
        cross / (cross.abs() + 0.1 * cross.abs().mean((1, 2), keepdim=True) + 1e-12), (height, width)
    ).flatten(1)
    top, index = correlation.max(1)
    size = torch.tensor([width, height])
    shifts = (torch.stack([index % width, index // width], 1) + size // 2) % size - size // 2
    return factor * shifts[top > _CLEAR_PEAK * correlation.std(1)].float()


def warn_if_too_fast(space: FeatureSpace, earlier: Tensor, later: Tensor, frame_number: int) -> bool:
    """Warn, and say so, if a third of the tiles of two frames (1, H, W) move beyond the channels."""
    shifts = tile_shifts(earlier, later)
    # Shifts are rounded to whole pixels, so they get half a pixel of grace.
    beyond = shifts[~space.covers(shifts - 0.5 * shifts.sign())].norm(dim=1)
    if len(beyond) < max(2, len(shifts) / 3):
        return False
    warnings.warn(
        f"At frame {frame_number} the clip moves about {beyond.median():.0f} px per frame, beyond this model's range "
        f"of {space.preferred.abs().max():.3g}. model=unified sees fast motion; or shrink the frames with scale=...",
        InputWarning,
        stacklevel=2,
    )
    return True
