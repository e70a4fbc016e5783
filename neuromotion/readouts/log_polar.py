"""Flow from a log-polar population."""

from torch import Tensor

from neuromotion.areas.base import require_kind_of_space
from neuromotion.ops import resample
from neuromotion.readouts.base import Readout
from neuromotion.spaces import FeatureSpace, LogPolarVelocities


class LogPolarReadout(Readout):
    """The mean velocity around the most active channel. The confidence is that peak's share of the activity."""

    fields = ("flow", "confidence")
    space: LogPolarVelocities

    def __init__(self, area: str, space: FeatureSpace) -> None:
        super().__init__(area, require_kind_of_space(space, LogPolarVelocities))

    def forward(self, population: Tensor, size: tuple[int, ...]) -> dict[str, Tensor]:
        peak = resample(self.space.peak(population.movedim(1, 3)).movedim(3, 1), size)
        return {"flow": peak[:, :2], "confidence": peak[:, 2]}
