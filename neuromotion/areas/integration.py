"""The motion pathway of Beck & Neumann (2010)."""

from collections.abc import Sequence

import torch
from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.areas.transparency import Competition
from neuromotion.errors import InputError, require_positive
from neuromotion.ops import blur, compete, integrate, modulate, pool, resample
from neuromotion.ops.change import change_agreement
from neuromotion.ops.filters import second_derivatives
from neuromotion.spaces import FeatureSpace, PolarVelocities, Scalar
from neuromotion.spaces.base import Width

_NOISE_TILE_PX = 32


def _require_compass(space: FeatureSpace) -> FeatureSpace:
    if not isinstance(space, PolarVelocities) or space.shape[1] % 4:
        raise InputError("space must be PolarVelocities whose directions are a multiple of 4.")
    return space


class LaplacianCells(Area):
    """A1: a Laplacian of Gaussian, whose zero crossings lie on edges."""

    def __init__(self, sigma_px: float = 1.5) -> None:
        super().__init__(Scalar())
        require_positive(sigma_px=sigma_px)
        self.sigma_px = sigma_px

    def forward(self, drive: Tensor) -> Tensor:
        return self.sigma_px**2 * second_derivatives(drive, self.sigma_px)[:, ::2].sum(1, keepdim=True)


class MarrUllmanDetector(Area):
    """A2-A4: the change across a zero crossing in space, times the change there in time.

    The product is divided by the energies of both changes. It is then 1 for every velocity that
    explains the change, whatever the contrast, and 0 where nothing moves.

    Args:
        sigma_px: the pool of the product and of the energies.
        semisaturation: the energy of a change that is too faint to count.
        threshold: the product that unrelated changes reach; only the rest counts.
        noise: the standard deviation of the background activity, a fixed pattern drawn from `seed`.
    """

    frames_seen = 2
    background: Tensor

    def __init__(
        self,
        space: PolarVelocities,
        sigma_px: float = 1.5,
        semisaturation: float = 1e-5,
        threshold: float = 0.7,
        noise: float = 1e-4,
        seed: int = 0,
    ) -> None:
        super().__init__(space, Scalar())
        require_positive(sigma_px=sigma_px, semisaturation=semisaturation)
        self.sigma_px = sigma_px
        self.semisaturation = semisaturation
        self.threshold = threshold
        self.min_size_px = 16
        # Drawn in float32, since a seed gives other numbers in float64.
        shape, generator = (len(space), _NOISE_TILE_PX, _NOISE_TILE_PX), torch.Generator().manual_seed(seed)
        tile = torch.randn(shape, generator=generator, dtype=torch.float32).to(torch.get_default_dtype())
        self.register_buffer("background", noise * tile.abs(), persistent=False)

    def forward(self, drive: Sequence[Tensor]) -> Tensor:
        earlier, later = drive
        settings = self.sigma_px, self.semisaturation, self.threshold
        return change_agreement(earlier, later, self.space.preferred, *settings, self.background)


class EndStopMotion(Competition):
    """A7-A9: motion detectors that answer only where end-stop cells, which come with `into: ends`, do.

    Args:
        threshold: the share of a place's activity that a channel must exceed. It silences a flat population.
    """

    def __init__(
        self,
        space: FeatureSpace,
        ends_space: FeatureSpace,
        semisaturation: float = 0.5,
        inhibition: float = 1.0,
        threshold: float = 0.03,
    ) -> None:
        super().__init__(space, semisaturation, inhibition, squared=True)
        self.input_spaces = {"ends": ends_space}
        self.threshold = threshold

    def forward(  # type: ignore[override]
        self, drive: Tensor, modulation: Tensor | None = None, tonic: Tensor | None = None, *, ends: Tensor
    ) -> Tensor:
        gated = modulate(drive, ends.sum(1, keepdim=True) - 1)
        return (super().forward(gated, modulation, tonic) - self.threshold / self.inhibition).relu_()


class FormWeightedIntegration(Area):
    """A10-A12: MT, which pools V1 most along the contours that come with `into: form`.

    Args:
        sigma_px: the Gaussian receptive field.
        stride: pixels between neighbouring cells.
        sigma_channels: the blur over speeds and over directions.
        form_gain: how much more V1 counts beside a contour.
        form_sigma_px, form_semisaturation: blur and saturate the contours, so that the weight reaches their ends.
    """

    def __init__(
        self,
        space: FeatureSpace,
        form_space: FeatureSpace,
        sigma_px: float = 8.0,
        stride: int = 4,
        sigma_channels: Width = (0.5, 0.5),
        semisaturation: float = 0.1,
        form_gain: float = 10.0,
        form_sigma_px: float = 5.0,
        form_semisaturation: float = 0.02,
    ) -> None:
        super().__init__(space)
        require_positive(sigma_px=sigma_px, stride=stride, semisaturation=semisaturation)
        self.input_spaces = {"form": form_space}
        self.sigma_px = sigma_px
        self.stride = stride
        self.sigma_channels = sigma_channels
        self.form_gain = form_gain
        self.form_sigma_px = form_sigma_px
        self.form_semisaturation = form_semisaturation
        self.semisaturation = semisaturation

    def forward(self, drive: Tensor, modulation: Tensor | None = None, form: Tensor | None = None) -> Tensor:
        weighted = drive
        if form is not None:
            nearby = blur(form.sum(1, keepdim=True), self.form_sigma_px)
            weighted = modulate(drive, self.form_gain * nearby / (self.form_semisaturation + nearby))
        pooled = integrate(weighted, self.space.gaussian(self.sigma_channels), self.sigma_px, self.stride)
        return compete(pooled, modulation, semisaturation=self.semisaturation, squared=True)


class _DirectionCells(Area):
    """Cells that sum MT over speeds, and answer only to a direction that holds more than `threshold`."""

    def __init__(self, space: PolarVelocities, threshold: float, surround_sigma_cells: float) -> None:
        super().__init__(_require_compass(space))
        require_positive(surround_sigma_cells=surround_sigma_cells)
        self.threshold = threshold
        self.surround_sigma_cells = surround_sigma_cells

    def _centre(self, drive: Tensor) -> Tensor:
        return (drive.unflatten(1, self.space.shape).sum(1) - self.threshold).relu()

    def _surround(self, centre: Tensor) -> Tensor:
        coarse = pool(centre, self.surround_sigma_cells, max(1, self.surround_sigma_cells // 3))
        return resample(coarse, centre.shape[-2:])

    def _turned(self, directions: Tensor, quarter_turns: int) -> Tensor:
        return directions.roll(quarter_turns * self.space.shape[1] // 4, 1)

    def _for_all_speeds(self, directions: Tensor) -> Tensor:
        return directions.repeat(1, self.space.shape[0], 1, 1)


class MTContrast(_DirectionCells):
    """A13-A15: a direction in the centre, with the opposite one in the surround.

    Args:
        centre_sigma_cells, surround_sigma_cells: the two receptive fields, on MT's grid.
        semisaturation: the activity in the surround that gives half the response.
        inhibition: H, with which the directions at one place compete.
    """

    def __init__(
        self,
        space: PolarVelocities,
        threshold: float = 0.6,
        centre_sigma_cells: float = 1.0,
        surround_sigma_cells: float = 10.0,
        semisaturation: float = 1e-3,
        inhibition: float = 0.01,
    ) -> None:
        super().__init__(space, threshold, surround_sigma_cells)
        require_positive(semisaturation=semisaturation)
        self.centre_sigma_cells = centre_sigma_cells
        self.semisaturation = semisaturation
        self.inhibition = inhibition

    def forward(self, drive: Tensor) -> Tensor:
        centre = self._centre(drive)
        opposed = self._turned(self._surround(centre), 2)
        contrast = blur(centre, self.centre_sigma_cells) * opposed / (self.semisaturation + opposed)
        return self._for_all_speeds(compete(contrast, semisaturation=1.0, inhibition=self.inhibition))


class MTFeedback(_DirectionCells):
    """What MT sends back in A5 and A8: the directions that are clear here, and prevail in the surround.

    An ambiguous edge sends nothing, so a clear direction spreads along it as a front. Two directions
    at a right angle that are equally common hold each other in check.

    Args:
        least_lead: how far a direction must lead those at right angles, as a share of their sum.
    """

    def __init__(
        self,
        space: PolarVelocities,
        threshold: float = 0.6,
        surround_sigma_cells: float = 10.0,
        least_lead: float = 0.15,
    ) -> None:
        super().__init__(space, threshold, surround_sigma_cells)
        self.least_lead = least_lead

    def forward(self, drive: Tensor) -> Tensor:
        centre = self._centre(drive)
        surround = self._surround(centre)
        rivals = self._turned(surround, 1).maximum(self._turned(surround, -1))
        lead = (surround - rivals) / (surround + rivals + 1e-9)
        return self._for_all_speeds(centre * (lead - self.least_lead).relu())
