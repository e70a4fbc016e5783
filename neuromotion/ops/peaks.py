"""Reading several peaks from one activity profile, one after another."""

import torch
from torch import Tensor

from neuromotion.ops.decoding import SILENCE


def successive_peaks(
    profile: Tensor, most: int, sigma_channels: float, strength: float, circular: bool
) -> tuple[Tensor, Tensor]:
    """Positions in channels and heights, each (B, most, ...), of the peaks of (B, N, ...).

    After each read-out the profile is multiplied by (1 - a Gaussian at that peak) ^ `strength`.
    That swallows a close neighbour, and pushes a farther one away.
    """
    count = profile.shape[1]
    channels = torch.arange(count, device=profile.device).view(-1, *[1] * (profile.ndim - 2))
    left = profile - profile.amin(1, keepdim=True)
    positions, heights = [], []
    for _ in range(most):
        top, winner = left.max(1, keepdim=True)
        beside = (
            (winner + step) % count if circular else (winner + step).clamp(0, count - 1) for step in (-1, 1)
        )
        before, after = (left.gather(1, index) for index in beside)
        offset = 0.5 * (after - before) / (2 * top - before - after + SILENCE)
        position, height = winner + offset, top + 0.25 * (after - before) * offset
        distance = (channels - position + count / 2) % count - count / 2 if circular else channels - position
        left = left * (1 - torch.exp(-0.5 * (distance / sigma_channels) ** 2)) ** strength
        positions.append(position % count if circular else position)
        heights.append(height)
    return torch.cat(positions, 1), torch.cat(heights, 1)
