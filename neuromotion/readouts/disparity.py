"""One disparity per pixel."""

from torch import Tensor

from neuromotion.declaring import count, declared, given, or_none
from neuromotion.ops import resample
from neuromotion.ops.decoding import centroid, peak_centroid
from neuromotion.readouts.base import Readout
from neuromotion.spaces import FeatureSpace


@declared
class DisparityReadout(Readout):
    """The most active disparity, refined to sub-pixel by the mean around it."""

    area: str = given("the area to read")
    space: FeatureSpace = given("its feature axis")
    radius_channels: int | None = or_none(count(None, "the mean's reach; None is all channels", least=0))
    fields = ("disparity",)
    quantity = "disparity"
    per_frame = True

    def forward(self, population: Tensor, size: tuple[int, ...]) -> dict[str, Tensor]:
        if self.radius_channels is None:
            disparity = centroid(population, self.space.preferred)[0]
        else:
            disparity = peak_centroid(
                population, self.space.preferred, self.space.neighbours(self.radius_channels)
            )[0]
        return {"disparity": resample(disparity, size)[:, 0]}
