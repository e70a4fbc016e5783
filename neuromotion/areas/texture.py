"""Where the flow of surfaces rests on evidence of its own."""

from collections.abc import Sequence

from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.areas.matching import away_from_border, squared_length
from neuromotion.areas.orientation import orientation_moments, principal_energies
from neuromotion.errors import require_positive
from neuromotion.ops import blur, pool, resample
from neuromotion.ops.filters import gradients
from neuromotion.ops.mismatch import cell_means
from neuromotion.ops.motif import ramp
from neuromotion.ops.warping import stays_in_view, warp
from neuromotion.spaces import Hypotheses, Scalar

_SPACING_PX = 2
"""Fine enough for most texture, and coarse enough to average a camera's noise away."""
_PATCH_SIGMA_CELLS = 2.0


class TrackedTexture(Area):
    """In 0..1: whether there is texture that follows the flow (`into: surfaces`).

    Noise does not follow it, and a lone contour is no texture. Dense texture counts in its neighbourhood.
    Faint texture counts in the whole frame: it shows that the surfaces between the strong contours have a
    grain, also where the camera does not resolve it.

    Args:
        least_slope: the faintest texture, in luminance per pixel.
        sigma_px: the neighbourhood.
        least_share, full_share: the textured shares of it at which the activity leaves 0, and reaches 1.
        faintness: the energy of faint texture, over that of the frame's strongest contours.
        least_faint_share: the share of the frame with faint texture at which the activity leaves 0. At twice
            as much it reaches 1.
    """

    frames_seen = 2
    pictured = True
    stride = 8

    def __init__(
        self,
        least_slope: float = 0.0005,
        sigma_px: float = 12.0,
        least_share: float = 0.65,
        full_share: float = 0.8,
        faintness: float = 0.03,
        least_faint_share: float = 0.02,
    ) -> None:
        super().__init__(Scalar())
        self.input_spaces = {"surfaces": Hypotheses(1)}
        require_positive(
            least_slope=least_slope,
            sigma_px=sigma_px,
            difference_of_shares=full_share - least_share,
            faintness=faintness,
            least_faint_share=least_faint_share,
        )
        self.least_slope = least_slope
        self.sigma_px = sigma_px
        self.least_share = least_share
        self.full_share = full_share
        self.faintness = faintness
        self.least_faint_share = least_faint_share

    def forward(self, drive: Sequence[Tensor], surfaces: Tensor) -> Tensor:
        earlier, later = (pool(frame, 1.4, _SPACING_PX) for frame in drive)
        flow, stride = resample(surfaces[:, :2], earlier.shape[-2:]) / _SPACING_PX, self.stride // _SPACING_PX
        before, after = gradients(earlier), gradients(warp(later, flow))
        energy = squared_length(before)
        # Each pixel counts alike, so that a strong edge does not hide the faint texture beside it.
        scale = (energy + squared_length(after) + 2 * (_SPACING_PX * self.least_slope) ** 2).rsqrt()
        kept, lost = (
            orientation_moments(scale * x, _PATCH_SIGMA_CELLS, stride)
            for x in (before + after, before - after)
        )
        textured = ramp(principal_energies(kept - 2 * lost)[1], 0.05, 0.3)
        # The blur repeats the border, where nothing can be tracked.
        in_view = away_from_border(cell_means(stays_in_view(flow), stride), 1)
        tracked, seen = (blur(in_view * x, self.sigma_px / self.stride) for x in (textured, 1))
        dense = ramp(tracked / (seen + 1e-6), self.least_share, self.full_share)
        # A textured surface's rim belongs to it.
        dense = ramp(blur(dense, self.sigma_px / self.stride), 0.02, 0.1)
        return dense.maximum(self._graininess(textured, pool(energy, _PATCH_SIGMA_CELLS, stride)))

    def _graininess(self, textured: Tensor, energy: Tensor) -> Tensor:
        def frame_mean(x: Tensor) -> Tensor:
            return x.mean((2, 3), keepdim=True)

        strongest = frame_mean(energy.square()) / (frame_mean(energy) + 1e-9)
        faint = 1 - ramp(energy / (strongest + 1e-9), self.faintness, 2 * self.faintness)
        return ramp(frame_mean(textured * faint), self.least_faint_share, 2 * self.least_faint_share)
