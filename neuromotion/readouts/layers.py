"""Several motions or disparities at one place: the iterative read-out of Raudies & Neumann (2013)."""

import torch
from torch import Tensor

from neuromotion.declaring import count, declared, fixed, given, nonnegative, number, positive
from neuromotion.errors import InputError
from neuromotion.ops import pool
from neuromotion.ops.decoding import SILENCE
from neuromotion.ops.filters import unit_vectors
from neuromotion.ops.grids import resample_nearest
from neuromotion.ops.peaks import successive_peaks
from neuromotion.readouts.base import Readout
from neuromotion.spaces import Disparities, FeatureSpace, PolarVelocities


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
        positions, heights = successive_peaks(
            self.profile(population).mean((2, 3)), self.most, *self.inhibition
        )
        return self._values(positions).masked_fill(
            heights <= self.whole_field_share * heights[:, :1], torch.nan
        )

    def forward(self, population: Tensor, size: tuple[int, ...]) -> dict[str, Tensor]:
        pooled = pool(population, self.pool_sigma_cells, max(1.0, self.pool_sigma_cells / 1.2))
        table = self._table(pooled)
        positions, heights = successive_peaks(table.sum(1), self.most, *self.inhibition)
        absent = heights < (self.least_share * heights[:, :1]).clamp(min=self.least_activity)
        if table.shape[1] < self.space.shape[0]:
            standstill = pooled[:, : self.space.shape[1]].sum(1, keepdim=True)
            absent = absent | (heights < self.least_share * standstill)
        values = self._values(positions).masked_fill(absent, torch.nan)
        # Enlarged without blending: neighbouring places may list their layers in another order.
        if self.per_frame:
            return {"disparity_layers": resample_nearest(values, size)}
        flows = self._velocities(table, values)
        whole = self._velocities(
            table.mean((3, 4), keepdim=True), self.whole_field(population)[..., None, None]
        )
        moving = resample_nearest((~absent).sum(1), size)
        return {
            "flow_layers": resample_nearest(flows, size),
            "motion_count": moving,
            "velocities": whole.flatten(2),
        }

    def _velocities(self, table: Tensor, directions_deg: Tensor) -> Tensor:
        """(B, K, 2, h, w): each direction with the mean speed that is active in it."""
        speeds_px = self.space.preferred.view(*self.space.shape, 2)[-table.shape[1] :, 0, :1, None, None]
        nearest = (directions_deg.nan_to_num() * table.shape[2] / 360).round().long() % table.shape[2]
        weights = table.gather(2, nearest[:, None].expand(-1, table.shape[1], -1, -1, -1)).square()
        speed_px = (weights * speeds_px).sum(1) / (weights.sum(1) + SILENCE**2)
        return speed_px[:, :, None] * unit_vectors(directions_deg).movedim(-1, 2)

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
