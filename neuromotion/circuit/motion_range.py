"""Noticing that a clip moves faster than a model can see."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.errors import InputWarning
from neuromotion.spaces import FeatureSpace

_LONGEST_SIDE_PX = 384
_CLEAR_PEAK = 8.0
"""In standard deviations of the correlation; chance reaches about 4.5."""
CHECK_EVERY_PAIRS = 10
_OPENING = "The clip moves faster than the model can see"


def _correlations(earlier: Tensor, later: Tensor) -> tuple[Tensor, Tensor, int]:
    """The phase correlation (9, M) of overlapping tiles at shifts (M, 2), and the pixels between these."""
    factor = -(-max(earlier.shape) // _LONGEST_SIDE_PX)
    pair = F.avg_pool2d(torch.stack([earlier, later]), factor)[:, 0]
    height, width = (2 * (length // 4) for length in pair.shape[1:])
    if min(height, width) < 8:
        return pair.new_empty(0, 2), pair.new_zeros(2, 2), factor
    tiles = pair.unfold(1, height, height // 2).unfold(2, width, width // 2).flatten(1, 2)
    window = torch.outer(torch.hann_window(height), torch.hann_window(width)).sqrt()
    first, second = torch.fft.rfft2((tiles - tiles.mean((2, 3), keepdim=True)) * window)
    cross = second * first.conj()
    correlation = torch.fft.irfft2(
        cross / (cross.abs() + 0.1 * cross.abs().mean((1, 2), keepdim=True) + 1e-12), (height, width)
    ).flatten(1)
    index, size = torch.arange(height * width), torch.tensor([width, height])
    shifts = (torch.stack([index % width, index // width], 1) + size // 2) % size - size // 2
    return correlation, factor * shifts.to(correlation), factor


def warn_if_too_fast(space: FeatureSpace, earlier: Tensor, later: Tensor, frame_number: int) -> bool:
    """Warn, and say so, if a third of the tiles of two frames (B, 1, H, W) move beyond the channels."""
    for pair in torch.stack([earlier, later], 1).detach().cpu():
        correlation, shifts, step_px = _correlations(*pair)
        # Shifts are rounded, so they get half a step of grace.
        covered = space.covers(shifts - 0.5 * step_px * shifts.sign())
        top, index = correlation.max(1)
        is_clear = top > _CLEAR_PEAK * correlation.std(1)
        # A periodic pattern matches at slow shifts as well.
        is_beyond = is_clear & ((correlation * covered).amax(1) < 0.7 * top)
        if is_beyond.sum() >= max(2, int(is_clear.sum()) / 3):
            speed_px, fastest_px = shifts[index[is_beyond]].norm(dim=1).median(), space.preferred.abs().max()
            warnings.warn(
                f"{_OPENING}: about {speed_px:.0f} px per frame at frame {frame_number}, beyond its range of "
                f"{fastest_px:.3g}. model=unified sees fast motion; or shrink the frames with scale=...",
                InputWarning,
                stacklevel=7,
            )
            return True
    return False


@contextmanager
def at_any_speed() -> Iterator[None]:
    """No such warning in this block, for measurements that go beyond the range on purpose."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", _OPENING)
        yield
