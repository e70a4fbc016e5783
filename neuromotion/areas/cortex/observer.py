"""What holds a living observer back: spontaneous activity, a surround, and its own past."""

import torch
from torch import Tensor

from neuromotion.areas.base import Area, require_kind_of_space
from neuromotion.declaring import declared, given, positive
from neuromotion.ops import blur, pool, resample
from neuromotion.ops.products import TINY
from neuromotion.spaces import Channels, FeatureSpace, Hypotheses, LogPolarVelocities


def local_contrast(band: Tensor) -> Tensor:
    """(B, 1, h, w): the usual slope of luminance around each place of a band of `WindowMatches`."""
    return blur(band[:, :1], 2.0)


@declared
class PrevailingMotion(Area):
    """The mean direction of a population, over space and over time. As inhibition, it is a surround or adaptation.

    Each channel's direction counts at a length that rises with its speed to 1. The area's own activity on the
    last frame comes `into: memory`.
    """

    drive_space: LogPolarVelocities = given("log-polar velocities")
    sigma_cells: float = positive(1.0, "the pool")
    time_constant_frames: float = positive(1.0, "how slowly it follows; 1 has no memory")

    def __post_init__(self) -> None:
        require_kind_of_space(self.drive_space, LogPolarVelocities)
        self.space, self.stride = Channels(2), 2
        self.input_spaces = {"memory": self.space}

    def forward(self, drive: Tensor, memory: Tensor | None = None) -> Tensor:
        rates, shares = drive.movedim(1, 3), self.drive_space.shares
        velocities = self.drive_space.preferred
        headings = velocities / (velocities.norm(dim=1, keepdim=True) + 1)
        motion = (rates @ (shares[:, None] * headings)).movedim(3, 1)
        motion, salience = (
            pool(x, self.sigma_cells, self.stride) for x in (motion, (rates @ shares)[:, None])
        )
        now, pace = motion / (salience + TINY), 1 / max(self.time_constant_frames, 1)
        return pace * now if memory is None else memory + pace * (now - memory)


@declared
class SeenMotion(Area):
    """The vector of a population's peak, less the `PrevailingMotion`s that come `into: inhibition`.

    Spontaneous activity has no direction, so it shortens the vector where the response to contrast is weak (after
    Priebe & Lisberger 2004). That contrast comes `into: band`. The activity is (u, v, confidence).
    """

    drive_space: LogPolarVelocities = given("log-polar velocities")
    band_space: FeatureSpace = given("a band of `WindowMatches`")
    spontaneous: float = positive(0.005, "the slope of luminance whose response equals that activity")

    def __post_init__(self) -> None:
        require_kind_of_space(self.drive_space, LogPolarVelocities)
        self.space = Hypotheses(1)
        self.input_spaces = {"band": self.band_space, "inhibition": Channels(2)}

    def forward(self, drive: Tensor, band: Tensor, inhibition: Tensor | None = None) -> Tensor:
        flow, share = self.drive_space.peak(drive.movedim(1, 3)).movedim(3, 1).split([2, 1], 1)
        if inhibition is not None:
            flow = flow - resample(inhibition, flow.shape[-2:])
        contrast = local_contrast(band)
        return torch.cat([flow, share], 1) * (contrast / (contrast + self.spontaneous))
