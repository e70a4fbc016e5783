"""Cells for occluding and transparent junctions, from luminance; of no paper."""

from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.declaring import count, declared, positive
from neuromotion.ops import blur, pool
from neuromotion.ops.contours import along
from neuromotion.ops.filters import extremes, gradients, unit_vectors
from neuromotion.ops.motif import ramp
from neuromotion.ops.slopes import length, prevailing, squared_length
from neuromotion.spaces import Orientations


@declared
class SurfaceJunctions(Area):
    """Near 1 where three flat surfaces meet: one of them has a luminance between those of the other two.

    That is so where a contour is occluded or seen through another, and never at a figure's own corner or end.
    """

    radius_px: int = count(4, "how far the darkest and the lightest surface are looked for")
    threshold: float = positive(0.05, "how far from both the middle one must lie, over their difference")
    semisaturation: float = positive(0.1, "is added to that difference, so that noise does not count")
    sigma_px: float = positive(3.0, "the blur of the result")
    pictured = True
    stride = 2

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


@declared
class TransparentCrossings(Area):
    """Near 1 where two edges cross and each keeps its sign of contrast, as they do behind a filter."""

    spacing_px: float = positive(3.0, "each edge is sampled on both sides, at this distance and at twice it")
    threshold: float = positive(0.1, "the weaker edge's share of the strongest contrast nearby")
    sigma_px: float = positive(3.0, "the blur of the result")
    stride = 2

    def __post_init__(self) -> None:
        self.orientations = Orientations(8)

    def forward(self, drive: Tensor) -> Tensor:
        slopes = gradients(pool(drive, 1.0, self.stride))
        slopes = slopes * (prevailing(squared_length(slopes), 2.0) + 1e-5).rsqrt()
        normals = unit_vectors(self.orientations.preferred[:, 0] + 90)
        least = most = edges = (normals @ slopes.flatten(2)).unflatten(2, slopes.shape[2:])
        for reach in (-2, -1, 1, 2):
            sample = along(edges, self.orientations.preferred[:, 0], reach * self.spacing_px / self.stride)
            least, most = least.minimum(sample), most.maximum(sample)
        unbroken = least.maximum(-most).relu()
        # Smooth shading is unbroken at many orientations, so those 45 degrees apart inhibit each other.
        unbroken = unbroken - unbroken.roll(2, 1).maximum(unbroken.roll(-2, 1))
        crossing = unbroken.minimum(unbroken.roll(3, 1).maximum(unbroken.roll(4, 1))).amax(1, keepdim=True)
        marked = ramp(crossing, self.threshold, 2 * self.threshold)
        return ramp(blur(marked, self.sigma_px / self.stride), 0.002, 0.01)
