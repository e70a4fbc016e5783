"""Telling pattern cells from component cells."""

import torch
from torch import Tensor

DIRECTIONS = 12
PLAID_STEPS = 2
"""A plaid's gratings move this many directions to either side of its own: 60 degrees."""


def pattern_and_component_z(to_gratings: Tensor, to_plaids: Tensor) -> tuple[Tensor, Tensor]:
    """Fisher's z of the partial correlations of the plaid tuning (..., DIRECTIONS) with two predictions.

    One is the grating tuning, and the other the sum of its two shifts. They are NaN for an untuned cell.
    """
    components = to_gratings.roll(PLAID_STEPS, -1) + to_gratings.roll(-PLAID_STEPS, -1)
    curves = torch.stack([to_plaids, to_gratings, components], -2)
    curves = curves - curves.mean(-1, keepdim=True)
    curves = curves / curves.norm(dim=-1, keepdim=True)
    r = (curves @ curves.mT).clamp(-0.999, 0.999)

    def z(own: Tensor, other: Tensor, between: Tensor) -> Tensor:
        partial = (own - other * between) / ((1 - other**2) * (1 - between**2)).sqrt()
        return (DIRECTIONS - 3) ** 0.5 * partial.clamp(-0.999, 0.999).atanh()

    return z(r[..., 0, 1], r[..., 0, 2], r[..., 1, 2]), z(r[..., 0, 2], r[..., 0, 1], r[..., 1, 2])
