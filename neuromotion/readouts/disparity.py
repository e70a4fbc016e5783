"""One disparity per pixel."""

from torch import Tensor

from neuromotion.errors import require_count
from neuromotion.ops import resample
from neuromotion.ops.decoding import centroid, peak_centroid
from neuromotion.readouts.base import Readout
from neuromotion.spaces import FeatureSpace


class DisparityReadout(Readout):
    """The most active disparity, refined to sub-pixel by the mean around it.

    Args:
        radius_channels: how far from the winner the mean reaches. None is the vector sum over all channels.
    """

    fields = ("disparity",)
    quantity = "disparity"
    per_frame = True

    def __init__(self, area: str, space: FeatureSpace, radius_channels: int | None = None) -> None:
        super().__init__(area, space)
        if radius_channels is not None:
            require_count(0, radius_channels=radius_channels)
        self.radius_channels = radius_channels

    def forward(self, population: Tensor, size: tuple[int, ...]) -> dict[str, Tensor]:
        if self.radius_channels is None:
            disparity = centroid(population, self.space.preferred)[0]
        else:
            disparity = peak_centroid(
                population, self.space.preferred, self.space.neighbours(self.radius_channels)
            )[0]
        return {"disparity": resample(disparity, size)[:, 0]}
