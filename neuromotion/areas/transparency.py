"""The three steps of Raudies & Neumann (2013), which serve velocities and disparities alike.

A width along the feature axis is in channels: one number, or a pair for speed and direction.
"""

from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.errors import require_positive
from neuromotion.ops import blur, compete, integrate, modulate, smooth_channels
from neuromotion.ops.motif import shunt
from neuromotion.spaces import FeatureSpace
from neuromotion.spaces.base import Reach, Width


class Filtering(Area):
    """The first step, eqs. 11a and 12a: square, pool over space, smooth along the feature axis.

    Args:
        sigma_px: the Gaussian receptive field; 0 pools nothing.
        stride: pixels between neighbouring cells.
    """

    def __init__(
        self,
        space: FeatureSpace,
        sigma_channels: Width,
        radius_channels: Reach = None,
        sigma_px: float = 0.0,
        stride: float = 1,
    ) -> None:
        super().__init__(space)
        require_positive(stride=stride)
        space.gaussian(sigma_channels, radius_channels)
        self.sigma_channels = sigma_channels
        self.radius_channels = radius_channels
        self.sigma_px = sigma_px
        self.stride = stride

    def forward(self, drive: Tensor) -> Tensor:
        return integrate(
            drive, self.space.gaussian(self.sigma_channels, self.radius_channels), self.sigma_px, self.stride
        )


class Competition(Area):
    """Eqs. 11b-c: feedback enhances the drive, and all channels at a place inhibit each other.

    Args:
        semisaturation: A.
        inhibition: B.
        squared: whether the enhanced drive is squared first, as in Beck & Neumann (2010).
    """

    def __init__(
        self,
        space: FeatureSpace,
        semisaturation: float = 0.01,
        inhibition: float = 1.0,
        squared: bool = False,
    ) -> None:
        super().__init__(space)
        require_positive(semisaturation=semisaturation, inhibition=inhibition)
        self.semisaturation = semisaturation
        self.inhibition = inhibition
        self.squared = squared

    def forward(self, drive: Tensor, modulation: Tensor | None = None, tonic: Tensor | None = None) -> Tensor:
        return compete(
            drive,
            modulation,
            tonic,
            semisaturation=self.semisaturation,
            inhibition=self.inhibition,
            squared=self.squared,
        )


class CentreSurround(Area):
    """Eqs. 12b-c: similar channels support each other, and only near ones compete.

    So several distant velocities or disparities can be active at one place.

    Args:
        centre_sigma_cells: the support also reaches this far over space.
        semisaturation: A.
        inhibition: B.
        global_competition: the control, in which the surround is the sum over the whole axis.
    """

    def __init__(
        self,
        space: FeatureSpace,
        centre_sigma_channels: Width,
        surround_sigma_channels: Width,
        centre_radius_channels: Reach = None,
        surround_radius_channels: Reach = None,
        centre_sigma_cells: float = 0.0,
        semisaturation: float = 0.01,
        inhibition: float = 1.0,
        global_competition: bool = False,
    ) -> None:
        super().__init__(space)
        require_positive(semisaturation=semisaturation, inhibition=inhibition)
        self.centre = centre_sigma_channels, centre_radius_channels
        self.surround = surround_sigma_channels, surround_radius_channels
        for tuning in (self.centre, self.surround):
            space.gaussian(*tuning)
        self.centre_sigma_cells = centre_sigma_cells
        self.semisaturation = semisaturation
        self.inhibition = inhibition
        self.global_competition = global_competition

    def forward(self, drive: Tensor, modulation: Tensor | None = None) -> Tensor:
        biased = modulate(drive, modulation)
        centre = blur(smooth_channels(biased, self.space.gaussian(*self.centre)), self.centre_sigma_cells)
        if self.global_competition:
            surround = biased.sum(1, keepdim=True)
        else:
            surround = smooth_channels(biased, self.space.gaussian(*self.surround))
        return shunt(centre, surround, self.semisaturation, self.inhibition)
