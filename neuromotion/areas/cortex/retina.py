"""The eye's adaptation to a frame's range of luminance."""

from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.declaring import declared, positive
from neuromotion.ops import pool


@declared
class ContrastGain(Area):
    """Luminance about the frame's mean, over its range, so that form cells see a hazy scene as they see a clear one."""

    semisaturation: float = positive(0.1, "is added to that range")

    def forward(self, drive: Tensor) -> Tensor:
        coarse = pool(drive, 1.2, 2).flatten(1)
        span = coarse.amax(1) - coarse.amin(1) + self.semisaturation
        return (drive - coarse.mean(1).view(-1, 1, 1, 1)) / span.view(-1, 1, 1, 1)
