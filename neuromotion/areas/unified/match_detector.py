"""Detectors that match gradients, for slow and for fast motion alike; of no paper."""

from collections.abc import Sequence

from torch import Tensor

from neuromotion.areas.base import Area, require_velocities
from neuromotion.areas.unified.gradients import contrast_of
from neuromotion.declaring import count, declared, given, nonnegative, number, positive
from neuromotion.ops import blur
from neuromotion.ops.mismatch import cell_means, mismatch_in_cells, tune
from neuromotion.spaces import Channels, FeatureSpace


@declared
class MatchDetector(Area):
    """Answers at the velocities that carry one frame's gradients onto the next frame's.

    Mismatch runs from 0 to about 0.5 for unrelated gradients. The best channel of a place is near 1 if the
    place is full of contrast that matches.
    """

    space: FeatureSpace = given("the velocities")
    spacing_px: int = count(1, "pixels between the cells of the drive")
    stride: int = count(1, "cells of the drive between neighbouring detectors")
    sigma_cells: float = nonnegative(1.0, "the receptive field, in detectors")
    width: float = positive(0.04, "the mismatch, above the best channel's, over which activity falls off")
    width_per_px: float = number(0.0, "adds to it with a channel's speed, as channels lie further apart")
    tolerance: float = positive(0.2, "the best channel's mismatch over which all activity falls off")
    slowness: float = number(0.0, "the mismatch added to the fastest channel, and less to the others")
    slowness_exponent: float = positive(1.0, "the power of the speed with which it grows")
    unseen: float = number(0.4, "the mismatch of a place that leaves the frame")
    margin_cells: int = count(0, "the border of the drive that is ignored", least=0)
    frames_seen = 2

    def __post_init__(self) -> None:
        require_velocities(self.space)
        self.drive_space, self.min_size_px = (
            Channels(2),
            self.spacing_px * (2 * self.margin_cells + self.stride),
        )

    def forward(self, drive: Sequence[Tensor]) -> Tensor:
        earlier, later = drive
        contrast, speeds_px = contrast_of(earlier, self.margin_cells), self.space.preferred.norm(dim=1)
        shifts = self.space.preferred / self.spacing_px
        mismatch = mismatch_in_cells(earlier, later, contrast, shifts, self.unseen, self.stride)
        return tune(
            blur(mismatch, self.sigma_cells),
            blur(cell_means(contrast, self.stride), self.sigma_cells),
            self.slowness * (speeds_px / speeds_px.max()) ** self.slowness_exponent,
            self.width + self.width_per_px * speeds_px,
            self.tolerance,
        )
