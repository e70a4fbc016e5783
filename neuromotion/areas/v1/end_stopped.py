"""End-stopped cells: A7-A9 and the text of A18 of Beck & Neumann (2010)."""

import torch
from torch import Tensor

from neuromotion.areas.base import Area, require_kind_of_space
from neuromotion.areas.stages import Competition
from neuromotion.declaring import declared, given, number, positive
from neuromotion.ops import blur, modulate, smooth_channels
from neuromotion.ops.contours import along
from neuromotion.spaces import FeatureSpace, Orientations


@declared
class EndStopCells(Area):
    """Text of A18: a contour on one side of a place that does not go on to the other side."""

    space: Orientations = given("the contour orientations")
    spacing_px: float = positive(4.0, "the contour is sampled at this distance and twice it, on both sides")
    inhibition: float = number(2.0, "the weight of the other side")
    pictured = True

    def __post_init__(self) -> None:
        require_kind_of_space(self.space, Orientations)

    def forward(self, drive: Tensor) -> Tensor:
        ahead, behind = (
            [along(drive, self.space.preferred[:, 0], side * n * self.spacing_px) for n in (1, 2)]
            for side in (1, -1)
        )
        # A straight contour also excites the next orientations, whose samples slip off it on one side.
        similar = self.space.neighbours(len(self.space) // 8).to(drive)
        through = smooth_channels(
            blur(ahead[1].minimum(behind[1]), self.spacing_px / 2), (drive.new_ones(1, 1), similar)
        )
        ends = (
            (torch.minimum(*own) - self.inhibition * (torch.maximum(*other) + through)).relu()
            for own, other in ((ahead, behind), (behind, ahead))
        )
        return torch.add(*ends)


@declared
class EndStopMotion(Competition):
    """A7-A9: motion detectors that answer only where end-stop cells do."""

    space: FeatureSpace = given("the feature axis")
    ends_space: FeatureSpace = given("that of the end-stop cells, which come with `into: ends`")  # type: ignore[misc]
    semisaturation: float = positive(0.5, "of A9")
    inhibition: float = positive(1.0, "F of A9")
    threshold: float = number(0.03, "the share of a place's activity that a channel must exceed")
    squared = True

    def __post_init__(self) -> None:
        self.input_spaces = {"ends": self.ends_space}

    def forward(  # type: ignore[override]
        self, drive: Tensor, modulation: Tensor | None = None, tonic: Tensor | None = None, *, ends: Tensor
    ) -> Tensor:
        gated = modulate(drive, ends.sum(1, keepdim=True) - 1)
        return (super().forward(gated, modulation, tonic) - self.threshold / self.inhibition).relu_()
