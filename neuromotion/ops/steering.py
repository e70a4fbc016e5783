"""Third derivatives of a Gaussian in space and time, in any direction (x, y, t)."""

import math

import torch
from torch import Tensor


def exponents(order: int) -> list[tuple[int, int, int]]:
    """Those of x, y and t in each term of that order."""
    return [(x, y, order - x - y) for x in range(order + 1) for y in range(order + 1 - x)]


def monomials(directions: Tensor, order: int) -> Tensor:
    """(..., terms) for directions (..., 3): the weights that steer the separable derivatives of that order there."""
    powers = torch.tensor(exponents(order))
    counts = [math.factorial(order) / math.prod(map(math.factorial, term)) for term in exponents(order)]
    return torch.tensor(counts, dtype=directions.dtype) * (directions[..., None, :] ** powers).prod(-1)


def spread_directions(count: int) -> Tensor:
    """(count, 3) in float64, evenly over half a sphere, as a direction and its opposite give one filter."""
    index = torch.arange(count, dtype=torch.float64)
    t, angle = (index + 0.5) / count, index * math.pi * (3 - math.sqrt(5))
    return torch.stack([(1 - t**2).sqrt() * angle.cos(), (1 - t**2).sqrt() * angle.sin(), t], 1)


def derivative_taps(sigma: float, radius: int) -> Tensor:
    """(4, taps) in float64: a Gaussian and its first three derivatives, in units of its sigma."""
    z = torch.arange(-radius, radius + 1, dtype=torch.float64) / sigma
    gaussian = torch.softmax(-0.5 * z**2, 0)
    second = (z**2 - 1) * gaussian
    return torch.stack([gaussian, z * gaussian, second - second.sum() * gaussian, (z**3 - 3 * z) * gaussian])
