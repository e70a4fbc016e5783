"""Where the motion of contours overrules that of surfaces."""

import torch
from torch import Tensor

from neuromotion.areas.base import Area, require_velocities
from neuromotion.areas.matching import contrast_of, squared_length
from neuromotion.areas.orientation import across_contours
from neuromotion.errors import require_count, require_positive
from neuromotion.ops import blur, resample
from neuromotion.ops.decoding import centroid
from neuromotion.ops.mismatch import cell_means
from neuromotion.ops.motif import ramp
from neuromotion.spaces import Channels, FeatureSpace, Hypotheses, Scalar


class MatchedContours(Area):
    """In 0..1: the contours that a `MatchDetector` explains, where it explains those around them too.

    Around contours that move faster than its channels, even those that match by chance are silent. Where all
    match, the slow interpretation stands, although a periodic pattern has fast ones as well.

    Args:
        drive_space: the detector's velocities. `into: gradients` takes the detector's own drive.
        margin_cells: as the detector has it.
        least_match: the share of a contour's contrast that the best channel must answer with.
        sigma_cells: the neighbourhood.
        tolerance: the share of the contours in it that may go unexplained.
    """

    def __init__(
        self,
        drive_space: FeatureSpace,
        margin_cells: int = 4,
        least_match: float = 0.3,
        sigma_cells: float = 10.0,
        tolerance: float = 0.1,
    ) -> None:
        super().__init__(Scalar(), drive_space)
        self.input_spaces = {"gradients": Channels(2)}
        require_count(0, margin_cells=margin_cells)
        require_positive(least_match=least_match, sigma_cells=sigma_cells, tolerance=tolerance)
        self.margin_cells = margin_cells
        self.least_match = least_match
        self.sigma_cells = sigma_cells
        self.tolerance = tolerance

    def forward(self, drive: Tensor, gradients: Tensor) -> Tensor:
        best = drive.amax(1, keepdim=True)
        contrast = contrast_of(gradients, self.margin_cells)
        contrast = cell_means(contrast, round(contrast.shape[-1] / best.shape[-1]))
        contrast = blur(resample(contrast, best.shape[-2:]), 0.4)
        unmatched = 1 - ramp(best / (contrast + 1e-6), self.least_match, 2 * self.least_match)
        missed, present = (blur(contrast.square() * x, self.sigma_cells) for x in (unmatched, 1))
        believed = 1 - ramp(missed / (present + 1e-6), self.tolerance, 2 * self.tolerance)
        return believed * ramp(best, 0.1, 0.6)


class AnchoredContours(Area):
    """Passes on those contours of its drive for whose velocity the population has a reason.

    A feature's velocity has reached them (`into: support`, a population that is silent elsewhere); or they are
    `straight` and lie near `ends`, whose velocity is still on its way; or they lie near transparent `crossings`;
    or all contours far around are `parallel`, as a grating's are. Other contours, such as a disc's, are better
    integrated as a surface.

    Args:
        end_sigma_cells, crossing_sigma_cells: how near is near, in cells of the drive.
    """

    pictured = True

    def __init__(
        self, support_space: FeatureSpace, end_sigma_cells: float = 10.0, crossing_sigma_cells: float = 8.0
    ) -> None:
        super().__init__(Scalar())
        self.input_spaces = {
            "support": support_space,
            **dict.fromkeys(("straight", "ends", "crossings", "parallel"), Scalar()),
        }
        require_positive(end_sigma_cells=end_sigma_cells, crossing_sigma_cells=crossing_sigma_cells)
        self.end_sigma_cells = end_sigma_cells
        self.crossing_sigma_cells = crossing_sigma_cells

    def forward(
        self,
        drive: Tensor,
        support: Tensor,
        straight: Tensor,
        ends: Tensor,
        crossings: Tensor,
        parallel: Tensor,
    ) -> Tensor:
        size = drive.shape[-2:]

        def near(marks: Tensor, sigma_cells: float) -> Tensor:
            return ramp(blur(resample(marks, size), sigma_cells), 0.0, 1e-4)

        reached = ramp(resample(support.amax(1, keepdim=True), size), 0.0, 1.0)
        awaiting = resample(straight, size) * near(ramp(ends, 0.1, 0.2), self.end_sigma_cells)
        crossing = near(crossings, self.crossing_sigma_cells)
        return drive * reached.maximum(awaiting).maximum(crossing).maximum(resample(parallel, size))


class ContourCapture(Area):
    """The percept (u, v, confidence): the surfaces' motion, except along contours that have no texture nearby.

    Those take the velocity of a `population`, and carry the blank area around them along. The surfaces'
    velocity is the more precise, so its part across the contour stays, and all of it where the two nearly
    agree or the population nears the end of its range.

    Args:
        population_space: the velocities of the input `into: population`. `into: orientation` takes a
            `LocalOrientation` on its grid, and `into: contours` and `into: texture` take maps in 0..1.
        floor: the population's activity counts only above this share of the way from its mean to its peak.
        tolerance: the difference in velocity, as a share of the speed, within which the two agree.
        reach_px: surfaces that differ by more across a contour have matched another period of a pattern.
        fill_sigma_px: how far a contour carries blank areas along.
    """

    def __init__(
        self,
        population_space: FeatureSpace,
        floor: float = 0.5,
        tolerance: float = 0.15,
        reach_px: float = 3.0,
        fill_sigma_px: float = 8.0,
    ) -> None:
        super().__init__(Hypotheses(1))
        self.population_space = require_velocities(population_space)
        self.input_spaces = {
            "population": population_space,
            "orientation": Channels(3),
            "contours": Scalar(),
            "texture": Scalar(),
        }
        require_positive(tolerance=tolerance, reach_px=reach_px, fill_sigma_px=fill_sigma_px)
        self.floor = floor
        self.tolerance = tolerance
        self.reach_px = reach_px
        self.fill_sigma_px = fill_sigma_px

    def forward(
        self,
        drive: Tensor,
        population: Tensor,
        orientation: Tensor,
        contours: Tensor,
        texture: Tensor | None = None,
    ) -> Tensor:
        preferred, size = self.population_space.preferred, drive.shape[-2:]
        confidence = drive[:, 2:]
        surfaces = drive[:, :2] * (confidence > 0)
        velocity, top = centroid(population, preferred, self.floor)
        correction = across_contours(resample(surfaces, top.shape[-2:]) - velocity, orientation)
        trusted = 1 - ramp(squared_length(correction) / self.reach_px**2, 0.5, 1.0)
        # Silenced surfaces do not vouch for standstill.
        velocity = velocity + correction * trusted * (resample(confidence, top.shape[-2:]) > 0)
        weight = resample(contours, top.shape[-2:]).square() * (top > 0)
        moments = torch.cat([velocity * weight, weight], 1)
        fill = self.fill_sigma_px * weight.shape[-1] / size[1]
        moments = moments + 0.02 * blur(moments, fill)
        claim = ramp(moments[:, 2:], 0.0, 2e-4)
        if texture is not None:
            claim = claim * (1 - resample(texture, claim.shape[-2:])).relu()
        velocity = moments[:, :2] / (moments[:, 2:] + 1e-9)
        fastest = squared_length(preferred[..., None, None]).max()
        claim = claim * (1 - ramp(squared_length(velocity) / fastest, 0.45, 0.65))
        captured = resample(velocity, size)
        disagreement = (
            squared_length(captured - surfaces) / (squared_length(captured) + 0.25) / self.tolerance**2
        )
        share = resample(claim, size) * ramp(disagreement, 1.0, 4.0)
        return torch.cat([surfaces.lerp(captured, share), confidence], 1)
