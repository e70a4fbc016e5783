"""From a population to the value that it codes."""

import torch
from torch import Tensor

from neuromotion.ops.dispatch import fusable

SILENCE = 1e-9
"""Summed activity below which a decoded value fades to 0."""


@fusable
def centroid(population: Tensor, preferred: Tensor, floor: float = 0.0) -> tuple[Tensor, Tensor]:
    """Mean of `preferred` (N, D), weighted by the activity above `floor` times the local maximum.

    Returns the mean (B, D, H, W) and the maximum (B, 1, H, W).
    """
    top = population.amax(1, keepdim=True)
    weights = (population - floor * top).relu()
    moments = (preferred.T @ weights.flatten(2)).unflatten(2, population.shape[2:])
    return moments / (weights.sum(1, keepdim=True) + SILENCE), top


@fusable
def peak_centroid(population: Tensor, preferred: Tensor, neighbours: Tensor) -> tuple[Tensor, Tensor]:
    """As `centroid`, over the channels that `neighbours` (N, N) marks for the most active one."""
    top, winner = population.max(1, keepdim=True)
    near = neighbours[winner[:, 0]].permute(0, 3, 1, 2)
    return centroid(torch.where(near, population, 0), preferred)[0], top
