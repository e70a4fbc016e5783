"""How badly the gradients (B, 2, H, W) of two frames match at given velocities, and cells tuned by that."""

import torch
from torch import Tensor

from neuromotion.ops.bands import at_once
from neuromotion.ops.dispatch import fusable
from neuromotion.ops.grids import area_means, shifted_copies
from neuromotion.ops.slopes import squared_length
from neuromotion.ops.warping import look_up, stays_in_view


def falloff(x: Tensor) -> Tensor:
    """Nearly exp(-x) for x >= 0, but cheaper, and with a tail that keeps gradients alive."""
    return (1 + x / 8).reciprocal().square().square().square()


@fusable
def mismatch_along(
    earlier: Tensor, later: Tensor, flows: Tensor, semisaturation: float, unseen: float
) -> Tensor:
    """(B, K, H, W) for K `flows` (B, 2K, H, W): 0 for equal gradients, 0.5 for unrelated ones.

    The squared difference is divided by itself plus both energies. A pixel that leaves the frame gets `unseen`.
    """
    results = []
    for flow in flows.split(2, 1):
        mismatch = _mismatch(earlier, look_up(later, flow), semisaturation)
        results.append(unseen + stays_in_view(flow) * (mismatch - unseen))
    return torch.cat(results, 1)


def _mismatch(earlier: Tensor, found: Tensor, semisaturation: float) -> Tensor:
    difference, *energies = (squared_length(x) for x in (found - earlier, earlier, found))
    return difference / (difference + (semisaturation**2 + energies[0]) + energies[1])


@fusable
def mismatch_in_cells(
    earlier: Tensor, later: Tensor, weights: Tensor, shifts_px: Tensor, unseen: float, stride: int
) -> Tensor:
    """As `mismatch_along` with a semisaturation of 1, for each of `shifts_px` (N, 2).

    It is multiplied by `weights` (B, 1, H, W), and averaged over cells.
    """
    (height, width), floor, results = weights.shape[-2:], 1 + squared_length(earlier), []
    across, down = (
        (torch.minimum(places, length - 1 - places) + 1).clamp(0, 1)
        for length, steps in ((width, shifts_px[:, :1]), (height, shifts_px[:, 1:]))
        for places in [steps + torch.arange(length, device=steps.device)]
    )
    copies, group = shifted_copies(later, shifts_px), at_once(later, elsewhere=1)
    for columns, rows in zip(across.split(group), down.split(group), strict=True):
        x, y = torch.stack([next(copies) for _ in range(len(rows))], 2).unbind(1)
        step_x, step_y = x - earlier[:, :1], y - earlier[:, 1:]
        difference = (step_x * step_x).addcmul(step_y, step_y)
        mismatch = difference / (difference + floor).addcmul(x, x).addcmul(y, y)
        seen = weights * rows[:, :, None].minimum(columns[:, None])
        results.append(cell_means((mismatch - unseen) * seen, stride))
    return torch.cat(results, 1) + unseen * cell_means(weights, stride)


def cell_means(x: Tensor, stride: int) -> Tensor:
    """The mean over each cell of a grid `stride` times coarser."""
    return area_means(x, [-(-length // stride) for length in x.shape[-2:]])


def tune(mismatch: Tensor, weights: Tensor, handicaps: Tensor, widths: Tensor, tolerance: float) -> Tensor:
    """Activity (B, N, h, w) from a weighted `mismatch` and the `weights` (B, 1, h, w) that it holds.

    Each channel has its handicap added, and falls off from the best channel over its own width, both (N,).
    All fall off with the best channel's mismatch over `tolerance`, and grow with the weights.
    """
    cost = mismatch / (weights + 1e-3) + handicaps[:, None, None]
    best = cost.amin(1, keepdim=True)
    return weights * falloff(best / tolerance) * falloff(((cost - best) / widths[:, None, None]).square())
