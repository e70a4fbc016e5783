"""One velocity per pixel. The confidence is the activity of the most active channel."""

from torch import Tensor

from neuromotion.declaring import count, declared, given, or_none, positive, share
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


@declared
class MeanReadout(_FlowReadout):
    """The activity-weighted mean velocity. On an ambiguous edge it gives the normal flow.

    With a `floor`, activity counts only above a level between the local mean and the local maximum. At full
    weight, the corners of a square grid turn the normal flow of an oblique edge towards the nearest axis.
    """

    area: str = given("the area to read")
    space: FeatureSpace = given("its feature axis")
    floor: float | None = or_none(share(None, "that level, as a share of the way; None is the vector sum"))
    corner_weight: float = positive(1.0, "that of velocities outside the circle that fits into the grid")

    def decode(self, population: Tensor) -> tuple[Tensor, Tensor]:
        preferred = self.space.preferred
        inside = preferred.abs().max() + 1 - preferred.norm(dim=1)
        return centroid(population, preferred, self.floor, inside.clamp(self.corner_weight, 1))


@declared
class PeakReadout(_FlowReadout):
    """The most active velocity, refined to sub-pixel by the mean around it. It never blends two motions."""

    area: str = given("the area to read")
    space: FeatureSpace = given("its feature axis")
    radius_channels: int = count(2, "the reach of that mean; 0 gives the winner itself", least=0)

    def decode(self, population: Tensor) -> tuple[Tensor, Tensor]:
        return peak_centroid(population, self.space.preferred, self.space.neighbours(self.radius_channels))
