"""The two detectors of Raudies & Neumann (2013): similarity across views, and phase across frames."""

import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.ops.bands import at_once
from neuromotion.ops.dispatch import fusable
from neuromotion.ops.grids import shifted_copies

FAINTEST = 1e-8
"""Squared amplitude below which a response has no phase to speak of."""


@fusable
def binocular_similarity(left: Tensor, right: Tensor, disparities_px: range, sigma: float) -> Tensor:
    """2 sum_k exp(-(left_k(x) - right_k(x - d))^2 / (2 sigma^2)); 1 where x - d leaves the frame.

    The 2 is the match from right to left, which equals this one once it is moved onto the left view.
    """
    width, planes = left.shape[3], []
    for disparity in disparities_px:
        before, after = (min(max(shift, 0), width) for shift in (disparity, -disparity))
        difference = left[..., before : width - after] - right[..., after : width - before]
        similarity = 2 * torch.exp(difference.square() / (-2 * sigma**2)).sum(1)
        planes.append(F.pad(similarity, (before, after), value=1.0))
    return torch.stack(planes, 1)


@fusable
def phase_agreement(earlier: Tensor, later: Tensor, shifts_px: Tensor) -> Tensor:
    """sum_k [cos(phase of earlier_k at x - phase of later_k at x + shift)]+ for each of `shifts_px` (N, 2).

    Responses are (B, 2K, H, W), all real parts first. They are interpolated, not their wrapped phases.
    """
    pairs = [x.unflatten(1, (2, -1)) for x in (earlier, later)]
    group = -(-at_once(pairs[0][:, :, 0], earlier.shape[1]) // 2)
    parts = zip(*(x.split(group, 2) for x in pairs), strict=True)
    agreements = zip(*(_agreements(own, other.flatten(1, 2), shifts_px) for own, other in parts), strict=True)
    return torch.stack([sum(others, first) for first, *others in agreements], 1)


def _agreements(earlier: Tensor, later: Tensor, shifts_px: Tensor) -> list[Tensor]:
    real, imaginary = earlier.unbind(1)
    gain, planes = (real.square() + imaginary.square() + FAINTEST).rsqrt(), []
    real, imaginary = gain * real, gain * imaginary
    for moved in shifted_copies(later, shifts_px):
        moved_real, moved_imaginary = moved.chunk(2, 1)
        power = (moved_real * moved_real).addcmul(moved_imaginary, moved_imaginary).add_(FAINTEST)
        planes.append(
            ((real * moved_real).addcmul(imaginary, moved_imaginary).relu_() * power.rsqrt_()).sum(1)
        )
    return planes
