"""Oriented contrast, and the junctions that contours form."""

import torch
from torch import Tensor

from neuromotion.ops.filters import blur, unit_vectors
from neuromotion.ops.grids import advect


def along(contours: Tensor, orientations_deg: Tensor, distance_px: float) -> Tensor:
    """Each orientation's activity that far along itself. Channels may repeat the orientations."""
    steps = -distance_px * unit_vectors(orientations_deg)
    return advect(contours, steps.repeat(contours.shape[1] // len(orientations_deg), 1))


def steer_normalized(basis: Tensor, mixing: Tensor, sigma_px: float, semisaturation: float) -> Tensor:
    """Responses `mixing` (N, K) @ `basis` (B, K, H, W), divided by their blurred, summed magnitudes."""
    responses = (mixing @ basis.flatten(2)).unflatten(2, basis.shape[2:])
    return responses / (semisaturation + blur(responses.abs().sum(1, keepdim=True), sigma_px))


def sharpen_orientations(responses: Tensor, sigma_px: float, sharpening: float) -> Tensor:
    """Each channel's blurred magnitude above `sharpening` times the mean over channels."""
    energy = blur(responses.abs(), sigma_px)
    return (energy - sharpening * energy.mean(1, keepdim=True)).relu()


def junction_strength(contours: Tensor, steps_px: Tensor, threshold: float) -> Tensor:
    """(B, 1, H, W): the sum over orientations of [(A * B * (C + D))^(1/3) - threshold]+.

    An arm is the geometric mean of a channel at one and at two of its `steps_px` (N, 2). A and B lie
    ahead and behind; C and D are those of the orthogonal orientation.
    """
    ahead, behind = (
        _root(advect(contours, step) * advect(contours, 2 * step), 2) for step in (-steps_px, steps_px)
    )
    crossing = (ahead + behind).roll(contours.shape[1] // 2, dims=1)
    return (_root(ahead * behind * crossing, 3) - threshold).relu().sum(1, keepdim=True)


def _root(x: Tensor, degree: int) -> Tensor:
    """The clamp keeps the gradient finite at 0. Past the square root, `pow` is several times slower."""
    x = x.clamp(min=1e-18)
    return x.sqrt() if degree == 2 else torch.exp(x.log() / degree)
