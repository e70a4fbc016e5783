"""Several motions or disparities at one place: the iterative read-out of Raudies & Neumann (2013)."""

import torch
from torch import Tensor

from neuromotion.declaring import count, declared, fixed, given, nonnegative, number, or_none, positive, share
from neuromotion.errors import InputError
from neuromotion.ops import pool
from neuromotion.ops.decoding import SILENCE
from neuromotion.ops.filters import unit_vectors
from neuromotion.ops.grids import resample_nearest
from neuromotion.ops.peaks import repelled, split_at_dip, successive_peaks, unmixed_peaks
from neuromotion.readouts.base import Readout
from neuromotion.spaces import Disparities, FeatureSpace, PolarVelocities

_MOST_BLOBS = 5
"""As in Fig. 3. A layer without a blob of its own would pull on its neighbours'."""


@declared
class LayersReadout(Readout):
    """Reads the highest peak over directions or disparities, inhibits around it, and reads the next.

    Velocities give `flow_layers`, `motion_count`, and the `velocities` of the whole frame; disparities
    give `disparity_layers`.
    """

    area: str = given("the area to read")
    space: FeatureSpace = given("its feature axis")
    most: int = count(3, "how many layers to give; those not found are NaN")
    sigma_channels: float = fixed(positive(2.5, "the width of the inhibition"))
    strength: float = fixed(positive(3.0, "its exponent; see `successive_peaks`"))
    pool_sigma_cells: float = nonnegative(1.0, "the neighbourhood over which a place's profile is pooled")
    least_activity: float = number(0.03, "the height below which there is no layer")
    least_share: float = number(0.25, "a peak needs this much of the first, and of the activity at speed 0")
    whole_field_share: float = number(0.01, "the same for `whole_field`, where there is far less noise")
    blob_sigma_channels: float | None = or_none(
        positive(None, "one layer's width, by which the whole frame is unmixed; None reads it like a place")
    )
    least_gap_channels: float = nonnegative(1.0, "nearer layers of the whole frame are then read as one")
    repulsion: float = nonnegative(0.0, "how far the whole frame's layers push each other, in channels")
    repulsion_sigma_channels: float = positive(2.5, "the distance at which they push hardest")
    speed_dip: float | None = or_none(
        share(None, "a dip this deep between two speeds makes them two layers; None never does")
    )

    def __post_init__(self) -> None:
        if not isinstance(self.space, PolarVelocities | Disparities):
            raise InputError(f"It reads polar velocities or disparities, not {self.space.extra_repr()}.")
        self.per_frame = isinstance(self.space, Disparities)
        self.fields = (
            ("disparity_layers",) if self.per_frame else ("flow_layers", "motion_count", "velocities")
        )
        self.inhibition = self.sigma_channels, self.strength, self.space.circular

    def profile(self, population: Tensor) -> Tensor:
        """(B, columns, h, w): activity over disparities, or over directions with all speeds but 0 summed."""
        return self._table(population).sum(1)

    def whole_field(self, population: Tensor) -> Tensor:
        """(B, most) directions in degrees, or disparities, of the activity pooled over the whole frame."""
        return self._whole_field(population)[0]

    def forward(self, population: Tensor, size: tuple[int, ...]) -> dict[str, Tensor]:
        pooled = pool(population, self.pool_sigma_cells, max(1.0, self.pool_sigma_cells / 1.2))
        bands = self._bands(pooled)
        positions, heights = successive_peaks(bands.sum(1), self.most, *self.inhibition)
        positions, heights, speeds_px = self._strongest(positions, heights, self._speeds(bands, positions))
        absent = heights < (self.least_share * heights[:, :1]).clamp(min=self.least_activity)
        if bands.shape[1] < self.space.shape[0]:
            standstill = pooled[:, : self.space.shape[1]].sum(1, keepdim=True)
            absent = absent | (heights < self.least_share * standstill)
        values = self._values(positions).masked_fill(absent, torch.nan)
        # Enlarged without blending: neighbouring places may list their layers in another order.
        if self.per_frame:
            return {"disparity_layers": resample_nearest(values, size)}
        return {
            "flow_layers": resample_nearest(_velocities(values, speeds_px), size),
            "motion_count": resample_nearest((~absent).sum(1), size),
            "velocities": _velocities(*self._whole_field(population, pooled)),
        }

    def _whole_field(self, population: Tensor, pooled: Tensor | None = None) -> tuple[Tensor, Tensor]:
        """Values and speeds, each (B, most)."""
        bands = self._bands(population.mean((2, 3)))
        profiles, circular = bands.sum(1), self.space.circular
        if self.blob_sigma_channels is None:
            positions, heights = successive_peaks(profiles, self.most, *self.inhibition)
        else:
            highest = (profiles.amax(1) - profiles.amin(1)).view(len(population), -1)
            least = self.whole_field_share * highest.amax(1, keepdim=True).expand_as(highest).reshape(-1, 1)
            blobs = max(self.most, _MOST_BLOBS)
            positions, heights = unmixed_peaks(
                profiles, blobs, self.blob_sigma_channels, least, self.least_gap_channels, circular
            )
        if pooled is not None and self.speed_dip is None:
            bands = self._table(pooled.mean((2, 3)))  # stored configs have their speeds from there
        positions, heights, speeds_px = self._strongest(positions, heights, self._speeds(bands, positions))
        period = self.space.shape[1] if circular else None
        positions = repelled(positions, heights, self.repulsion, self.repulsion_sigma_channels, period)
        absent = heights <= self.whole_field_share * heights[:, :1]
        return self._values(positions % period if period else positions).masked_fill(
            absent, torch.nan
        ), speeds_px

    def _bands(self, population: Tensor) -> Tensor:
        """(B * bands, speeds, columns, ...): slow and fast motions are read apart."""
        table = self._table(population)
        return table if self.speed_dip is None else split_at_dip(table, self.speed_dip).flatten(0, 1)

    def _strongest(self, positions: Tensor, heights: Tensor, speeds_px: Tensor) -> list[Tensor]:
        """Each as (B, most, ...): the highest peaks of all bands together."""
        peaks = [positions, heights, speeds_px]
        if self.speed_dip is not None:
            peaks = [x.unflatten(0, (-1, 2)).flatten(1, 2) for x in peaks]
        if peaks[1].shape[1] == self.most and self.blob_sigma_channels is None:
            return peaks
        order = peaks[1].topk(self.most, 1).indices
        return [x.gather(1, order) for x in peaks]

    def _speeds(self, bands: Tensor, positions: Tensor) -> Tensor:
        """The mean speed that is active in each direction; disparities have none."""
        if self.per_frame:
            return torch.zeros_like(positions)
        rows, columns = bands.shape[1:3]
        speeds_px = self.space.preferred[::columns, 0][-rows:].view(-1, *[1] * (positions.ndim - 1))
        nearest = (positions.nan_to_num().round().long() % columns)[:, None]
        weights = bands.gather(2, nearest.expand(-1, rows, *positions.shape[1:])).square()
        return (weights * speeds_px).sum(1) / (weights.sum(1) + SILENCE**2)

    def _table(self, population: Tensor) -> Tensor:
        table = population.unflatten(1, self.space.shape)
        return (
            table[:, 1:] if isinstance(self.space, PolarVelocities) and not self.space.speeds_px[0] else table
        )

    def _values(self, positions: Tensor) -> Tensor:
        return (
            positions + self.space.preferred[0, 0]
            if self.per_frame
            else positions * 360 / self.space.shape[1]
        )


def _velocities(directions_deg: Tensor, speeds_px: Tensor) -> Tensor:
    """(B, K, 2, ...) from two of (B, K, ...)."""
    return speeds_px[:, :, None] * unit_vectors(directions_deg).movedim(-1, 2)
