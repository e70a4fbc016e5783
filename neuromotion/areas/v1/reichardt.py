"""Reichardt detectors: the input to eq. 1 of Bayerl & Neumann (2007)."""

from collections.abc import Sequence

from torch import Tensor

from neuromotion.areas.base import Area, require_kind_of_space
from neuromotion.declaring import declared, given, number, positive
from neuromotion.ops import opponent_correlation
from neuromotion.spaces import FeatureSpace, VelocityGrid


@declared
class ReichardtDetector(Area):
    """Elaborated Reichardt detectors: features of two frames correlated at every velocity of a grid."""

    space: VelocityGrid = given("the velocities")
    drive_space: FeatureSpace = given("the axis of the features to match")
    sigma_px: float = positive(1.0, "the Gaussian receptive field")
    opponency: float = number(0.5, "the weight of the subtracted detector, which sees the frames in reverse")
    frames_seen = 2

    def __post_init__(self) -> None:
        require_kind_of_space(self.space, VelocityGrid)
        self.min_size_px = self.space.shape[0]

    def forward(self, drive: Sequence[Tensor]) -> Tensor:
        earlier, later = drive
        return opponent_correlation(earlier, later, self.space.shifts_px, self.sigma_px, self.opponency)
