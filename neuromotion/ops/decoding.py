"""From a population to the value that it codes."""

import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.ops.bands import in_bands
from neuromotion.ops.dispatch import fusable

SILENCE = 1e-9
"""Summed activity below which a decoded value fades to 0."""


@fusable
def centroid(
    population: Tensor, preferred: Tensor, floor: float | None = None, prior: Tensor | None = None
) -> tuple[Tensor, Tensor]:
    """Mean of `preferred` (N, D), weighted by activity and by a `prior` (N,).

    With a `floor`, only activity above a level counts: that share of the way from the local mean to the
    local maximum. Returns the mean (B, D, H, W) and the maximum (B, 1, H, W).
    """
    moments = moment_weights(preferred, prior).T

    def decode(rates: Tensor) -> Tensor:
        top = rates.amax(1, keepdim=True)
        if floor is not None:
            rates = (rates - rates.mean(1, keepdim=True).lerp(top, floor)).relu()
        sums = (moments @ rates.flatten(2)).unflatten(2, rates.shape[2:])
        return torch.cat([sums[:, 1:] / (sums[:, :1] + SILENCE), top], 1)

    decoded = in_bands(decode, population)
    return decoded[:, :-1], decoded[:, -1:]


def moment_weights(preferred: Tensor, prior: Tensor | None) -> Tensor:
    """(N, 1 + D): each channel's share in the total, and in the first moments."""
    weights = F.pad(preferred, (1, 0), value=1.0)
    return weights if prior is None else weights * prior[:, None]


@fusable
def peak_centroid(population: Tensor, preferred: Tensor, neighbours: Tensor) -> tuple[Tensor, Tensor]:
    """As `centroid`, over the channels that `neighbours` (N, N) marks for the most active one."""
    top, winner = population.max(1, keepdim=True)
    near = neighbours[winner[:, 0]].permute(0, 3, 1, 2)
    return centroid(torch.where(near, population, 0), preferred)[0], top
