"""The form pathway of `unified`: which places may speak for a whole contour, and which may not."""

from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.areas.grouping import along
from neuromotion.areas.matching import away_from_border, length, prevailing, squared_length
from neuromotion.areas.orientation import orientation_moments, principal_energies
from neuromotion.errors import require_count, require_positive
from neuromotion.ops import blur, pool, resample
from neuromotion.ops.filters import extremes, gradients, unit_vectors
from neuromotion.ops.mismatch import cell_means
from neuromotion.ops.motif import ramp
from neuromotion.spaces import Orientations, Scalar


class SurfaceJunctions(Area):
    """Near 1 where three flat surfaces meet: one of them has a luminance between those of the other two.

    That is so where a contour is occluded or seen through another, and never at a figure's own corner or end.

    Args:
        radius_px: how far the darkest and the lightest surface are looked for.
        threshold: how far from both the middle one must lie, as a share of their difference.
        semisaturation: added to that difference, so that noise does not count.
        sigma_px: the blur of the result.
    """

    pictured = True
    stride = 2

    def __init__(
        self,
        radius_px: int = 4,
        threshold: float = 0.05,
        semisaturation: float = 0.1,
        sigma_px: float = 3.0,
    ) -> None:
        super().__init__(Scalar())
        require_count(radius_px=radius_px)
        require_positive(threshold=threshold, semisaturation=semisaturation, sigma_px=sigma_px)
        self.radius_px = radius_px
        self.threshold = threshold
        self.semisaturation = semisaturation
        self.sigma_px = sigma_px

    def forward(self, drive: Tensor) -> Tensor:
        luminance = blur(drive, 0.5)
        darkest, lightest = extremes(luminance, self.radius_px)
        # On a ramp or a blurred edge, the slope alone explains a middle luminance.
        explained = self.radius_px * length(gradients(luminance))
        between = ((luminance - darkest).minimum(lightest - luminance) - explained) / (
            lightest - darkest + self.semisaturation
        )
        middle = ramp(between, self.threshold, 2 * self.threshold)
        return ramp(pool(middle, self.sigma_px, self.stride), 0.002, 0.01)


class TransparentCrossings(Area):
    """Near 1 where two edges cross and each keeps its sign of contrast, as they do behind a filter.

    Args:
        spacing_px: each edge is sampled on both sides, at this distance and at twice this distance.
        threshold: the weaker edge's share of the strongest contrast nearby.
        sigma_px: the blur of the result.
    """

    stride = 2

    def __init__(self, spacing_px: float = 3.0, threshold: float = 0.1, sigma_px: float = 3.0) -> None:
        super().__init__(Scalar())
        require_positive(spacing_px=spacing_px, threshold=threshold, sigma_px=sigma_px)
        self.orientations = Orientations(8)
        self.spacing_px = spacing_px
        self.threshold = threshold
        self.sigma_px = sigma_px

    def forward(self, drive: Tensor) -> Tensor:
        slopes = gradients(pool(drive, 1.0, self.stride))
        slopes = slopes * (prevailing(squared_length(slopes), 2.0) + 1e-5).rsqrt()
        normals = unit_vectors(self.orientations.preferred[:, 0] + 90)
        least = most = edges = (normals @ slopes.flatten(2)).unflatten(2, slopes.shape[2:])
        for reach in (-2, -1, 1, 2):
            sample = along(edges, self.orientations, reach * self.spacing_px / self.stride)
            least, most = least.minimum(sample), most.maximum(sample)
        unbroken = least.maximum(-most).relu()
        # Smooth shading is unbroken at many orientations, so those 45 degrees apart inhibit each other.
        unbroken = unbroken - unbroken.roll(2, 1).maximum(unbroken.roll(-2, 1))
        crossing = unbroken.minimum(unbroken.roll(3, 1).maximum(unbroken.roll(4, 1))).amax(1, keepdim=True)
        marked = ramp(crossing, self.threshold, 2 * self.threshold)
        return ramp(blur(marked, self.sigma_px / self.stride), 0.002, 0.01)


class FigureEnds(Area):
    """In 0..1 at corners and line ends, whose motion is unambiguous. Junctions (`into: junctions`) veto them.

    A concave corner is where two figures overlap, so it counts for little. The figure is the luminance
    that is rarer in the surround.

    Args:
        sigma_px: the receptive field.
        threshold: the least energy along a contour, as a share of that across it.
        concave_gain: the activity at a concave corner.
        figure_sigma_px: the surround that tells figure from ground.
        margin_px: the frame cuts contours off too, so its border is ignored.
    """

    pictured = True
    stride = 4

    def __init__(
        self,
        sigma_px: float = 2.0,
        threshold: float = 0.12,
        concave_gain: float = 0.08,
        figure_sigma_px: float = 20.0,
        margin_px: int = 10,
    ) -> None:
        super().__init__(Scalar())
        self.input_spaces = {"junctions": Scalar()}
        require_positive(
            sigma_px=sigma_px, threshold=threshold, concave_gain=concave_gain, figure_sigma_px=figure_sigma_px
        )
        require_count(0, margin_px=margin_px)
        self.sigma_px = sigma_px
        self.threshold = threshold
        self.concave_gain = concave_gain
        self.figure_sigma_px = figure_sigma_px
        self.margin_px = margin_px
        self.min_size_px = 2 * margin_px + self.stride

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
