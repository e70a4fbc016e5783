"""The gates through which the motion of contours overrules that of surfaces; of no paper."""

import torch
from torch import Tensor

from neuromotion.areas.base import Area, require_velocities
from neuromotion.areas.unified.gradients import contrast_of
from neuromotion.declaring import count, declared, given, number, positive
from neuromotion.ops import blur, resample
from neuromotion.ops.decoding import centroid
from neuromotion.ops.mismatch import cell_means
from neuromotion.ops.motif import ramp
from neuromotion.ops.slopes import across_contours, squared_length
from neuromotion.spaces import Channels, FeatureSpace, Hypotheses, Scalar


@declared
class MatchedContours(Area):
    """In 0..1: the contours that a `MatchDetector` explains, where it explains those around them too.

    Around contours that move faster than its channels, even those that match by chance are silent. Where all
    match, the slow interpretation stands, although a periodic pattern has fast ones as well.
    """

    drive_space: FeatureSpace = given("the detector's velocities; `into: gradients` takes its own drive")
    margin_cells: int = count(4, "as the detector has it", least=0)
    least_match: float = positive(0.3, "the share of a contour's contrast that the best channel needs")
    sigma_cells: float = positive(10.0, "the neighbourhood")
    tolerance: float = positive(0.1, "the share of the contours in it that may go unexplained")

    def __post_init__(self) -> None:
        self.input_spaces = {"gradients": Channels(2)}

    def forward(self, drive: Tensor, gradients: Tensor) -> Tensor:
        best = drive.amax(1, keepdim=True)
        contrast = contrast_of(gradients, self.margin_cells)
        contrast = cell_means(contrast, round(contrast.shape[-1] / best.shape[-1]))
        contrast = blur(resample(contrast, best.shape[-2:]), 0.4)
        unmatched = 1 - ramp(best / (contrast + 1e-6), self.least_match, 2 * self.least_match)
        missed, present = (blur(contrast.square() * x, self.sigma_cells) for x in (unmatched, 1))
        believed = 1 - ramp(missed / (present + 1e-6), self.tolerance, 2 * self.tolerance)
        return believed * ramp(best, 0.1, 0.6)


@declared
class AnchoredContours(Area):
    """Passes on those contours of its drive for whose velocity the population has a reason.

    A feature's velocity has reached them; or they are `straight` and lie near `ends`, whose velocity is still
    on its way; or they lie near transparent `crossings`; or all contours far around are `parallel`, as a
    grating's are. Other contours, such as a disc's, are better integrated as a surface.
    """

    support_space: FeatureSpace = given("that of a population, `into: support`, that only features reach")
    end_sigma_cells: float = positive(10.0, "how near an end must be, in cells of the drive")
    crossing_sigma_cells: float = positive(8.0, "how near a crossing must be")
    pictured = True

    def __post_init__(self) -> None:
        maps = dict.fromkeys(("straight", "ends", "crossings", "parallel"), Scalar())
        self.input_spaces = {"support": self.support_space, **maps}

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


@declared
class ContourCapture(Area):
    """The percept (u, v, confidence): the surfaces' motion, except along contours that have no texture nearby.

    Those take the velocity of a `population`, and carry the blank area around them along. The surfaces'
    velocity is the more precise, so its part across the contour stays, and all of it where the two nearly
    agree or the population nears the end of its range. `into: orientation` takes a `LocalOrientation` on the
    population's grid, and `into: contours` and `into: texture` take maps in 0..1.
    """

    population_space: FeatureSpace = given("the velocities of the input `into: population`")
    floor: float = number(0.5, "its activity counts above this share of the way from mean to peak")
    tolerance: float = positive(0.15, "the difference, as a share of the speed, at which the two agree")
    reach_px: float = positive(3.0, "a larger difference across a contour is a match of another period")
    fill_sigma_px: float = positive(8.0, "how far a contour carries blank areas along")

    def __post_init__(self) -> None:
        self.space = self.drive_space = Hypotheses(1)
        population, maps = (
            require_velocities(self.population_space),
            {"contours": Scalar(), "texture": Scalar()},
        )
        self.input_spaces = {"population": population, "orientation": Channels(3), **maps}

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
