"""One velocity per pixel. The confidence is the activity of the most active channel."""

from torch import Tensor

from neuromotion.errors import InputError, require_count, require_positive
from neuromotion.ops import resample
from neuromotion.ops.decoding import centroid, peak_centroid
from neuromotion.readouts.base import Readout
from neuromotion.spaces import FeatureSpace


class _FlowReadout(Readout):
    fields = ("flow", "confidence")
    quantity = "velocity"

    def decode(self, population: Tensor) -> tuple[Tensor, Tensor]:
        raise NotImplementedError

    def forward(self, population: Tensor, size: tuple[int, ...]) -> dict[str, Tensor]:
        flow, top = self.decode(population)
        return {"flow": resample(flow, size), "confidence": resample(top, size)[:, 0]}


class MeanReadout(_FlowReadout):
    """The activity-weighted mean velocity. On an ambiguous edge it gives the normal flow.

    Args:
        floor: activity counts only above this share of the way from the local mean to the local
            maximum. None is the plain vector sum.
        corner_weight: the weight of velocities outside the circle that fits into a square grid. At 1,
            the grid's corners turn the normal flow of an oblique edge towards the nearest axis.
    """

    def __init__(
        self, area: str, space: FeatureSpace, floor: float | None = None, corner_weight: float = 1.0
    ) -> None:
        super().__init__(area, space)
        if floor is not None and not 0 <= floor < 1:
            raise InputError(f"floor must be at least 0 and below 1, got {floor!r}.")
        require_positive(corner_weight=corner_weight)
        self.floor = floor
        self.corner_weight = corner_weight

    def decode(self, population: Tensor) -> tuple[Tensor, Tensor]:
        preferred = self.space.preferred
        inside = preferred.abs().max() + 1 - preferred.norm(dim=1)
        return centroid(population, preferred, self.floor, inside.clamp(self.corner_weight, 1))


class PeakReadout(_FlowReadout):
    """The most active velocity, refined to sub-pixel by the mean around it. It never blends two motions.

    Args:
        radius_channels: how far from the winner the mean reaches; 0 gives the winner itself.
    """

    def __init__(self, area: str, space: FeatureSpace, radius_channels: int = 2) -> None:
        super().__init__(area, space)
        require_count(0, radius_channels=radius_channels)
        self.radius_channels = radius_channels

    def decode(self, population: Tensor) -> tuple[Tensor, Tensor]:
        return peak_centroid(population, self.space.preferred, self.space.neighbours(self.radius_channels))
