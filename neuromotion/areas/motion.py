"""The motion pathway of Bayerl & Neumann (2007)."""

from collections.abc import Sequence

from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.errors import InputError, require_count, require_positive
from neuromotion.ops import cascade, modulate, opponent_correlation
from neuromotion.spaces import FeatureSpace, VelocityGrid


class ReichardtDetector(Area):
    """Elaborated Reichardt detectors: features of two frames correlated at every velocity of a grid.

    Args:
        space: the velocities.
        drive_space: the axis of the features to match.
        sigma_px: the Gaussian receptive field.
        opponency: the weight of the subtracted detector, which sees the frames in reverse.
    """

    frames_seen = 2

    def __init__(
        self, space: VelocityGrid, drive_space: FeatureSpace, sigma_px: float = 1.0, opponency: float = 0.5
    ) -> None:
        super().__init__(space, drive_space)
        if not isinstance(space, VelocityGrid):
            raise InputError(f"space must be a VelocityGrid, got {type(space).__name__}.")
        require_positive(sigma_px=sigma_px)
        self.shifts_px = space.shifts_px
        self.sigma_px = sigma_px
        self.opponency = opponency
        self.min_size_px = space.shape[0]

    def forward(self, drive: Sequence[Tensor]) -> Tensor:
        earlier, later = drive
        return opponent_correlation(earlier, later, self.shifts_px, self.sigma_px, self.opponency)


class V1Motion(Area):
    """Eqs. 1-4 of Bayerl & Neumann (2007) at full resolution: each place sharpens its own evidence.

    Args:
        space: the feature axis.
        sigma_channels: smoothing along that axis (eq. 2).
        semisaturation: epsilon of eq. 3.

    Example:
        >>> import torch
        >>> V1Motion(VelocityGrid(2))(torch.rand(1, 25, 8, 8)).shape
        torch.Size([1, 25, 8, 8])
    """

    sigma_px = 0.0

    def __init__(
        self, space: FeatureSpace, sigma_channels: float = 0.75, semisaturation: float = 0.01
    ) -> None:
        super().__init__(space)
        require_positive(sigma_channels=sigma_channels, semisaturation=semisaturation)
        self.sigma_channels = sigma_channels
        self.semisaturation = semisaturation

    def forward(self, drive: Tensor, modulation: Tensor | None = None, tonic: Tensor | None = None) -> Tensor:
        return cascade(
            drive,
            modulation,
            tonic,
            sigma_px=self.sigma_px,
            stride=self.stride,
            kernel=self.space.gaussian(self.sigma_channels),
            semisaturation=self.semisaturation,
        )


class MTIntegration(V1Motion):
    """The same equations as `V1Motion`, with a large receptive field.

    Args:
        sigma_px: the Gaussian receptive field (eq. 2).
        stride: pixels between neighbouring cells; 1 puts a cell on every pixel.

    Example:
        >>> import torch
        >>> MTIntegration(VelocityGrid(2), stride=4)(torch.rand(1, 25, 30, 40)).shape
        torch.Size([1, 25, 8, 10])
    """

    def __init__(
        self,
        space: FeatureSpace,
        sigma_px: float = 7.0,
        stride: int = 1,
        sigma_channels: float = 0.75,
        semisaturation: float = 0.01,
    ) -> None:
        super().__init__(space, sigma_channels, semisaturation)
        require_positive(sigma_px=sigma_px)
        require_count(stride=stride)
        self.sigma_px = sigma_px
        self.stride = stride


class Relay(Area):
    """Eq. 4 alone: passes its modulated drive on, with no sharpening and no competition."""

    def forward(self, drive: Tensor, modulation: Tensor | None = None, tonic: Tensor | None = None) -> Tensor:
        return modulate(drive, modulation, tonic)
