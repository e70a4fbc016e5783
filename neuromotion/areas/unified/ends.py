"""Cells for corners and line ends, which may speak for a whole contour; of no paper."""

from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.declaring import count, declared, positive
from neuromotion.ops import blur, pool, resample
from neuromotion.ops.filters import gradients
from neuromotion.ops.mismatch import cell_means
from neuromotion.ops.motif import ramp
from neuromotion.ops.slopes import (
    away_from_border,
    orientation_moments,
    prevailing,
    principal_energies,
    squared_length,
)
from neuromotion.spaces import Scalar


@declared
class FigureEnds(Area):
    """In 0..1 at corners and line ends, whose motion is unambiguous. Junctions (`into: junctions`) veto them.

    A concave corner is where two figures overlap, so it counts for little. The figure is the luminance
    that is rarer in the surround.
    """

    sigma_px: float = positive(2.0, "the receptive field")
    threshold: float = positive(0.12, "the least energy along a contour, as a share of that across it")
    concave_gain: float = positive(0.08, "the activity at a concave corner")
    figure_sigma_px: float = positive(20.0, "the surround that tells figure from ground")
    margin_px: int = count(10, "the frame cuts contours off too, so its border is ignored", least=0)
    pictured = True
    stride = 4

    def __post_init__(self) -> None:
        self.input_spaces, self.min_size_px = {"junctions": Scalar()}, 2 * self.margin_px + self.stride

    def forward(self, drive: Tensor, junctions: Tensor | None = None) -> Tensor:
        luminance = blur(drive, 1.0)
        slopes = gradients(luminance)
        energy = squared_length(slopes)
        across, lengthwise = principal_energies(orientation_moments(slopes, self.sigma_px, 2))
        coarse_energy = pool(energy, 1.0, 2)
        strongest = prevailing(coarse_energy, 6.0)
        corner = ramp(lengthwise / (across + 0.015 * strongest + 1e-5), self.threshold, 2.5 * self.threshold)
        corner = corner * across / (across + 0.1 * strongest + 1e-5)
        convex = ramp(self._convexity(luminance, energy, corner * across), 0.0, 0.1)
        convex = convex * ramp(_one_sidedness(coarse_energy, corner * across), 0.1, 0.25)
        ends = corner * self.concave_gain ** (1 - convex)
        if junctions is not None:
            ends = ends * (1 - resample(junctions, ends.shape[-2:])).relu()
        return cell_means(away_from_border(ends, self.margin_px // 2), 2)

    def _convexity(self, luminance: Tensor, energy: Tensor, weights: Tensor) -> Tensor:
        """Positive where the figure fills less than half of a corner's neighbourhood."""
        on_edges = energy * luminance

        def excess_of_dark(sigma_px: float, stride: float) -> Tensor:
            edges, mass, mean = (pool(x, sigma_px, stride) for x in (on_edges, energy, luminance))
            contrast = (pool(energy.square(), sigma_px, stride) / (mass + 1e-9) + 1e-6).sqrt()
            return resample((edges / (mass + 1e-9) - mean) / contrast, weights.shape[-2:])

        here = _at_corners(excess_of_dark(3.0, 2), weights)
        return here * (3 * excess_of_dark(self.figure_sigma_px, 8)).tanh()


def _at_corners(x: Tensor, weights: Tensor) -> Tensor:
    """The weighted mean over a whole corner or crossing, so that all its cells are judged alike."""
    return blur(weights * x, 2.5) / (blur(weights, 2.5) + 1e-9)


def _one_sidedness(energy: Tensor, weights: Tensor) -> Tensor:
    """Near 0 where contours lead away on all sides, as they do from a crossing of thin lines."""
    around = blur(energy, 3.0)
    return (squared_length(_at_corners(3 * gradients(around) / (around + 1e-9), weights)) + 1e-9).sqrt()
